using static System.Math;

namespace HpcCG.Problems.Dixmaan;

/// <summary>What the twelve DIXMAAN functions share. CUTEst wants n = 3m; here m is rounded down, since papers use n = 100.</summary>
internal static class Family
{
    public static ProblemInfo Describe(string id) => new(id, Sizes.AtLeast(3), Start.Repeat(2)) { Minimum = _ => 1 };

    public static double Value(ReadOnlySpan<double> x, double beta, double gamma, double delta, int k1, int k4)
    {
        int n = x.Length, m = n / 3;
        double f = 1, step = 1.0 / n;
        for (int i = 0; i < n; i++)
            f += Pow(x[i], 2) * Pow((i + 1) * step, k1);
        for (int i = 0; i < n - 1; i++)
            f += beta * Pow(x[i], 2) * Pow(x[i + 1] + Pow(x[i + 1], 2), 2);
        for (int i = 0; i < 2 * m; i++)
            f += gamma * Pow(x[i], 2) * Pow(x[i + m], 4);
        for (int i = 0; i < m; i++)
            f += delta * x[i] * x[i + 2 * m] * Pow((i + 1) * step, k4);
        return f;
    }
}

/// <summary>DIXMAANA.</summary>
[Objective]
public readonly partial struct Dixmaana : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaana");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0, gamma: 0.125, delta: 0.125, k1: 0, k4: 0);
}

/// <summary>DIXMAANB.</summary>
[Objective]
public readonly partial struct Dixmaanb : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaanb");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.0625, gamma: 0.0625, delta: 0.0625, k1: 0, k4: 1);
}

/// <summary>DIXMAANC.</summary>
[Objective]
public readonly partial struct Dixmaanc : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaanc");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.125, gamma: 0.125, delta: 0.125, k1: 0, k4: 0);
}

/// <summary>DIXMAAND.</summary>
[Objective]
public readonly partial struct Dixmaand : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaand");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.26, gamma: 0.26, delta: 0.26, k1: 0, k4: 0);
}

/// <summary>DIXMAANE.</summary>
[Objective]
public readonly partial struct Dixmaane : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaane");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0, gamma: 0.125, delta: 0.125, k1: 1, k4: 1);
}

/// <summary>DIXMAANF.</summary>
[Objective]
public readonly partial struct Dixmaanf : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaanf");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.0625, gamma: 0.0625, delta: 0.0625, k1: 1, k4: 1);
}

/// <summary>DIXMAANG.</summary>
[Objective]
public readonly partial struct Dixmaang : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaang");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.125, gamma: 0.125, delta: 0.125, k1: 1, k4: 1);
}

/// <summary>DIXMAANH.</summary>
[Objective]
public readonly partial struct Dixmaanh : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaanh");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.26, gamma: 0.26, delta: 0.26, k1: 1, k4: 1);
}

/// <summary>DIXMAANI.</summary>
[Objective]
public readonly partial struct Dixmaani : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaani");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0, gamma: 0.125, delta: 0.125, k1: 2, k4: 2);
}

/// <summary>DIXMAANJ.</summary>
[Objective]
public readonly partial struct Dixmaanj : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaanj");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.0625, gamma: 0.0625, delta: 0.0625, k1: 2, k4: 2);
}

/// <summary>DIXMAANK.</summary>
[Objective]
public readonly partial struct Dixmaank : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaank");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.125, gamma: 0.125, delta: 0.125, k1: 2, k4: 2);
}

/// <summary>DIXMAANL.</summary>
[Objective]
public readonly partial struct Dixmaanl : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => Family.Describe("dixmaanl");

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => Family.Value(x, beta: 0.26, gamma: 0.26, delta: 0.26, k1: 2, k4: 2);
}
