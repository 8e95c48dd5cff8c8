using static System.Math;
using static HpcCG.Problems.Known;

namespace HpcCG.Problems.Separable;

/// <summary>Raydan 1.</summary>
[Objective]
public readonly partial struct Raydan1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("raydan1", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = n => n * (n + 1) / 20 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) / 10 * (Exp(x[i]) - x[i]);
        return f;
    }
}

/// <summary>Raydan 2.</summary>
[Objective]
public readonly partial struct Raydan2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("raydan2", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = n => n };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Exp(x[i]) - x[i];
        return f;
    }
}

/// <summary>Hager.</summary>
[Objective]
public readonly partial struct Hager : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("hager", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = n => SumTo(n, i => Sqrt(i) * (1 - Log(i) / 2)) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Exp(x[i]) - Sqrt(i + 1.0) * x[i];
        return f;
    }
}

/// <summary>Diagonal 1.</summary>
[Objective]
public readonly partial struct Diagonal1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("diagonal1", Sizes.AtLeast(1), new Start("1/n", (_, n) => 1.0 / n)) { Minimum = n => SumTo(n, i => i * (1 - Log(i))) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Exp(x[i]) - (i + 1.0) * x[i];
        return f;
    }
}

/// <summary>Diagonal 2.</summary>
[Objective]
public readonly partial struct Diagonal2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("diagonal2", Sizes.AtLeast(1), new Start("1/i", (i, _) => 1.0 / i)) { Minimum = n => SumTo(n, i => (1 + Log(i)) / i) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Exp(x[i]) - x[i] / (i + 1.0);
        return f;
    }
}

/// <summary>Diagonal 3.</summary>
[Objective]
public readonly partial struct Diagonal3 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("diagonal3", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = ForTwelve(-36.05316931), IsMinimumLocal = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Exp(x[i]) - (i + 1.0) * Sin(x[i]);
        return f;
    }
}

/// <summary>Diagonal 5.</summary>
[Objective]
public readonly partial struct Diagonal5 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("diagonal5", Sizes.AtLeast(1), Start.Repeat(1.1)) { Minimum = n => n * Log(2) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Log(Exp(x[i]) + Exp(-x[i]));
        return f;
    }
}

/// <summary>Diagonal 6.</summary>
[Objective]
public readonly partial struct Diagonal6 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("diagonal6", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = n => 2 * n };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Exp(x[i]) + 1 - x[i];
        return f;
    }
}

/// <summary>Diagonal 7.</summary>
[Objective]
public readonly partial struct Diagonal7 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("diagonal7", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = n => -0.8168486189 * n, IsMinimumLocal = true, IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Exp(x[i]) - 2 * x[i] - Pow(x[i], 2);
        return f;
    }
}

/// <summary>Diagonal 8.</summary>
[Objective]
public readonly partial struct Diagonal8 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("diagonal8", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = n => -n * Pow(Log(2), 2), IsMinimumLocal = true, IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += x[i] * Exp(x[i]) - 2 * x[i] - Pow(x[i], 2);
        return f;
    }
}

/// <summary>Diagonal 9.</summary>
[Objective]
public readonly partial struct Diagonal9 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("diagonal9", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = n => SumTo(n - 1, i => i * (1 - Log(i))) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 10000 * Pow(x[^1], 2);
        for (int i = 0; i < x.Length - 1; i++)
            f += Exp(x[i]) - (i + 1.0) * x[i];
        return f;
    }
}

/// <summary>Quadratic QF1.</summary>
[Objective]
public readonly partial struct QuadraticQf1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("quadratic-qf1", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = n => -1 / (2 * n) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) * Pow(x[i], 2);
        return f / 2 - x[^1];
    }
}

/// <summary>Quadratic QF2.</summary>
[Objective]
public readonly partial struct QuadraticQf2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("quadratic-qf2", Sizes.AtLeast(1), Start.Repeat(0.5)) { Minimum = ForTwelve(-1.010208230) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) * Pow(Pow(x[i], 2) - 1, 2);
        return f / 2 - x[^1];
    }
}

/// <summary>POWER.</summary>
[Objective]
public readonly partial struct Power : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("power", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Pow((i + 1.0) * x[i], 2);
        return f;
    }
}

/// <summary>QUARTC.</summary>
[Objective]
public readonly partial struct Quartc : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("quartc", Sizes.AtLeast(1), Start.Repeat(2)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Pow(x[i] - 1, 4);
        return f;
    }
}

/// <summary>Sum of quartics.</summary>
[Objective]
public readonly partial struct SumQuartics : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("sum-quartics", Sizes.AtLeast(1), Start.Repeat(2)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Pow(x[i] - (i + 1.0), 4);
        return f;
    }
}

/// <summary>Quartic.</summary>
[Objective]
public readonly partial struct Quartic : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("quartic", Sizes.AtLeast(1), Start.Repeat(10)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) * Pow(x[i], 4);
        return f;
    }
}

/// <summary>Sphere.</summary>
[Objective]
public readonly partial struct Sphere : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("sphere", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Pow(x[i], 2);
        return f;
    }
}

/// <summary>Sum Squares.</summary>
[Objective]
public readonly partial struct SumSquares : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("sum-squares", Sizes.AtLeast(1), Start.Repeat(-1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) * Pow(x[i], 2);
        return f;
    }
}

/// <summary>Linear Perturbed. Reconstructed, as no printed definition was found.</summary>
[Objective]
public readonly partial struct LinearPerturbed : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("linear-perturbed", Sizes.AtLeast(1), Start.Repeat(2.5)) { Minimum = n => -SumTo(n, i => 1 / i) / 40000, IsReconstructed = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) * Pow(x[i], 2) + x[i] / 100;
        return f;
    }
}
