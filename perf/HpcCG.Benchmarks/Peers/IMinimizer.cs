namespace HpcCG.Benchmarks.Peers;

/// <summary>When every contender stops: at a gradient this small in the maximum norm, or out of budget.</summary>
internal sealed record StoppingTest(double Tolerance = 1e-6, int MaxIterations = 5000, double MaxSeconds = 3)
{
    /// <summary>The bounds, both or neither.</summary>
    public double[]? Lower { get; init; }

    public double[]? Upper { get; init; }

    public bool IsMet(double[] x, double[] gradient) =>
        Referee.Norm(
            Lower is null ? gradient : [.. gradient.Select((g, i) => x[i] - Math.Clamp(x[i] - g, Lower[i], Upper![i]))]
        ) <= Tolerance;
}

internal interface IMinimizer
{
    string Name { get; }

    bool TakesBounds => false;

    /// <summary>Leaves in x whatever point it ends at. The caller judges that point.</summary>
    void Minimize(IObjective objective, double[] x, StoppingTest test);
}

internal sealed class Ours(string name, IMethod? method = null, Preconditioner? preconditioner = null) : IMinimizer
{
    public string Name => name;

    public MinimizeResult Last { get; private set; }

    public void Minimize(IObjective objective, double[] x, StoppingTest test) =>
        Last = Minimizer.Minimize(
            objective,
            x,
            method,
            new MinimizeOptions
            {
                GradientTolerance = test.Tolerance,
                MaxIterations = test.MaxIterations,
                TimeLimit = TimeSpan.FromSeconds(test.MaxSeconds),
                Threads = 1,
                Preconditioner = preconditioner,
                LowerBounds = test.Lower,
                UpperBounds = test.Upper,
            }
        );
}

/// <summary>Applies the stopping test for a peer after each of its iterations.</summary>
internal sealed unsafe class Referee(StoppingTest test)
{
    private readonly long started = System.Diagnostics.Stopwatch.GetTimestamp();
    private int iterations;

    public bool IsOutOfTime => System.Diagnostics.Stopwatch.GetElapsedTime(started).TotalSeconds > test.MaxSeconds;

    public static double Norm(ReadOnlySpan<double> gradient)
    {
        fixed (double* g = gradient)
        {
            return Vectors.Hardware.MagnitudeOf(g, gradient.Length) is { IsFinite: true } magnitude
                ? magnitude.Largest
                : double.NaN;
        }
    }

    public bool IsOver() => ++iterations >= test.MaxIterations || IsOutOfTime;

    public bool IsOver(ReadOnlySpan<double> gradient) => Norm(gradient) <= test.Tolerance || IsOver();
}
