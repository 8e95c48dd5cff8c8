using static System.Math;

namespace HpcCG.Problems.Fours;

/// <summary>Extended Powell singular.</summary>
[Objective]
public readonly partial struct ExtPowell : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-powell", Sizes.MultipleOf(4), Start.Repeat(3, -1, 0, 1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 4)
        {
            double a = x[i], b = x[i + 1], c = x[i + 2], d = x[i + 3];
            f += Pow(a + 10 * b, 2) + 5 * Pow(c - d, 2) + Pow(b - 2 * c, 4) + 10 * Pow(a - d, 4);
        }
        return f;
    }
}

/// <summary>Extended Wood.</summary>
[Objective]
public readonly partial struct ExtWood : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("ext-wood", Sizes.MultipleOf(4), Start.Repeat(-3, -1, -3, -1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 4)
        {
            double a = x[i], b = x[i + 1], c = x[i + 2], d = x[i + 3];
            f += 100 * Pow(Pow(a, 2) - b, 2) + Pow(a - 1, 2) + 90 * Pow(Pow(c, 2) - d, 2) + Pow(1 - c, 2) +
                10.1 * (Pow(b - 1, 2) + Pow(d - 1, 2)) + 19.8 * (b - 1) * (d - 1);
        }
        return f;
    }
}
