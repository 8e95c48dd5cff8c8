using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.Constrained;

/// <summary>Gives a barrier method a point strictly inside its bounds, as Wächter and Biegler (2006, section 3.6) do.</summary>
internal static unsafe class BarrierStart
{
    /// <summary>How far inside a bound to start: this share of its size, and of the room.</summary>
    private const double Margin = 0.01;

    /// <summary>Moves inside the bounds, chooses the scales there, and starts the method. False if that is not finite, or is interrupted.</summary>
    /// <param name="method">What to start.</param>
    /// <param name="from">Any point within the bounds.</param>
    /// <param name="isEvaluated">Whether that has its values, and they are finite.</param>
    public static bool TryBegin(BarrierMethod method, Point from, bool isEvaluated)
    {
        ScaledProblem problem = method.Barrier.Problem;
        Elements.Clear(from.Y, problem.Rows);
        if (isEvaluated)
        {
            if (!problem.TryDifferentiate(from))
            {
                return false;
            }

            problem.Scales.ChooseUnits(problem, from);
            problem.Rescale();
        }

        method.Reserve();
        Point point = method.Current;
        if (!TryMoveInside(problem, from, point, isEvaluated))
        {
            return false;
        }

        if (isEvaluated && new Span<double>(point.X, problem.Variables).SequenceEqual(new(from.X, problem.Variables)))
        {
            problem.ScaleMatrix();
        }
        else if (!problem.TryDifferentiate(point))
        {
            return false;
        }

        problem.Scales.Choose(problem, point);
        problem.Rescale();
        problem.ScaleMatrix();
        for (int e = 0; e < method.Barrier.Added.Count; e++)
        {
            point.X[problem.Variables + e] = Math.Max(point.C[method.Barrier.Added[e].Row], Margin);
        }

        foreach (ref Bound bound in method.Barrier.Bounds.Span)
        {
            bound.Multiplier = 1;
        }

        bool hasBegun = method.TryResume(BarrierMethod.FirstMu, estimates: true);
        method.BeginFilter();
        return hasBegun;
    }

    /// <summary>Moves a point a little, in a direction with no symmetry.</summary>
    public static void Disturb(ScaledProblem problem, Point point, int round)
    {
        double largest = Elements.Largest(point.X, problem.Variables);
        double least = largest > 0 ? Math.Min(largest, 1) : 1;
        for (int j = 0; j < problem.Variables; j++)
        {
            double move = Margin * Math.Max(Math.Abs(point.X[j]), least) * Jitter.At(j, round);
            point.X[j] = Math.Clamp(point.X[j] + move, problem.Lower[j], problem.Upper[j]);
        }
    }

    /// <summary>The functions may be finite only nearer to the user's own start.</summary>
    private static bool TryMoveInside(ScaledProblem problem, Point from, Point point, bool isEvaluated)
    {
        for (double margin = Margin; margin > 1e-12 && !problem.IsInterrupted; margin *= 1e-3)
        {
            point.CopyFrom(from, problem);
            bool hasMoved = false;
            for (int j = 0; j < problem.Variables; j++)
            {
                point.X[j] = Inside(from.X[j], problem.Lower[j], problem.Upper[j], margin);
                hasMoved |= point.X[j] != from.X[j];
            }

            bool isFinite = (isEvaluated && !hasMoved) || problem.TryEvaluate(point);
            if (isFinite || !hasMoved)
            {
                return isFinite;
            }
        }

        return false;
    }

    private static double Inside(double x, double lower, double upper, double margin)
    {
        double GapTo(double bound) => margin * Math.Min(Math.Max(1, Math.Abs(bound)), upper - lower);
        return lower == upper ? x
            : double.IsFinite(lower) && x < lower + GapTo(lower)
                ? Math.Max(lower + GapTo(lower), Math.BitIncrement(lower))
            : double.IsFinite(upper) && x > upper - GapTo(upper)
                ? Math.Min(upper - GapTo(upper), Math.BitDecrement(upper))
            : x;
    }
}
