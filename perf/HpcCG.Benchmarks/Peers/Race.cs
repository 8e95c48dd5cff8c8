namespace HpcCG.Benchmarks.Peers;

internal static class Race
{
    /// <summary>A contender's best time, or null if the point that it returns fails the test.</summary>
    public static double? Time(IMinimizer who, IObjective objective, double[] start, StoppingTest test)
    {
        double[] x = new double[start.Length];
        double[] gradient = new double[start.Length];
        double Once()
        {
            start.CopyTo(x, 0);
            return Timing.Time(() => who.Minimize(objective, x, test), 1);
        }

        objective.ValueAndGradient(start, gradient);
        double first = Once();
        bool isSolved = double.IsFinite(objective.ValueAndGradient(x, gradient)) && test.IsMet(x, gradient);
        int repeats = first > 5 ? 0 : (int)Math.Clamp(0.1 / Math.Min(first, Once()), 2, 30);
        return isSolved ? Enumerable.Range(0, repeats).Select(_ => Once()).Append(first).Min() : null;
    }
}
