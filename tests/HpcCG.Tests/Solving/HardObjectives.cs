using static System.Math;

namespace HpcCG.Tests.Solving;

public enum Hard
{
    Square,
    AlwaysNaN,
    BarrierNaN,
    BarrierInfinity,
    Cosh,
    TinyValue,
    HugeVariable,
    NearlyLinear,
    Linear,
    Concave,
    Kink,
    UntakenRoot,
}

/// <summary>A function of one variable, summed over all of x.</summary>
[Objective]
internal readonly partial struct Copies(Hard kind)
{
    public static double Term(Hard kind, double v) =>
        kind switch
        {
            Hard.Square => v * v,
            Hard.AlwaysNaN => v * double.NaN,
            Hard.BarrierNaN => -Log(v) - Log(1 - v),
            Hard.BarrierInfinity => v is > 0 and < 1 ? -Log(v) - Log(1 - v) : double.PositiveInfinity,
            Hard.Cosh => Cosh(v),
            Hard.TinyValue => 1e-12 * Pow(v - 3, 2),
            Hard.HugeVariable => Pow((v / 1e9) - 3, 2),
            Hard.NearlyLinear => 100 - v + Exp(v - 100),
            Hard.Linear => v,
            Hard.Concave => -v * v,
            Hard.Kink => Abs(v),
            _ => (v > 0 ? v * Sqrt(v) : 0) + Pow(v + 1, 2),
        };

    public static double Derivative(Hard kind, double v) =>
        kind switch
        {
            Hard.Square => 2 * v,
            Hard.AlwaysNaN => double.NaN,
            Hard.BarrierNaN or Hard.BarrierInfinity => (1 / (1 - v)) - (1 / v),
            Hard.Cosh => Sinh(v),
            Hard.TinyValue => 2e-12 * (v - 3),
            Hard.HugeVariable => 2e-9 * ((v / 1e9) - 3),
            Hard.NearlyLinear => Exp(v - 100) - 1,
            Hard.Linear => 1,
            Hard.Concave => -2 * v,
            Hard.Kink => Sign(v),
            _ => (v > 0 ? 1.5 * Sqrt(v) : 0) + (2 * (v + 1)),
        };

    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        foreach (double v in x)
            f += Term(kind, v);
        return f;
    }
}

internal sealed class CopiesByHand(Hard kind) : IObjective
{
    public double Value(ReadOnlySpan<double> x) => new Copies(kind).Value(x);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        for (int i = 0; i < x.Length; i++)
            gradient[i] = Copies.Derivative(kind, x[i]);
        return Value(x);
    }
}

/// <summary>Copies of Rosenbrock's function, scaled and raised, that tell a hook of each evaluation.</summary>
[Objective]
internal readonly partial struct Rosenbrock(double scale = 1, double offset = 0, Action hook = null)
{
    public static double[] Start(int copies) => [.. Enumerable.Range(0, 2 * copies).Select(i => i % 2 == 0 ? -1.2 : 1)];

    public double Value(ReadOnlySpan<double> x)
    {
        if (hook is not null)
            hook();
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
            f += offset + (scale * ((100 * Pow(x[i + 1] - (x[i] * x[i]), 2)) + Pow(1 - x[i], 2)));
        return f;
    }
}

internal sealed class RosenbrockByHand(double scale = 1, double offset = 0, Action hook = null) : IObjective
{
    public double Value(ReadOnlySpan<double> x) => new Rosenbrock(scale, offset, hook).Value(x);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        for (int i = 0; i < x.Length; i += 2)
        {
            gradient[i + 1] = scale * 200 * (x[i + 1] - (x[i] * x[i]));
            gradient[i] = (-2 * x[i] * gradient[i + 1]) - (scale * 2 * (1 - x[i]));
        }

        return Value(x);
    }
}

[Objective]
internal readonly partial struct SquaredRadius
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double r = Sqrt((x[i] * x[i]) + (x[i + 1] * x[i + 1]));
            f += (r * r) + Pow(x[i] - 1, 2);
        }

        return f;
    }
}

[Objective]
internal readonly partial struct Gathered(double[] samples, int[] indices)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            f += Pow(x[i] - samples[i], 2);
        foreach (int index in indices)
            f += Pow(x[index], 4);
        return f;
    }
}
