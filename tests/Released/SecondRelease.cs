// What the second release added: batches, second derivatives, queries, written fields, seams and unread calls.
using System.Numerics;
using HpcCG;
using static System.Math;

namespace Released;

public static partial class Library
{
    static partial void CheckSecondRelease()
    {
        double[] t = [.. Enumerable.Range(0, 40).Select(i => i / 10.0)];
        double[] y = [.. t.Select((time, i) => (2 * Exp(-0.5 * time)) + (i % 2 == 0 ? 1e-4 : -1e-4))];
        Decay decay = new(t, y);
        IObjective[] spellings = [decay, new Query(t, y), new Buffered(t, y), new Unread(t, y, Exp), new Kinked(t, y)];
        foreach (IObjective objective in spellings)
        {
            double[] p = [1, 1];
            Require(Minimizer.Minimize(objective, p).Converged && IsAnswer(p), objective.GetType().Name);
        }

        double[] points = [.. Enumerable.Repeat(1.0, 40)];
        var results = new MinimizeResult[20];
        Minimizer.MinimizeMany(Enumerable.Repeat(decay, 20).ToArray(), points, results);
        Require(results.All(result => result.Converged) && points.Chunk(2).All(IsAnswer), "A batch");

        double curvature = 2 * t.Sum(time => Exp(-time));
        Require(Abs(SecondDerivatives.Hessian(decay, [2, 0.5])[0, 0] - curvature) < 1e-9, "The Hessian");

        Uncertainty errors = Uncertainty.FromLeastSquares(decay, points.AsSpan(0, 2), t.Length);
        Require(errors.IsReliable && errors.StandardErrors[0] is > 2e-5 and < 1e-4, "Standard errors");
    }

    private static bool IsAnswer(double[] p) => Abs(p[0] - 2) < 1e-3 && Abs(p[1] - 0.5) < 1e-3;

    private static void Require(bool works, string what)
    {
        Console.WriteLine(works ? $"{what}: right." : throw new InvalidOperationException($"{what} no longer works."));
    }
}

[Objective(Batch = true)]
internal readonly partial struct Decay(double[] t, double[] y)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Pow((p[0] * Exp(-p[1] * t[i])) - y[i], 2);
        return f;
    }
}

[Objective]
internal sealed partial class Query(double[] t, double[] y)
{
    public double Value(double[] p) =>
        t.Zip(y, (time, seen) => (p[0] * Complex.Exp(-p[1] * time)) - seen).Sum(r => r.Real * r.Real);
}

[Objective]
internal sealed partial class Buffered(double[] t, double[] y)
{
    private readonly double[] model = new double[t.Length];

    public double Value(ReadOnlySpan<double> p)
    {
        for (int i = 0; i < t.Length; i++)
            model[i] = p[0] * Exp(-p[1] * t[i]);
        return model.Select((value, i) => Pow(value - y[i], 2)).Sum();
    }
}

#pragma warning disable HPCCG010
[Objective]
internal sealed partial class Unread(double[] t, double[] y, Func<double, double> growth)
{
    public double Value(double[] p) => t.Select((time, i) => Pow((p[0] * growth(-p[1] * time)) - y[i], 2)).Sum();
}
#pragma warning restore HPCCG010

[Objective]
internal sealed partial class Kinked(double[] t, double[] y)
{
    public double Value(double[] p) =>
        t.Select((time, i) => Pow((p[1] == 1 ? p[0] * Exp(-time) : Abs(p[0]) * Exp(-p[1] * time)) - y[i], 2)).Sum();
}
