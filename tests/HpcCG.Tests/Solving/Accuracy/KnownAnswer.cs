using static System.Math;

namespace HpcCG.Tests.Accuracy;

/// <summary>A convex problem of 65 to 5000 variables that is built around its answer, with or without bounds that hold there.</summary>
internal sealed record KnownAnswer(
    string Name,
    IObjective Objective,
    double[] Start,
    double[] Answer,
    MinimizeOptions Options
)
{
    public static KnownAnswer Draw(int seed)
    {
        Random random = new(seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        int kind = random.Next(6);
        int n = (int)(65 * Pow(kind == 5 ? 3 : 5000 / 65.0, random.NextDouble()));
        T[] Each<T>(Func<int, T> make) => [.. Enumerable.Range(0, n).Select(make)];

        double unit = Pow(10, Between(-2, 2));
        double scale = Pow(10, Between(-4, 2));
        double softest = Pow(10, -Between(3, kind == 0 ? 6 : 9));
        double[] answer = Each(_ => unit * Between(-1, 1));

        // A bound holds a variable at its answer with a force, or leaves it room.
        bool isBounded = random.Next(2) == 0;
        double[] forces = Each(_ =>
            isBounded && random.Next(5) == 0 ? scale * unit * Pow(softest, random.NextDouble()) : 0
        );
        double[] lower = Each(i => forces[i] > 0 ? answer[i] : answer[i] - (unit * Between(0.01, 2)));
        Tilt tilt = new(answer, forces, random.Next(2) * scale * unit * unit);
        IObjective objective = kind switch
        {
            0 => new Rotated(Each(_ => scale * Pow(softest, random.NextDouble())), tilt),
            1 => new Rotated(Each(_ => scale * Between(0.1, 1) * (random.Next(2) == 0 ? softest : 1)), tilt),
            2 => new Rotated(Each(i => scale * Between(0.01, 1) * (i < 3 ? softest : 1)), tilt),
            3 => new Beam(scale, scale * softest, 1 / (unit * unit), tilt),
            4 => new Web(
                [
                    .. Each(i => (i, (i + 1) % n, scale * Pow(1e-3, random.NextDouble()))),
                    .. Each(i => (i, (i + random.Next(9)) % n, scale * softest)),
                ],
                scale * softest,
                tilt
            ),
            _ => new Correlated(
                [
                    .. Enumerable
                        .Range(0, 2 * n)
                        .Select(_ =>
                            Between(-1, 1) is var shared
                                ? Each(_ => Sqrt(scale / n) * (shared + (Sqrt(softest * n) * Between(-1, 1))))
                                : null
                        ),
                ],
                tilt
            ),
        };
        return new(
            $"seed {seed}: {objective.GetType().Name} {kind}, n = {n}, softest {softest:G2}{(isBounded ? ", bounded" : "")}",
            objective,
            random.Next(2) == 0 ? new double[n] : Each(i => answer[i] + (unit * Between(-0.3, 0.3))),
            answer,
            new MinimizeOptions { LowerBounds = isBounded ? lower : null, MaxIterations = 20_000 }
        );
    }

    /// <summary>As a fraction of the largest variable.</summary>
    public double ErrorOf(double[] x) => x.Zip(Answer, (a, b) => Abs(a - b)).Max() / Answer.Max(Abs);
}

/// <summary>The answer, the gradient there, and the value there.</summary>
internal sealed record Tilt(double[] Answer, double[] Forces, double Offset)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = Offset;
        for (int i = 0; i < x.Length; i++)
            f += Forces[i] * (x[i] - Answer[i]);
        return f;
    }
}

/// <summary>A quadratic with these eigenvalues, whose axes are turned by butterflies of rotations. Its gradient is written by hand.</summary>
internal sealed class Rotated(double[] eigenvalues, Tilt tilt) : IObjective
{
    public double Value(ReadOnlySpan<double> x) => ValueAndGradient(x, new double[x.Length]);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double f = 0;
        for (int i = 0; i < x.Length; i++)
            gradient[i] = x[i] - tilt.Answer[i];
        for (int stride = 1; stride <= 64; stride *= 4)
            Turn(gradient, stride, 0.6);
        for (int i = 0; i < x.Length; i++)
        {
            f += 0.5 * eigenvalues[i] * gradient[i] * gradient[i];
            gradient[i] *= eigenvalues[i];
        }

        for (int stride = 64; stride >= 1; stride /= 4)
            Turn(gradient, stride, -0.6);
        for (int i = 0; i < x.Length; i++)
            gradient[i] += tilt.Forces[i];
        return f + tilt.Value(x);
    }

    private static void Turn(Span<double> v, int stride, double sine)
    {
        for (int i = 0; i + stride < v.Length; i++)
            if ((i & stride) == 0)
                (v[i], v[i + stride]) = ((0.8 * v[i]) + (sine * v[i + stride]), (0.8 * v[i + stride]) - (sine * v[i]));
    }
}

[Objective]
internal sealed partial class Beam(double stiffness, double support, double hardening, Tilt tilt)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double[] a = tilt.Answer;
        double f = tilt.Value(x);
        for (int i = 0; i < x.Length; i++)
            f += support * (Pow(x[i] - a[i], 2) + hardening * Pow(x[i] - a[i], 4));
        for (int i = 2; i < x.Length; i++)
            f += stiffness * Pow(x[i] - a[i] - 2 * (x[i - 1] - a[i - 1]) + (x[i - 2] - a[i - 2]), 2);
        return f;
    }
}

[Objective]
internal sealed partial class Web((int A, int B, double Stiffness)[] links, double support, Tilt tilt)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = tilt.Value(x);
        for (int i = 0; i < x.Length; i++)
            f += support * Pow(x[i] - tilt.Answer[i], 2);
        foreach ((int a, int b, double stiffness) in links)
            f += stiffness * Pow(x[a] - tilt.Answer[a] - (x[b] - tilt.Answer[b]), 2);
        return f;
    }
}

[Objective]
internal sealed partial class Correlated(double[][] rows, Tilt tilt)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = tilt.Value(x);
        foreach (double[] row in rows)
        {
            double error = 0;
            for (int j = 0; j < x.Length; j++)
                error += row[j] * (x[j] - tilt.Answer[j]);
            f += error * error;
        }
        return f;
    }
}
