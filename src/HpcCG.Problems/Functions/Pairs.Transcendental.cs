using static System.Math;

namespace HpcCG.Problems.Pairs;

/// <summary>Extended Three Exponential Terms.</summary>
[Objective]
public readonly partial struct ExtTet : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-tet", Sizes.MultipleOf(2), Start.Repeat(0.1)) { Minimum = n => n * Sqrt(2) * Exp(-0.1) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Exp(a + 3 * b - 0.1) + Exp(a - 3 * b - 0.1) + Exp(-a - 0.1);
        }
        return f;
    }
}

/// <summary>Extended PSC1.</summary>
[Objective]
public readonly partial struct ExtPsc1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-psc1", Sizes.MultipleOf(2), Start.Repeat(3, 0.1)) { Minimum = n => 0.7731990565 * n / 2 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(Pow(a, 2) + Pow(b, 2) + a * b, 2) + Pow(Sin(a), 2) + Pow(Cos(b), 2);
        }
        return f;
    }
}

/// <summary>Extended Block Diagonal BD1.</summary>
[Objective]
public readonly partial struct ExtBd1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-bd1", Sizes.MultipleOf(2), Start.Repeat(0.1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(Pow(a, 2) + Pow(b, 2) - 2, 2) + Pow(Exp(a - 1) - b, 2);
        }
        return f;
    }
}

/// <summary>Extended Cliff.</summary>
[Objective]
public readonly partial struct ExtCliff : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-cliff", Sizes.MultipleOf(2), Start.Repeat(0, -1)) { Minimum = n => n * (1 + Log(20)) / 40 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow((a - 3) / 100, 2) - (a - b) + Exp(20 * (a - b));
        }
        return f;
    }
}

/// <summary>Extended Quadratic Exponential EP1.</summary>
[Objective]
public readonly partial struct ExtEp1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-ep1", Sizes.MultipleOf(2), Start.Repeat(1.5)) { Minimum = n => 15.86352576 * n / 2 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(Exp(a - b) - 5, 2) + Pow(a - b, 2) * Pow(a - b - 11, 2);
        }
        return f;
    }
}

/// <summary>Extended DENSCHNA.</summary>
[Objective]
public readonly partial struct ExtDenschna : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-denschna", Sizes.MultipleOf(2), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += Pow(a, 4) + Pow(a + b, 2) + Pow(Exp(b) - 1, 2);
        }
        return f;
    }
}

/// <summary>HIMMELBG.</summary>
[Objective]
public readonly partial struct Himmelbg : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("himmelbg", Sizes.MultipleOf(2), Start.Repeat(1.5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double a = x[i], b = x[i + 1];
            f += (2 * Pow(a, 2) + 3 * Pow(b, 2)) * Exp(-a - b);
        }
        return f;
    }
}
