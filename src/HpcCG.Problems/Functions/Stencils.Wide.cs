using static System.Math;
using static HpcCG.Problems.Known;

namespace HpcCG.Problems.Stencils;

/// <summary>DQDRTIC.</summary>
[Objective]
public readonly partial struct Dqdrtic : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("dqdrtic", Sizes.AtLeast(3), Start.Repeat(3)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 2; i++)
            f += Pow(x[i], 2) + 100 * Pow(x[i + 1], 2) + 100 * Pow(x[i + 2], 2);
        return f;
    }
}

/// <summary>BDEXP.</summary>
[Objective]
public readonly partial struct Bdexp : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("bdexp", Sizes.AtLeast(3), Start.Repeat(1)) { IsUnbounded = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 2; i++)
            f += (x[i] + x[i + 1]) * Exp(-x[i + 2] * (x[i] + x[i + 1]));
        return f;
    }
}

/// <summary>Generalized Tridiagonal 2.</summary>
[Objective]
public readonly partial struct GenTridiagonal2 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("gen-tridiagonal2", Sizes.AtLeast(2), Start.Repeat(-1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double left = i > 0 ? x[i - 1] : 0, right = i < x.Length - 1 ? x[i + 1] : 0;
            f += Pow((5 - 3 * x[i] - Pow(x[i], 2)) * x[i] - left - 3 * right + 1, 2);
        }
        return f;
    }
}

/// <summary>Broyden Tridiagonal.</summary>
[Objective]
public readonly partial struct BroydenTridiagonal : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("broyden-tridiagonal", Sizes.AtLeast(2), Start.Repeat(-1)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(3 * x[0] - 2 * Pow(x[0], 2), 2);
        for (int i = 1; i < x.Length; i++)
        {
            double left = x[i - 1], right = i < x.Length - 1 ? x[i + 1] : 0;
            f += Pow(3 * x[i] - 2 * Pow(x[i], 2) - left - 2 * right + 1, 2);
        }
        return f;
    }
}

/// <summary>Wolfe. Reconstructed, as no printed definition was found.</summary>
[Objective]
public readonly partial struct Wolfe : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("wolfe", Sizes.AtLeast(2), Start.Repeat(-1)) { Minimum = _ => 0, IsReconstructed = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double left = i > 0 ? x[i - 1] : 0, right = i < x.Length - 1 ? x[i + 1] : 0;
            f += Pow(left - x[i] * (3 - x[i] / 2) + 2 * right - 1, 2);
        }
        return f;
    }
}

/// <summary>Perturbed Tridiagonal Quadratic.</summary>
[Objective]
public readonly partial struct PerturbedTridiagonalQuadratic : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info => new("perturbed-tridiagonal-quadratic", Sizes.AtLeast(3), Start.Repeat(0.5)) { Minimum = _ => 0 };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Pow(x[0], 2);
        for (int i = 1; i < x.Length - 1; i++)
            f += (i + 1.0) * Pow(x[i], 2) + Pow(x[i - 1] + x[i] + x[i + 1], 2);
        return f;
    }
}

/// <summary>CRAGGLVY.</summary>
[Objective]
public readonly partial struct Cragglvy : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("cragglvy", new Sizes(Least: 4, Multiple: 2), new Start("1, then 2", (i, _) => i == 1 ? 1 : 2)) { Minimum = ForTwelve(2.546942524), IsMinimumLocal = true };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length - 2; i += 2)
        {
            double a = x[i], b = x[i + 1], c = x[i + 2], d = x[i + 3];
            f += Pow(Exp(a) - b, 4) + 100 * Pow(b - c, 6) + Pow(Tan(c - d) + c - d, 4) + Pow(a, 8) + Pow(d - 1, 2);
        }
        return f;
    }
}

/// <summary>CURLY20.</summary>
[Objective]
public readonly partial struct Curly20 : IProblem
{
    /// <inheritdoc/>
    public ProblemInfo Info =>
        new("curly20", Sizes.AtLeast(1), new Start("0.001/(n+1)", (_, n) => 0.001 / (n + 1.0))) { Minimum = n => -100.3162902 * n };

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double q = 0;
            for (int j = i; j < Min(i + 21, x.Length); j++)
                q += x[j];
            f += Pow(q, 4) - 20 * Pow(q, 2) - 0.1 * q;
        }
        return f;
    }
}
