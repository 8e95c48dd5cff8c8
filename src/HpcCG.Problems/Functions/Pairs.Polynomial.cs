using static System.Math;

namespace HpcCG.Problems.Pairs;

/// <summary>Extended Rosenbrock.</summary>
[Objective]
public readonly partial struct ExtRosenbrock : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-rosenbrock", Sizes.MultipleOf(2), Start.Repeat(-1.2, 1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += 100 * Pow(b - Pow(a, 2), 2) + Pow(1 - a, 2);
        }
        return f;
    }
}

/// <summary>Extended White and Holst.</summary>
[Objective]
public readonly partial struct ExtWhiteHolst : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-white-holst", Sizes.MultipleOf(2), Start.Repeat(-1.2, 1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += 100 * Pow(b - Pow(a, 3), 2) + Pow(1 - a, 2);
        }
        return f;
    }
}

/// <summary>Extended Freudenstein and Roth.</summary>
[Objective]
public readonly partial struct ExtFreudensteinRoth : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-freudenstein-roth", Sizes.MultipleOf(2), Start.Repeat(0.5, -2)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(-13 + a + ((5 - b) * b - 2) * b, 2) + Pow(-29 + a + ((b + 1) * b - 14) * b, 2);
        }
        return f;
    }
}

/// <summary>Extended Beale.</summary>
[Objective]
public readonly partial struct ExtBeale : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-beale", Sizes.MultipleOf(2), Start.Repeat(1, 0.8)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(1.5 - a * (1 - b), 2) + Pow(2.25 - a * (1 - Pow(b, 2)), 2) + Pow(2.625 - a * (1 - Pow(b, 3)), 2);
        }
        return f;
    }
}

/// <summary>Extended Tridiagonal 1.</summary>
[Objective]
public readonly partial struct ExtTridiagonal1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-tridiagonal1", Sizes.MultipleOf(2), Start.Repeat(2)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(a + b - 3, 2) + Pow(a - b + 1, 4);
        }
        return f;
    }
}

/// <summary>Diagonal 4.</summary>
[Objective]
public readonly partial struct Diagonal4 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("diagonal4", Sizes.MultipleOf(2), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += (Pow(a, 2) + 100 * Pow(b, 2)) / 2;
        }
        return f;
    }
}

/// <summary>Extended Himmelblau.</summary>
[Objective]
public readonly partial struct ExtHimmelblau : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-himmelblau", Sizes.MultipleOf(2), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(Pow(a, 2) + b - 11, 2) + Pow(a + Pow(b, 2) - 7, 2);
        }
        return f;
    }
}

/// <summary>Extended Maratos.</summary>
[Objective]
public readonly partial struct ExtMaratos : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-maratos", Sizes.MultipleOf(2), Start.Repeat(1.1, 0.1)) { Minimum = n => -1.000624221 * n / 2 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += a + 100 * Pow(Pow(a, 2) + Pow(b, 2) - 1, 2);
        }
        return f;
    }
}

/// <summary>Extended Hiebert.</summary>
[Objective]
public readonly partial struct ExtHiebert : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-hiebert", Sizes.MultipleOf(2), Start.Repeat(0)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(a - 10, 2) + Pow(a * b - 50000, 2);
        }
        return f;
    }
}

/// <summary>Extended DENSCHNB.</summary>
[Objective]
public readonly partial struct ExtDenschnb : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-denschnb", Sizes.MultipleOf(2), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(a - 2, 2) + Pow(a - 2, 2) * Pow(b, 2) + Pow(b + 1, 2);
        }
        return f;
    }
}

/// <summary>Extended DENSCHNF.</summary>
[Objective]
public readonly partial struct ExtDenschnf : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-denschnf", Sizes.MultipleOf(2), Start.Repeat(2, 0)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(2 * Pow(a + b, 2) + Pow(a - b, 2) - 8, 2) + Pow(5 * Pow(a, 2) + Pow(b - 3, 2) - 9, 2);
        }
        return f;
    }
}

/// <summary>HIMMELBH.</summary>
[Objective]
public readonly partial struct Himmelbh : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("himmelbh", Sizes.MultipleOf(2), Start.Repeat(1.5)) { Minimum = n => -n / 2, IsMinimumLocal = true, IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(a, 3) - 3 * a + Pow(b, 2) - 2 * b + 2;
        }
        return f;
    }
}

/// <summary>Shallow. Reconstructed, as no printed definition was found.</summary>
[Objective]
public readonly partial struct Shallow : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("shallow", Sizes.MultipleOf(2), Start.Repeat(-2)) { Minimum = _ => 0, IsReconstructed = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(Pow(a, 2) - b, 2) + Pow(1 - a, 2);
        }
        return f;
    }
}
