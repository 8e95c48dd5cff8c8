using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>The matrix of a quadratic model of f at the current point.</summary>
internal unsafe interface IQuadraticModel
{
    /// <summary>False if it cannot be solved with.</summary>
    /// <param name="isolated">Nonzero for each variable that is to be cut off from the rest.</param>
    /// <param name="extra">What to add to the diagonal.</param>
    bool TryPrepare(byte* isolated, double* extra);

    /// <summary>Solves, and leaves in the right-hand side what the result does not account for.</summary>
    void Solve(double* right, double* result);
}

/// <summary>
/// Minimises a quadratic model within the bounds, by the predictor-corrector method of Mehrotra (1992). It takes some ten
/// matrices however many bounds come into play, where projected steps free only the variables beside free ones.
/// </summary>
internal sealed unsafe class InteriorPoint(SolveContext context)
{
    private const int MostIterations = 30;

    /// <summary>When the slacks times their multipliers have fallen to this fraction, it is plain which bounds hold.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>The share of the way to a bound that a step may go.</summary>
    private const double FractionToBoundary = 0.995;

    private BoundSide lower;
    private BoundSide upper;
    private byte* isFixed;

    /// <summary>The step so far, and the model's gradient there.</summary>
    private double* step;
    private double* gradient;
    private double* barrier;
    private double* pull;
    private double* right;
    private double* predicted;
    private double* change;

    private int Length => context.Variables.Length;

    public void Begin() => isFixed = null;

    /// <summary>Makes the engine's direction the step to the model's minimum. False if there is none.</summary>
    public bool TryWriteStep(IQuadraticModel model)
    {
        Reserve();
        context.Engine.TakeUnprojectedGradient(gradient);
        Span<double> start = new(context.Engine.D, Length);
        new Span<double>(gradient, Length).CopyTo(start);
        bool isSolved = TrySolve(model);

        // Until now d has held the gradient, whose slope counts the variables that the step lifts off their bounds.
        start.CopyTo(new Span<double>(gradient, Length));
        new Span<double>(step, Length).CopyTo(start);
        if (!isSolved)
        {
            start.Clear();
        }

        context.Engine.MeasureDirection(gradient);
        return context.Engine.DirectionProducts is { GD: < 0, DD: < double.PositiveInfinity };
    }

    private void Reserve()
    {
        if (isFixed is not null)
        {
            return;
        }

        Workspace memory = context.Memory;
        step = memory.Lend();
        gradient = memory.Lend();
        barrier = memory.Lend();
        pull = memory.Lend();
        right = memory.Lend();
        predicted = memory.Lend();
        change = memory.Lend();
        Box box = context.Variables.Box;
        lower = new BoundSide(
            box.Lower,
            box.Upper,
            sign: 1,
            context.Engine.X,
            step,
            memory.Lend(),
            memory.Lend(),
            Length
        );
        upper = new BoundSide(
            box.Upper,
            box.Lower,
            sign: -1,
            context.Engine.X,
            step,
            memory.Lend(),
            memory.Lend(),
            Length
        );
        isFixed = memory.LendFlags();
        for (int i = 0; i < Length; i++)
        {
            isFixed[i] = box.Lower[i] == box.Upper[i] ? (byte)1 : (byte)0;
        }
    }

    private bool TrySolve(IQuadraticModel model)
    {
        if (!TryFreeStep(model, out double fall))
        {
            return false;
        }

        double overshoot = Math.Max(lower.MeasureOvershoot(), upper.MeasureOvershoot());
        if (overshoot == 0)
        {
            return true;
        }

        double firstGap = lower.Begin(overshoot, fall / Length) + upper.Begin(overshoot, fall / Length);
        double gap = firstGap;
        double infeasibility = 1;
        for (int k = 0; k < MostIterations && (gap > Tolerance * firstGap || infeasibility > Tolerance); k++)
        {
            if (!TryIterate(model, ref gap, out double length))
            {
                return false;
            }

            infeasibility *= 1 - length;
        }

        lower.Snap();
        upper.Snap();
        return true;
    }

    /// <summary>Starts from the minimum without bounds, where the model's gradient is known to be zero.</summary>
    private bool TryFreeStep(IQuadraticModel model, out double fall)
    {
        fall = 0;
        new Span<double>(step, Length).Clear();
        new Span<double>(barrier, Length).Clear();
        if (!model.TryPrepare(isFixed, barrier))
        {
            return false;
        }

        Solve(model, aim: null, change);
        fall = -context.Engine.Dot(gradient, change);
        Advance(length: 1);
        return fall > 0;
    }

    private bool TryIterate(IQuadraticModel model, ref double gap, out double length)
    {
        length = 0;
        new Span<double>(barrier, Length).Clear();
        lower.AddBarrier(barrier);
        upper.AddBarrier(barrier);
        if (!double.IsFinite(gap) || !model.TryPrepare(isFixed, barrier))
        {
            return false;
        }

        BarrierAim aim = new(product: 0, predicted: null);
        Solve(model, aim, predicted);
        length = Math.Min(1, LongestStep(aim, predicted));
        double ratio = (lower.GapAfter(length, predicted) + upper.GapAfter(length, predicted)) / gap;

        aim = new BarrierAim(ratio * ratio * ratio * gap / (lower.Count + upper.Count), predicted);
        Solve(model, aim, change);
        length = Math.Min(1, FractionToBoundary * LongestStep(aim, change));
        gap = lower.Advance(length, aim, change) + upper.Advance(length, aim, change);
        Advance(length);
        return true;
    }

    private double LongestStep(BarrierAim aim, double* direction) =>
        Math.Min(lower.LongestStep(aim, direction), upper.LongestStep(aim, direction));

    /// <summary>Solves for the change in the step; with no aim, as if there were no bounds.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Solve(IQuadraticModel model, BarrierAim? aim, double* result)
    {
        context.Engine.Passes++;
        new Span<double>(pull, Length).Clear();
        if (aim is { } target)
        {
            lower.AddPull(target, pull);
            upper.AddPull(target, pull);
        }

        for (int i = 0; i < Length; i++)
        {
            right[i] = isFixed[i] == 0 ? pull[i] - gradient[i] : 0;
        }

        model.Solve(right, result);
    }

    /// <summary>The equation that was solved gives the matrix times the change, and so the new gradient.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Advance(double length)
    {
        for (int i = 0; i < Length; i++)
        {
            step[i] += isFixed[i] == 0 ? length * change[i] : 0;
            gradient[i] += length * (pull[i] - gradient[i] - right[i] - (barrier[i] * change[i]));
        }
    }
}
