// Built against the released package, and run on the current runtime. Between them these declarations call every
// kind of helper that the released generator wrote calls to.
using HpcCG;
using static System.Math;

namespace Released;

public static partial class Library
{
    private const int N = 60_000;

    public static IEnumerable<(string Name, IObjective Objective, double[] Start)> Objectives()
    {
        double[] data = [.. Enumerable.Range(0, N).Select(i => Sin(i))];
        yield return ("stencil", new Stencil(data), new double[N]);
        yield return ("blocks", new Blocks(), [.. data]);
        yield return ("edges", new Edges([.. Enumerable.Range(0, N).Select(i => (i * 7) % N)], data), new double[N]);
        yield return ("rows", new Rows(data), [1, 1]);
        yield return ("tape", new Recurrence([.. data.Take(200)]), [0.1, 0.1]);
    }

    public static MinimizeResult Solve(IObjective objective, double[] x) =>
        Minimizer.Minimize(objective, x, new Formula(), new MinimizeOptions { GradientTolerance = 1e-5 });

    /// <summary>Throws if something that a later release added no longer works.</summary>
    public static void CheckAdditions() => CheckSecondRelease();

    static partial void CheckSecondRelease();
}

[Formula("released")]
internal readonly partial struct Formula
{
    public double Beta(Step k) => Max(0, Vec.Dot(k.G, k.Y) / Vec.Dot(k.D, k.Y));
}

[Objective]
internal readonly partial struct Stencil(double[] data)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 1; i < x.Length; i++)
            f += Cosh(x[i] - data[i]) + Sqrt(1 + Pow(x[i] - x[i - 1], 2));
        return f;
    }
}

[Objective]
internal readonly partial struct Blocks
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 3)
            f += Exp(x[i]) - x[i] + Pow(x[i + 1] - Sin(x[i]), 2) + Log(2 + Pow(x[i + 2] - 1, 2));
        return f;
    }
}

[Objective]
internal sealed partial class Edges(int[] other, double[] data)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < other.Length; i++)
            f += Pow(x[i] - x[other[i]], 2) + Pow(x[i] - data[i], 2);
        return f;
    }
}

[Objective]
internal sealed partial class Rows(double[] data)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        foreach (double t in data)
            f += Pow((p[0] * Tanh(p[1] * t)) - (2 * Tanh(t / 2)), 2);
        return f / data.Length;
    }
}

[Objective]
internal sealed partial class Recurrence(double[] data)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double[] states = new double[data.Length];
        double f = 0;
        for (int t = 1; t < data.Length; t++)
        {
            states[t] = (Tanh(p[0]) * states[t - 1]) + (p[1] * data[t - 1]);
            f += Pow(states[t] - data[t], 2);
        }

        return f;
    }
}
