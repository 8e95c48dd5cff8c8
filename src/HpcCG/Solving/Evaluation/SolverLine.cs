using HpcCG.Results;
using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>The line that a solve hands to its search. It keeps the budget, and remembers what the trials showed.</summary>
internal sealed class SolverLine(SolveContext context) : Line
{
    private const double UnboundedValue = 1e100;
    private const double UnboundedDistance = 1e60;

    /// <summary>As a fraction of the step. A smooth slope changes by about as small a fraction across it.</summary>
    private const double KinkWidth = 1e-6;
    private const int MostIgnoredStops = 100_000;

    private Budget budget;
    private double floor;
    private double lastStep;
    private int ignoredStops;
    private bool isLent;
    private bool lacksGradient;

    /// <summary>The farthest trial that sloped down, and the nearest that sloped up.</summary>
    private (LinePoint Down, LinePoint Up) turn;

    public int Evaluations
    {
        get => budget.Evaluations;
        set => budget.Evaluations = value;
    }

    /// <summary>The evaluations at which no gradient was taken.</summary>
    public int ValuesAlone { get; private set; }

    /// <summary>Why the solve must end, or <see cref="MinimizeStatus.Running"/>.</summary>
    public MinimizeStatus Stop { get; private set; }

    /// <summary>The trial whose gradient the engine holds.</summary>
    public Trial Last { get; private set; }

    /// <summary>The lowest trial with a gradient, or the origin.</summary>
    public Trial Lowest { get; private set; }

    public double StartValue { get; private set; }

    public Cause Cause { get; private set; }

    /// <summary>The most that a trial's value has strayed from what its slope and the origin's foretold, where those two were alike.</summary>
    public double Scatter { get; private set; }

    /// <summary>Whether the trials closed in on a point where the slope leaps from down to up, and that is lower by more than rounding.</summary>
    public bool HasMetKink =>
        turn.Down.Value < Origin.Value - ValueNoise
        && turn.Up.Step - turn.Down.Step <= KinkWidth * turn.Down.Step
        && turn.Up.Slope - turn.Down.Slope >= -0.5 * Origin.Slope;

    public override bool MustStop => Stop != MinimizeStatus.Running;

    public void BeginSolve(Budget fresh, double startValue)
    {
        budget = fresh with { Evaluations = 1 };
        Stop = MinimizeStatus.Running;
        Ceiling = StartValue = startValue;
        BeginHistory();
        Cause = Cause.None;
        floor = -UnboundedValue * Math.Max(1, Math.Abs(startValue));
        HasKinks = context.Variables.IsBounded;
        ignoredStops = 0;
        ValuesAlone = 0;
        Forget();
    }

    public void Begin(double value, double gradientNormSquared, double noise)
    {
        Origin = new(0, value, context.Engine.DirectionProducts.GD);
        DirectionNormSquared = context.Engine.DirectionProducts.DD;
        GradientNormSquared = gradientNormSquared;
        ValueNoise = noise;
        Cause = Cause.None;
        Lowest = new Trial(Origin, default);
        Last = default;
        lastStep = 0;
        Scatter = 0;
        turn = (Origin, new LinePoint(double.PositiveInfinity, 0, 0));
    }

    /// <summary>Lets searches end past a kink. BFGS then follows the floor of a sharp valley (Lewis and Overton, 2013).</summary>
    public void ExpectKinks() => HasKinks = true;

    /// <summary>Drops the trials, once the point has moved.</summary>
    public void Forget() => Lowest = default;

    /// <summary>Counts an evaluation that is not on a line, if the budget allows it.</summary>
    public bool TryCountEvaluation() => TryCount(1);

    public bool CanGoOn() => (Stop = MustStop ? Stop : budget.Check()) == MinimizeStatus.Running;

    /// <summary>Runs a search, which may use this line only until it returns: afterwards the vectors may be another solve's.</summary>
    public double Lend(LineSearch search, double firstStep)
    {
        isLent = true;
        try
        {
            return search.Search(this, firstStep);
        }
        finally
        {
            isLent = false;
        }
    }

    public override LinePoint At(double step) => isLent ? Evaluate(step) : throw KeptTooLong();

    public override double ValueAt(double step) => isLent ? EvaluateValue(step) : throw KeptTooLong();

    /// <summary>The gradient at a point whose value has just been counted is not counted again.</summary>
    public LinePoint Evaluate(double step) =>
        step > 0 && step == Last.Point.Step ? Last.Point
        : (step > 0 && step == lastStep) || TryCount(step) ? EvaluateGradient(step)
        : new(step, double.NaN, double.NaN);

    public double EvaluateValue(double step)
    {
        if (!context.Objective.HasValueAlone)
        {
            return Evaluate(step).Value;
        }

        if (!TryCount(step))
        {
            return double.NaN;
        }

        ValuesAlone++;
        lacksGradient = true;
        double value = context.Engine.EvaluateValue(step);
        Stop = value == double.NegativeInfinity ? MinimizeStatus.Unbounded : Stop;
        return value;
    }

    private static InvalidOperationException KeptTooLong() =>
        new("A Line can be used only inside the call to Search that received it.");

    [MethodImpl(AggressiveOptimization)]
    private LinePoint EvaluateGradient(double step)
    {
        Last = default;
        ValuesAlone -= lacksGradient ? 1 : 0;
        lacksGradient = false;
        double value = context.Engine.Evaluate(step, out GradientProducts products);
        bool isFinite =
            double.IsFinite(value)
            && !double.IsNaN(products.GG)
            && double.IsFinite(products.Largest)
            && double.IsFinite(products.GD);
        LinePoint point = isFinite ? new(step, value, products.GD) : new(step, double.NaN, double.NaN);
        Last = new Trial(point, products);
        turn.Down = point.Slope < 0 && step > turn.Down.Step && step < turn.Up.Step ? point : turn.Down;
        turn.Up = point.Slope > 0 && step < turn.Up.Step && step > turn.Down.Step ? point : turn.Up;
        if (IsStraight(point))
        {
            Scatter = Math.Max(Scatter, Math.Abs(value - Origin.Value - (step * (Origin.Slope + point.Slope) / 2)));
        }

        if (point.Value < Lowest.Point.Value)
        {
            Lowest = Last;
        }

        Stop = value < floor || (IsStillFalling(point) && IsFarAway(step)) ? MinimizeStatus.Unbounded : Stop;
        Cause =
            Disagrees(point) || Cause == Cause.GradientDisagrees ? Cause.GradientDisagrees
            : isFinite ? Cause
            : Cause.DomainEdge;
        return point;
    }

    private bool IsStraight(LinePoint point) => Math.Abs(point.Slope - Origin.Slope) < -0.1 * Origin.Slope;

    /// <summary>A fall that is lost beside the start's value is that of a minimum at infinity, as of exp(-x).</summary>
    private bool IsStillFalling(LinePoint point) =>
        point.Slope < 0 && point.Value < Origin.Value - (Tolerances.Rounding * Math.Abs(StartValue));

    private bool IsFarAway(double step) =>
        step * Math.Sqrt(DirectionNormSquared) > UnboundedDistance * Math.Max(1, context.Variables.StartSize);

    /// <summary>Whether the value rose, by more than rounding, about as far as two like slopes say that it should have fallen.</summary>
    private bool Disagrees(LinePoint point)
    {
        double rise = point.Value - Origin.Value;
        double promisedFall = -point.Step * Origin.Slope;
        return IsStraight(point)
            && rise
                > Math.Max(
                    Tolerances.ClearOfNoise * ValueNoise,
                    Tolerances.DistrustedValueNoise * Math.Abs(Origin.Value)
                )
            && rise / promisedFall is > 1e-6 and < 1e6;
    }

    private bool TryCount(double step)
    {
        if (!(step > 0 && double.IsFinite(step)) || !CanGoOn())
        {
            return ++ignoredStops < MostIgnoredStops
                ? false
                : throw new InvalidOperationException(
                    "The line search must stop when Line.MustStop is true, and must ask for positive finite steps."
                );
        }

        budget.Evaluations = budget.Evaluations + 1;
        lastStep = step;
        lacksGradient = false;
        return true;
    }
}

/// <summary>A point on the line, with the products of its gradient.</summary>
internal readonly record struct Trial(LinePoint Point, GradientProducts Products);
