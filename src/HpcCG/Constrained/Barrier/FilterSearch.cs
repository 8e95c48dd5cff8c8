using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>A step in the variables and the multipliers of a barrier problem.</summary>
internal readonly unsafe struct BarrierStep(double* x, double* y)
{
    public double* X => x;

    public double* Y => y;
}

/// <summary>Where a search starts.</summary>
/// <param name="Merit">That of the current point.</param>
/// <param name="Slope">That of the barrier function along the step.</param>
/// <param name="Mu">The weight of the barrier.</param>
internal readonly record struct SearchStart(Merit Merit, double Slope, double Mu);

/// <summary>The backtracking search of Wächter and Biegler (2006, section 2.3), with their constants and second-order corrections.</summary>
internal sealed unsafe class FilterSearch(MatrixResources resources, BarrierProblem barrier, BarrierSystem system)
{
    private const int MostCorrections = 4;

    /// <summary>A filter that has cut so many steps short in a row is keeping out good points, and is emptied.</summary>
    private const int MostBlockedSteps = 5;

    private readonly VectorPool memory = new(resources);
    private BarrierStep correction;
    private double* corrected;
    private SearchStart start;
    private double smallViolation;
    private bool wasBlocked;
    private int blockedSteps;
    private int resets;

    public Filter Filter { get; } = new(resources);

    /// <summary>The point that the last search ended on, and its residuals and merit.</summary>
    public Point Trial { get; set; } = new();

    public double* Residuals { get; private set; }

    public Merit Merit { get; private set; }

    /// <summary>The step that it lies on, and how far along.</summary>
    public BarrierStep Step { get; private set; }

    public double Length { get; private set; }

    /// <summary>How much of the longest step that the bounds allowed it took.</summary>
    public double Share { get; private set; }

    private ScaledProblem Problem => barrier.Problem;

    /// <summary>The share of each gap that a step may use up.</summary>
    public static double Reach(double mu) => 1 - Math.Clamp(mu, 1e-10, 0.01);

    public void Reserve()
    {
        memory.Reclaim();
        Trial.Reserve(memory, Problem, barrier.Added.Count);
        Residuals = memory.Take(Problem.Rows);
        corrected = memory.Take(Problem.Rows);
        correction = new(memory.Take(barrier.Length), memory.Take(Problem.Rows));
    }

    public void Begin(double violation)
    {
        Filter.Clear();
        Filter.MostViolation = 1e4 * Math.Max(1, violation);
        (smallViolation, blockedSteps, resets) = (1e-4 * Math.Max(1, violation), 0, 0);
    }

    /// <param name="current">Where it starts.</param>
    /// <param name="step">The Newton step, whose factor the system still has.</param>
    /// <param name="from">The merit and slope there.</param>
    /// <param name="gradient">The gradient that the step was solved for.</param>
    /// <param name="residuals">The residuals that it was solved for.</param>
    public bool TrySearch(Point current, BarrierStep step, SearchStart from, double* gradient, double* residuals)
    {
        (start, wasBlocked) = (from, false);
        double longest = LongestAlong(step);
        for (double length = longest; !Problem.IsInterrupted; length /= 2)
        {
            bool isFinite = TryMove(current, step, length);
            if (
                isFinite
                && (Accepts(length) || (length == longest && TryCorrect(current, longest, gradient, residuals)))
            )
            {
                Share = length / longest;
                CountBlockedSteps();
                return true;
            }

            if (length / 2 < ShortestLength())
            {
                break;
            }
        }

        return false;
    }

    /// <summary>Takes as much of a step as the bounds allow, with no test but that it is finite.</summary>
    public bool TryForce(Point current, BarrierStep step, SearchStart from)
    {
        (start, Share) = (from, 1);
        return TryMove(current, step, LongestAlong(step));
    }

    [MethodImpl(AggressiveOptimization)]
    private double LongestAlong(BarrierStep step)
    {
        double steepest = Reach(start.Mu);
        foreach (ref Bound bound in barrier.Bounds.Span)
        {
            steepest = Elements.Larger(steepest, -bound.Sign * step.X[bound.Variable] / bound.Gap);
        }

        return Reach(start.Mu) / steepest;
    }

    private double ShortestLength()
    {
        (double violation, double fall) = (start.Merit.Violation, -start.Slope);
        double length = fall > 0 ? Math.Min(1e-5, 1e-8 * violation / fall) : 1e-5;
        length = fall > 0 && violation <= smallViolation ? Math.Min(length, SwitchingLength()) : length;
        return Math.Max(0.05 * length, 1e-20);
    }

    /// <summary>Beyond this length, the fall in the barrier function matters more than the violation.</summary>
    private double SwitchingLength() => Math.Pow(start.Merit.Violation, 1.1) / Math.Pow(-start.Slope, 2.3);

    [MethodImpl(AggressiveOptimization)]
    private bool TryMove(Point current, BarrierStep step, double length)
    {
        Step = step;
        Length = length;
        double* x = Trial.X;
        double zero = 0;
        for (int i = 0, count = barrier.Length; i < count; i++)
        {
            zero += 0 * (x[i] = current.X[i] + (length * step.X[i]));
        }

        foreach (ref Bound bound in barrier.Bounds.Span)
        {
            // Rounding can close a gap that the step leaves open.
            x[bound.Variable] = bound.GapAt(x) > 0 ? x[bound.Variable] : current.X[bound.Variable];
        }

        if (zero != 0 || !Problem.TryEvaluate(Trial))
        {
            return false;
        }

        barrier.ResetSlacks(Trial);
        Merit = new(barrier.WriteResiduals(Trial, Residuals), barrier.BarrierAt(Trial, start.Mu));
        return double.IsFinite(Merit.Value);
    }

    /// <summary>Judges the trial as the end of a step of this length, and adds the start to the filter if it must not be returned to.</summary>
    private bool Accepts(double length)
    {
        Merit from = start.Merit;
        bool fallsEnough = Merit.HasValueAtMost(from.Value + (1e-8 * length * start.Slope));
        bool isForValue = start.Slope < 0 && (from.Violation == 0 || length > SwitchingLength());
        bool isBetter = isForValue && from.Violation <= smallViolation ? fallsEnough : Merit.Beats(from.WithMargin);
        bool hasSoared = Merit.Value - from.Value > 1e5 * Math.Max(10, Math.Abs(from.Value));
        if (!isBetter || hasSoared || !Filter.Accepts(Merit))
        {
            wasBlocked = isBetter && !hasSoared;
            return false;
        }

        if (!isForValue || !fallsEnough)
        {
            Filter.Add(from);
        }

        return true;
    }

    /// <summary>A step that has raised the violation may only have missed the constraints' curvature.</summary>
    private bool TryCorrect(Point current, double longest, double* gradient, double* residuals)
    {
        if (Merit.Violation < start.Merit.Violation || Merit.Violation == 0)
        {
            return false;
        }

        Elements.Copy(residuals, corrected, Problem.Rows);
        double last = double.PositiveInfinity;
        for (int round = 0; round < MostCorrections && Merit.Violation <= 0.99 * last; round++)
        {
            last = Merit.Violation;
            for (int k = 0; k < Problem.Rows; k++)
            {
                corrected[k] = (Length * corrected[k]) + Residuals[k];
            }

            system.Solve(gradient, corrected, correction.X, correction.Y);
            if (!TryMove(current, correction, LongestAlong(correction)))
            {
                return false;
            }

            if (Accepts(longest))
            {
                return true;
            }
        }

        return false;
    }

    private void CountBlockedSteps()
    {
        blockedSteps = wasBlocked ? blockedSteps + 1 : 0;
        if (blockedSteps == MostBlockedSteps && resets++ < MostBlockedSteps)
        {
            Filter.Clear();
            blockedSteps = 0;
        }
    }
}
