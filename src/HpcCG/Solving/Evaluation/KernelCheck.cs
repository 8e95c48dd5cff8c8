using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;

namespace HpcCG.Evaluation;

/// <summary>Compares generated kernels with the user's own method at the current point. It may overwrite the direction.</summary>
internal readonly unsafe struct KernelCheck(SolveContext context)
{
    /// <summary>The length of the test direction, as a fraction of each variable. Other steps are multiples of it.</summary>
    private const double RelativeStep = 1e-6;

    /// <summary>A step of some tens of units in the last place.</summary>
    private const double FinestStep = 1e-8;

    /// <summary>A step of a hundredth of each variable.</summary>
    private const double LongestStep = 1e4;

    /// <summary>Rounding adds up over many terms, of which one step may change only a few.</summary>
    private const double RoundingMargin = 100;

    /// <summary>The unit roundoff of a float.</summary>
    private const double SingleRounding = 6e-8;

    private const string Advice =
        "Value must be pure: check that nothing it calls has an effect, that its data do not change, and that any [DerivativeOf] is right.";

    private const string AdviceOnSlope =
        " A number that is found by comparisons alone, as by bisection, has no slope: end the search with a Newton step, or use FiniteDifferences.";

    /// <summary>Whether a solve with these options compares kernels of this shape at its start and at its answer.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsWanted(MinimizeOptions options, ObjectiveShape shape) =>
        options.CheckKernels ?? (shape.IsUnoptimised || shape.NeedsCheck);

    /// <summary>The difference between two values of f that reordering its sums explains.</summary>
    /// <param name="value">Either value.</param>
    /// <param name="shape">The kernels.</param>
    /// <param name="operations">About how many operations f takes. In single precision their errors need not cancel.</param>
    public static double PlainRounding(double value, ObjectiveShape shape, double operations = 0) =>
        shape.RoundsToSingle
            ? Math.Max(1e-3, SingleRounding * operations) * (Math.Abs(value) + 1)
            : 1e-9 * Math.Abs(value);

    /// <summary>Throws if the kernels read, around the current point, what the user's method has written.</summary>
    public void CheckWrittenData()
    {
        context.Engine.Pass.Point = context.Engine.X;
        context.Objective.Host.CheckWrittenData(context.Engine.Pass, context.Variables.Box);
    }

    /// <summary>How the values differ beyond rounding, in words, or null.</summary>
    public string? CompareValue(double generated) => CompareValues(generated, OwnValue());

    /// <summary>The same, or else how the slopes along one direction differ.</summary>
    public string? CompareValueAndSlope(double generated)
    {
        double own = OwnValue();

        // Inside a guard, the kernels have on purpose the slope of the formula around it.
        bool hasOwnSlope = !context.Objective.Shape.RoundsToSingle && !context.Objective.Ties.HasMendedTie;
        return CompareValues(generated, own)
            ?? (double.IsFinite(own + generated) && hasOwnSlope ? CompareSlopes(own) : null);
    }

    /// <summary>What the kernels' slope makes of the finest step. A spike can be too narrow for any step to land on.</summary>
    private double ChangeInLastPlaces => FinestStep * FiniteSize(context.Engine.DirectionProducts.GD);

    private static string Describe(string quantity, double generated, double own, string advice = "") =>
        Require.Text(
            $"The generated kernels give {generated:R} for the {quantity}, but the objective's Value gives {own:R}. {Advice}{advice} Failing that, this is a bug in HpcCG; please report it."
        );

    private double OwnValue()
    {
        context.Engine.MoveToAcceptedPoint();
        return context.Engine.UserValue(0);
    }

    private string? CompareValues(double generated, double own)
    {
        bool areFinite = double.IsFinite(own) && double.IsFinite(generated);
        double gap = Math.Abs(generated - own);
        bool isPlain = areFinite
            ? gap <= PlainRounding(own, context.Objective.Shape, context.Objective.GradientCost / Costs.Operation)
            : double.IsFinite(own) == double.IsFinite(generated);
        if (isPlain)
        {
            return null;
        }

        WriteDirection();
        bool isRounding = areFinite
            ? IsRepeatable(own) && gap <= RoundingMargin * Math.Max(LeastChange(own), ChangeInLastPlaces)
            : IsBesideSingularity();
        return isRounding ? null : Describe("value", generated, own);
    }

    /// <summary>A method that changes from call to call would pass for a noisy one. One that writes data has a check of its own.</summary>
    private bool IsRepeatable(double own) =>
        context.Objective.Shape.WritesData || Math.Abs(ValueAt(0) - own) <= RelativeStep * Math.Abs(own);

    /// <summary>How much f changes over the shortest step that changes it at all. Where its terms cancel, it moves in jumps.</summary>
    private double LeastChange(double own)
    {
        double change = 0;
        for (double step = 1; change == 0 && step <= LongestStep; step *= 10)
        {
            change = Math.Max(FiniteSize(ValueAt(step) - own), FiniteSize(ValueAt(-step) - own));
        }

        return change;
    }

    /// <summary>Whether the point is at a pole or at the edge of the domain, where one rounding decides whether f is finite.</summary>
    private bool IsBesideSingularity()
    {
        (double ahead, double behind) = (ValueAt(FinestStep), ValueAt(-FinestStep));
        double near = Math.Max(FiniteSize(ahead), FiniteSize(behind));
        double far = Math.Max(FiniteSize(ValueAt(1)), FiniteSize(ValueAt(-1)));
        return double.IsFinite(ahead) != double.IsFinite(behind) || near > 1.01 * far;
    }

    private static double FiniteSize(double value) => double.IsFinite(value) ? Math.Abs(value) : 0;

    private string? CompareSlopes(double own)
    {
        WriteDirection();
        double generated = context.Engine.DirectionProducts.GD;
        double ahead = ValueAt(1) - own;
        return Math.Abs(ahead - generated) > 0.05 * Math.Abs(ahead) && IsSmooth(own, ahead)
            ? Describe("slope along a test direction", generated / RelativeStep, ahead / RelativeStep, AdviceOnSlope)
            : null;
    }

    /// <summary>Whether both sides and two lengths agree on the change over one step: so not at a kink, nor in noise.</summary>
    private bool IsSmooth(double own, double ahead)
    {
        bool Agrees(double other) => Math.Abs(other - ahead) <= 1e-3 * Math.Abs(ahead);
        return Math.Abs(ahead) > 1e-11 * Math.Abs(own)
            && Agrees(own - ValueAt(-1))
            && Agrees((ValueAt(0.13) - own) / 0.13);
    }

    private double ValueAt(double step)
    {
        try
        {
            return context.Engine.UserValue(step);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // The solve might never have gone there.
            return double.NaN;
        }
    }

    private void WriteDirection()
    {
        double* x = context.Engine.X;
        for (int i = 0; i < context.Variables.Length; i++)
        {
            double move = RelativeStep * context.Variables.JitterAt(i) * (x[i] == 0 ? 1 : Math.Abs(x[i]));
            bool hasRoom =
                context.Variables.Box.Reflect(x[i], move, i) == move
                && context.Variables.Box.Reflect(x[i], -move, i) == -move;
            context.Engine.D[i] = hasRoom ? move : 0;
        }

        context.Engine.MeasureDirection();
    }
}
