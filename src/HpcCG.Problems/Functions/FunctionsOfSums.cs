using static System.Math;
using static HpcCG.Problems.Known;

namespace HpcCG.Problems.FunctionsOfSums;

/// <summary>Extended Penalty.</summary>
[Objective]
public readonly partial struct ExtPenalty : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-penalty", Sizes.AtLeast(2), Start.Index) { Minimum = ForTwelve(5.833625484) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += Pow(x[j], 2);
        double f = Pow(s - 0.25, 2);
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(x[i] - 1, 2);
        return f;
    }
}

/// <summary>Extended Quadratic Penalty QP1.</summary>
[Objective]
public readonly partial struct ExtQp1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-qp1", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = n => n * Pow(2 - 2.5 / n, 2) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += Pow(x[j], 2);
        double f = Pow(s - 0.5, 2);
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(Pow(x[i], 2) - 2, 2);
        return f;
    }
}

/// <summary>Extended Quadratic Penalty QP2.</summary>
[Objective]
public readonly partial struct ExtQp2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-qp2", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += Pow(x[j], 2);
        double f = Pow(s - 100, 2);
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(Pow(x[i], 2) - Sin(x[i]), 2);
        return f;
    }
}

/// <summary>Extended Quadratic Penalty QP3. Reconstructed, as no printed definition was found.</summary>
[Objective]
public readonly partial struct ExtQp3 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-qp3", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = n => -(n - 1), IsReconstructed = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += Pow(x[j], 2);
        double f = Pow(s - 0.25, 2);
        for (int i = 0; i < x.Length - 1; i++)
            f -= Pow(Pow(x[i], 2) - 1, 2);
        return f;
    }
}

/// <summary>HARKERP. Reconstructed, as no printed definition was found.</summary>
[Objective]
public readonly partial struct Harkerp : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("harkerp", Sizes.AtLeast(1), Start.Index) { Minimum = ForTwelve(-2.973608020), IsReconstructed = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += Pow(x[j], 2);
        double f = Pow(s, 2);
        for (int i = 0; i < x.Length; i++)
            f -= x[i] + Pow(x[i], 2) / 2;
        return f;
    }
}

/// <summary>Perturbed Quadratic.</summary>
[Objective]
public readonly partial struct PerturbedQuadratic : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("perturbed-quadratic", Sizes.AtLeast(1), Start.Repeat(0.5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += x[j];
        double f = Pow(s, 2) / 100;
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) * Pow(x[i], 2);
        return f;
    }
}

/// <summary>Perturbed Quadratic Diagonal.</summary>
[Objective]
public readonly partial struct PerturbedQuadraticDiagonal : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("perturbed-quadratic-diagonal", Sizes.AtLeast(1), Start.Repeat(0.5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += x[j];
        double f = Pow(s, 2);
        for (int i = 0; i < x.Length; i++)
            f += (i + 1.0) / 100 * Pow(x[i], 2);
        return f;
    }
}

/// <summary>Full Hessian FH3.</summary>
[Objective]
public readonly partial struct FullHessianFh3 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("full-hessian-fh3", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = ForTwelve(-0.2495616310), IsMinimumLocal = true, IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += x[j];
        double f = Pow(s, 2);
        for (int i = 0; i < x.Length; i++)
            f += x[i] * Exp(x[i]) - 2 * x[i] - Pow(x[i], 2);
        return f;
    }
}

/// <summary>VARDIM.</summary>
[Objective]
public readonly partial struct Vardim : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("vardim", Sizes.AtLeast(1), new Start("1 - i/n", (i, n) => 1 - (double)i / n)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += (j + 1.0) * (x[j] - 1);
        double f = Pow(s, 2) + Pow(s, 4);
        for (int i = 0; i < x.Length; i++)
            f += Pow(x[i] - 1, 2);
        return f;
    }
}

/// <summary>Extended Trigonometric.</summary>
[Objective]
public readonly partial struct ExtTrigonometric : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-trigonometric", Sizes.AtLeast(1), Start.Repeat(0.2)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += 1 - Cos(x[j]);
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Pow(s + (i + 1.0) * (1 - Cos(x[i])) - Sin(x[i]), 2);
        return f;
    }
}

/// <summary>ARGLINB.</summary>
[Objective]
public readonly partial struct Arglinb : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("arglinb", Sizes.AtLeast(1), Start.Repeat(1)) { Minimum = n => n * (n - 1) / (2 * (2 * n + 1)) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 0; j < x.Length; j++)
            s += (j + 1.0) * x[j];
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Pow((i + 1.0) * s - 1, 2);
        return f;
    }
}

/// <summary>ARGLINC.</summary>
[Objective]
public readonly partial struct Arglinc : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("arglinc", Sizes.AtLeast(3), Start.Repeat(1)) { Minimum = n => (Pow(n, 2) + 3 * n - 6) / (2 * (2 * n - 3)) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double s = 0;
        for (int j = 1; j < x.Length - 1; j++)
            s += (j + 1.0) * x[j];
        double f = 2;
        for (int i = 1; i < x.Length - 1; i++)
            f += Pow(i * s - 1, 2);
        return f;
    }
}
