using static System.Math;
using static HpcCG.Problems.Known;

namespace HpcCG.Problems.Arrowheads;

/// <summary>ARWHEAD.</summary>
[Objective]
public readonly partial struct Arwhead : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("arwhead", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(Pow(x[i], 2) + Pow(x[^1], 2), 2) - 4 * x[i] + 3;
        return f;
    }
}

/// <summary>NONDIA.</summary>
[Objective]
public readonly partial struct Nondia : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("nondia", Sizes.AtLeast(2), Start.Repeat(-1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 2);
        for (int i = 1; i < x.Length; i++)
            f += 100 * Pow(x[0] - Pow(x[i - 1], 2), 2);
        return f;
    }
}

/// <summary>Non-diagonal. Reconstructed, as no printed definition was found.</summary>
[Objective]
public readonly partial struct Nondiagonal : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("nondiagonal", Sizes.AtLeast(2), Start.Repeat(-1)) { Minimum = _ => 0, IsReconstructed = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 1; i < x.Length; i++)
            f += 100 * Pow(x[0] - Pow(x[i], 2), 2) + Pow(1 - x[i], 2);
        return f;
    }
}

/// <summary>LIARWHD.</summary>
[Objective]
public readonly partial struct Liarwhd : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("liarwhd", Sizes.AtLeast(1), Start.Repeat(4)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += 4 * Pow(Pow(x[i], 2) - x[0], 2) + Pow(x[i] - 1, 2);
        return f;
    }
}

/// <summary>DIAG-AUP1. Reconstructed, as no printed definition was found.</summary>
[Objective]
public readonly partial struct DiagAup1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("diag-aup1", Sizes.AtLeast(1), Start.Repeat(4)) { Minimum = _ => 0, IsReconstructed = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += 4 * Pow(Pow(x[i], 2) - x[0], 2) + Pow(Pow(x[i], 2) - 1, 2);
        return f;
    }
}

/// <summary>NONDQUAR.</summary>
[Objective]
public readonly partial struct Nondquar : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("nondquar", Sizes.AtLeast(3), Start.Repeat(1, -1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - x[1], 2) + Pow(x[^2] + x[^1], 2);
        for (int i = 0; i < x.Length - 2; i++)
            f += Pow(x[i] + x[i + 1] + x[^1], 4);
        return f;
    }
}

/// <summary>BDQRTIC.</summary>
[Objective]
public readonly partial struct Bdqrtic : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("bdqrtic", Sizes.AtLeast(5), Start.Repeat(1)) { Minimum = ForTwelve(26.27276640) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 4; i++)
            f += Pow(3 - 4 * x[i], 2) +
                Pow(Pow(x[i], 2) + 2 * Pow(x[i + 1], 2) + 3 * Pow(x[i + 2], 2) + 4 * Pow(x[i + 3], 2) + 5 * Pow(x[^1], 2), 2);
        return f;
    }
}

/// <summary>EG2.</summary>
[Objective]
public readonly partial struct Eg2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("eg2", Sizes.AtLeast(2), Start.Repeat(1));

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Sin(Pow(x[^1], 2)) / 2;
        for (int i = 0; i < x.Length - 1; i++)
            f += Sin(x[0] + Pow(x[i], 2) - 1);
        return f;
    }
}

/// <summary>SINQUAD.</summary>
[Objective]
public readonly partial struct Sinquad : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("sinquad", Sizes.AtLeast(3), Start.Repeat(0.1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 4) + Pow(Pow(x[^1], 2) - Pow(x[0], 2), 2);
        for (int i = 1; i < x.Length - 1; i++)
            f += Pow(Sin(x[i] - x[^1]) - Pow(x[0], 2) + Pow(x[i], 2), 2);
        return f;
    }
}

/// <summary>INDEF.</summary>
[Objective]
public readonly partial struct Indef : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("indef", Sizes.AtLeast(3), new Start("i/(n+1)", (i, n) => i / (n + 1.0))) { IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += x[i];
        for (int i = 1; i < x.Length - 1; i++)
            f += Cos(2 * x[i] - x[^1] - x[0]) / 2;
        return f;
    }
}

/// <summary>Almost Perturbed Quadratic.</summary>
[Objective]
public readonly partial struct AlmostPerturbedQuadratic : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("almost-perturbed-quadratic", Sizes.AtLeast(2), Start.Repeat(0.5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] + x[^1], 2) / 100;
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) * Pow(x[i], 2);
        return f;
    }
}
