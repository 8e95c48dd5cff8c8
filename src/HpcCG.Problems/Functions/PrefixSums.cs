using static System.Math;

namespace HpcCG.Problems.PrefixSums;

/// <summary>Full Hessian FH1.</summary>
[Objective]
public readonly partial struct FullHessianFh1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("full-hessian-fh1", Sizes.AtLeast(2), Start.Repeat(0.01)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 3, 2), prefix = x[0];
        for (int i = 1; i < x.Length; i++)
        {
            prefix += x[i];
            f += Pow(x[0] - 3 - 2 * Pow(prefix, 2), 2);
        }
        return f;
    }
}

/// <summary>Full Hessian FH2.</summary>
[Objective]
public readonly partial struct FullHessianFh2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("full-hessian-fh2", Sizes.AtLeast(2), Start.Repeat(0.01)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 5, 2), prefix = x[0];
        for (int i = 1; i < x.Length; i++)
        {
            prefix += x[i];
            f += Pow(prefix - 1, 2);
        }
        return f;
    }
}

/// <summary>Partial Perturbed Quadratic.</summary>
[Objective]
public readonly partial struct PartialPerturbedQuadratic : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("partial-perturbed-quadratic", Sizes.AtLeast(1), Start.Repeat(0.5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0], 2), prefix = 0;
        for (int i = 0; i < x.Length; i++)
        {
            prefix += x[i];
            f += (i + 1.0) * Pow(x[i], 2) + Pow(prefix, 2) / 100;
        }
        return f;
    }
}

/// <summary>Staircase 1.</summary>
[Objective]
public readonly partial struct Staircase1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("staircase1", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0, prefix = 0;
        for (int i = 0; i < x.Length; i++)
        {
            prefix += x[i];
            f += Pow(prefix, 2);
        }
        return f;
    }
}

/// <summary>Staircase 2.</summary>
[Objective]
public readonly partial struct Staircase2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("staircase2", Sizes.AtLeast(1), Start.Repeat(0)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0, prefix = 0;
        for (int i = 0; i < x.Length; i++)
        {
            prefix += x[i];
            f += Pow(prefix - (i + 1), 2);
        }
        return f;
    }
}

/// <summary>HARKERP2.</summary>
[Objective]
public readonly partial struct Harkerp2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("harkerp2", Sizes.AtLeast(2), Start.Index) { Minimum = n => -n / 2 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0, suffix = 0;
        for (int i = x.Length - 1; i >= 0; i--)
        {
            suffix += x[i];
            f += (i == 0 ? 1 : 2) * Pow(suffix, 2);
        }
        for (int i = 0; i < x.Length; i++)
            f -= x[i] + Pow(x[i], 2) / 2;
        return f;
    }
}
