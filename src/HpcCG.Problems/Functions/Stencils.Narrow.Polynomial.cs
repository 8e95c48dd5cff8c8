using static System.Math;
using static HpcCG.Problems.Known;

namespace HpcCG.Problems.Stencils;

/// <summary>Generalized Rosenbrock.</summary>
[Objective]
public readonly partial struct GenRosenbrock : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("gen-rosenbrock", Sizes.AtLeast(2), Start.Repeat(-1.2, 1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += 100 * Pow(x[i + 1] - Pow(x[i], 2), 2) + Pow(1 - x[i], 2);
        return f;
    }
}

/// <summary>Generalized White and Holst.</summary>
[Objective]
public readonly partial struct GenWhiteHolst : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("gen-white-holst", Sizes.AtLeast(2), Start.Repeat(-1.2, 1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += 100 * Pow(x[i + 1] - Pow(x[i], 3), 2) + Pow(1 - x[i], 2);
        return f;
    }
}

/// <summary>Generalized Tridiagonal 1.</summary>
[Objective]
public readonly partial struct GenTridiagonal1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("gen-tridiagonal1", Sizes.AtLeast(2), Start.Repeat(2)) { Minimum = ForTwelve(9.210468064) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(x[i] + x[i + 1] - 3, 2) + Pow(x[i] - x[i + 1] + 1, 4);
        return f;
    }
}

/// <summary>Extended Tridiagonal 2.</summary>
[Objective]
public readonly partial struct ExtTridiagonal2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("ext-tridiagonal2", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = n => 0.3897291236 * (n - 1), IsMinimumLocal = true, IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(x[i] * x[i + 1] - 1, 2) + 0.1 * (x[i] + 1) * (x[i + 1] + 1);
        return f;
    }
}

/// <summary>Generalized Quartic.</summary>
[Objective]
public readonly partial struct GenQuartic : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("gen-quartic", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(x[i], 2) + Pow(x[i + 1] + Pow(x[i], 2), 2);
        return f;
    }
}

/// <summary>FLETCHCR.</summary>
[Objective]
public readonly partial struct Fletchcr : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("fletchcr", Sizes.AtLeast(2), Start.Repeat(0)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += 100 * Pow(x[i + 1] - x[i] + 1 - Pow(x[i], 2), 2);
        return f;
    }
}

/// <summary>ENGVAL1.</summary>
[Objective]
public readonly partial struct Engval1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("engval1", Sizes.AtLeast(2), Start.Repeat(2)) { Minimum = ForTwelve(11.39771416) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(Pow(x[i], 2) + Pow(x[i + 1], 2), 2) - 4 * x[i] + 3;
        return f;
    }
}

/// <summary>ENGVAL8. Reconstructed, as no printed definition was found.</summary>
[Objective]
public readonly partial struct Engval8 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("engval8", Sizes.AtLeast(2), Start.Repeat(2)) { Minimum = ForTwelve(-131.4343493), IsReconstructed = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(Pow(x[i], 2) + Pow(x[i + 1], 2), 2) + 8 * x[i] - 7;
        return f;
    }
}

/// <summary>EDENSCH.</summary>
[Objective]
public readonly partial struct Edensch : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("edensch", Sizes.AtLeast(2), Start.Repeat(0)) { Minimum = ForTwelve(75.28459247) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 16;
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(x[i] - 2, 4) + Pow(x[i] * x[i + 1] - 2 * x[i + 1], 2) + Pow(x[i + 1] + 1, 2);
        return f;
    }
}

/// <summary>NONSCOMP.</summary>
[Objective]
public readonly partial struct Nonscomp : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("nonscomp", Sizes.AtLeast(2), Start.Repeat(3)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 2);
        for (int i = 1; i < x.Length; i++)
            f += 4 * Pow(x[i] - Pow(x[i - 1], 2), 2);
        return f;
    }
}

/// <summary>CUBE.</summary>
[Objective]
public readonly partial struct Cube : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("cube", Sizes.AtLeast(2), Start.Repeat(-1.2, 1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 2);
        for (int i = 1; i < x.Length; i++)
            f += 100 * Pow(x[i] - Pow(x[i - 1], 3), 2);
        return f;
    }
}

/// <summary>TRIDIA.</summary>
[Objective]
public readonly partial struct Tridia : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("tridia", Sizes.AtLeast(2), Start.Repeat(1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 2);
        for (int i = 1; i < x.Length; i++)
            f += (i + 1.0) * Pow(2 * x[i] - x[i - 1], 2);
        return f;
    }
}

/// <summary>Dixon and Price.</summary>
[Objective]
public readonly partial struct DixonPrice : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("dixon-price", Sizes.AtLeast(2), Start.Repeat(2.5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 2);
        for (int i = 1; i < x.Length; i++)
            f += (i + 1.0) * Pow(2 * Pow(x[i], 2) - x[i - 1], 2);
        return f;
    }
}

/// <summary>DIXON3DQ.</summary>
[Objective]
public readonly partial struct Dixon3dq : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("dixon3dq", Sizes.AtLeast(2), Start.Repeat(-1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 2) + Pow(x[^1] - 1, 2);
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(x[i] - x[i + 1], 2);
        return f;
    }
}

/// <summary>BIGGSB1.</summary>
[Objective]
public readonly partial struct Biggsb1 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("biggsb1", Sizes.AtLeast(2), Start.Repeat(0)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0] - 1, 2) + Pow(1 - x[^1], 2);
        for (int i = 0; i < x.Length - 1; i++)
            f += Pow(x[i + 1] - x[i], 2);
        return f;
    }
}
