using static System.Math;

namespace HpcCG.Problems.TwoVariables;

/// <summary>Six Hump Camel.</summary>
[Objective]
public readonly partial struct SixHumpCamel : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("six-hump-camel", Sizes.Exactly(2), Start.Repeat(-1.5, -2)) { Minimum = _ => -1.031628453 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return (4 - 2.1 * Pow(a, 2) + Pow(a, 4) / 3) * Pow(a, 2) + a * b + (4 * Pow(b, 2) - 4) * Pow(b, 2);
    }
}

/// <summary>Three Hump Camel.</summary>
[Objective]
public readonly partial struct ThreeHumpCamel : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("three-hump-camel", Sizes.Exactly(2), Start.Repeat(-5, -5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return 2 * Pow(a, 2) - 1.05 * Pow(a, 4) + Pow(a, 6) / 6 + a * b + Pow(b, 2);
    }
}

/// <summary>Booth.</summary>
[Objective]
public readonly partial struct Booth : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("booth", Sizes.Exactly(2), Start.Repeat(5, 5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return Pow(a + 2 * b - 7, 2) + Pow(2 * a + b - 5, 2);
    }
}

/// <summary>Trecanni.</summary>
[Objective]
public readonly partial struct Trecanni : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("trecanni", Sizes.Exactly(2), Start.Repeat(-5, 5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return Pow(a, 4) + 4 * Pow(a, 3) + 4 * Pow(a, 2) + Pow(b, 2);
    }
}

/// <summary>Zettl.</summary>
[Objective]
public readonly partial struct Zettl : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("zettl", Sizes.Exactly(2), Start.Repeat(-5, 5)) { Minimum = _ => -0.00379123722 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return Pow(Pow(a, 2) + Pow(b, 2) - 2 * a, 2) + a / 4;
    }
}

/// <summary>Matyas.</summary>
[Objective]
public readonly partial struct Matyas : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("matyas", Sizes.Exactly(2), Start.Repeat(1, 1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return 0.26 * (Pow(a, 2) + Pow(b, 2)) - 0.48 * a * b;
    }
}

/// <summary>Brent.</summary>
[Objective]
public readonly partial struct Brent : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("brent", Sizes.Exactly(2), Start.Repeat(1, 1)) { Minimum = _ => Exp(-200) };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return Pow(a + 10, 2) + Pow(b + 10, 2) + Exp(-Pow(a, 2) - Pow(b, 2));
    }
}

/// <summary>Deckkers-Aarts.</summary>
[Objective]
public readonly partial struct DeckkersAarts : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("deckkers-aarts", Sizes.Exactly(2), Start.Repeat(1, 1)) { Minimum = _ => -24776.51834 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return 100000 * Pow(a, 2) + Pow(b, 2) - Pow(Pow(a, 2) + Pow(b, 2), 2) + Pow(Pow(a, 2) + Pow(b, 2), 4) / 100000;
    }
}

/// <summary>El-Attar-Vidyasagar-Dutta.</summary>
[Objective]
public readonly partial struct ElAttar : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("el-attar", Sizes.Exactly(2), Start.Repeat(2.5, 2.5)) { Minimum = _ => 1.712780355 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return Pow(Pow(a, 2) + b - 10, 2) + Pow(a + Pow(b, 2) - 7, 2) + Pow(Pow(a, 2) + Pow(b, 3) - 1, 2);
    }
}

/// <summary>Price 4.</summary>
[Objective]
public readonly partial struct Price4 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("price4", Sizes.Exactly(2), Start.Repeat(4, 4)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return Pow(2 * Pow(a, 3) * b - Pow(b, 3), 2) + Pow(6 * a - Pow(b, 2) + b, 2);
    }
}

/// <summary>Zirilli.</summary>
[Objective]
public readonly partial struct Zirilli : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("zirilli", Sizes.Exactly(2), Start.Repeat(1, 1)) { Minimum = _ => -0.3523860738 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double a = x[0], b = x[1];
        return Pow(a, 4) / 4 - Pow(a, 2) / 2 + a / 10 + Pow(b, 2) / 2;
    }
}
