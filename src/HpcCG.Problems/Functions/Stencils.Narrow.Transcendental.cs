using static System.Math;

namespace HpcCG.Problems.Stencils;

/// <summary>Generalized PSC1.</summary>
[Objective]
public readonly partial struct GenPsc1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("gen-psc1", Sizes.AtLeast(2), Start.Repeat(3, 0.1)) { Minimum = n => n - 1 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(Pow(x[i], 2) + Pow(x[i + 1], 2) + x[i] * x[i + 1], 2) + Pow(Sin(x[i]), 2) + Pow(Cos(x[i]), 2);
        return f;
    }
}

/// <summary>COSINE.</summary>
[Objective]
public readonly partial struct Cosine : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("cosine", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = n => -(n - 1) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Cos(Pow(x[i], 2) - x[i + 1] / 2);
        return f;
    }
}

/// <summary>SINE.</summary>
[Objective]
public readonly partial struct Sine : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("sine", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = n => -(n - 1) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Sin(Pow(x[i], 2) - x[i + 1] / 2);
        return f;
    }
}

/// <summary>GENHUMPS.</summary>
[Objective]
public readonly partial struct Genhumps : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("genhumps", Sizes.AtLeast(2), new Start("-506, then 506.2", (i, _) => i == 1 ? -506 : 506.2)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(Sin(2 * x[i]), 2) * Pow(Sin(2 * x[i + 1]), 2) + 0.05 * (Pow(x[i], 2) + Pow(x[i + 1], 2));
        return f;
    }
}

/// <summary>MCCORMCK.</summary>
[Objective]
public readonly partial struct Mccormck : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("mccormck", Sizes.AtLeast(2), Start.Repeat(1)) { IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += -1.5 * x[i] + 2.5 * x[i + 1] + 1 + Pow(x[i] - x[i + 1], 2) + Sin(x[i] + x[i + 1]);
        return f;
    }
}

/// <summary>FLETCBV3.</summary>
[Objective]
public readonly partial struct Fletcbv3 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("fletcbv3", Sizes.AtLeast(2), new Start("i/(n+1)", (i, n) => i / (n + 1.0)));

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double weight = Pow(x.Length + 1.0, 2), f = (Pow(x[0], 2) + Pow(x[^1], 2)) / 2;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(x[i] - x[i + 1], 2) / 2;
        for (int i = 0; i < x.Length; i++)
            f -= (1 + 2 * weight) * x[i] + weight * Cos(x[i]);
        return 1e-8 * f;
    }
}

/// <summary>EXPLIN1.</summary>
[Objective]
public readonly partial struct Explin1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("explin1", Sizes.AtLeast(2), Start.Repeat(0)) { IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Exp(0.1 * x[i] * x[i + 1]);
        for (int i = 0; i < x.Length; i++)
            f -= 10 * (i + 1.0) * x[i];
        return f;
    }
}

/// <summary>EXPLIN2.</summary>
[Objective]
public readonly partial struct Explin2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("explin2", Sizes.AtLeast(2), Start.Repeat(0)) { IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Exp(0.1 * (i + 1.0) * x[i] * x[i + 1] / (x.Length - 1));
        for (int i = 0; i < x.Length; i++)
            f -= 10 * (i + 1.0) * x[i];
        return f;
    }
}
