using HpcCG.Evaluation;

namespace HpcCG.Accuracy;

/// <summary>
/// Evaluates points around the current one, along a direction that the caller writes in place, and within the budget.
/// When a method here finds a better point, that point is the line's last trial.
/// </summary>
internal sealed unsafe class Prober(SolveContext context, SolverLine line)
{
    private const int MostSteps = 30;

    private double noise;
    private double largestGradient;
    private double* unprojected;

    private int ownEvaluations;
    private int evaluationsAtBegin;

    public SolveContext Context => context;

    public Engine Engine => context.Engine;

    public ObjectiveSlot Objective => context.Objective;

    public Variables Variables => context.Variables;

    public Workspace Memory => context.Memory;

    public double Value { get; private set; }

    public double* X { get; private set; }

    public bool IsStationary => largestGradient == 0;

    public bool HasSmallGradient => largestGradient <= Tolerances.SmallGradient;

    public bool MustStop => line.MustStop;

    /// <summary>The direction, which the caller writes.</summary>
    public Span<double> D => new(Engine.D, Variables.Length);

    /// <summary>The evaluations of the solve that were the method's, and no test's.</summary>
    public int MethodEvaluations => evaluationsAtBegin - ownEvaluations;

    /// <summary>The gradient without the zeros that bounds put in it. </summary>
    public double* UnprojectedGradient => Variables.IsBounded ? unprojected : Engine.G;

    public void Reset()
    {
        unprojected = null;
        ownEvaluations = 0;
    }

    /// <summary>Takes the current point. Evaluations count as the test's own until the scope ends.</summary>
    public Scope Begin(double value, double largestGradient, double noise)
    {
        evaluationsAtBegin = line.Evaluations;

        Engine.MoveToAcceptedPoint();
        X = Engine.X;
        Value = value;
        this.largestGradient = largestGradient;
        this.noise = noise;
        if (Variables.IsBounded)
        {
            TakeUnprojectedGradient();
        }

        return new Scope(this);
    }

    /// <summary>How an element of the gradient changed, in the last probe.</summary>
    public double Change(int i) => Engine.Previous[i] - Engine.G[i];

    /// <summary>Whether a bound blocks the variable's way downhill.</summary>
    public bool IsHeld(int i) => Engine.IsHeld(i);

    /// <summary>Whether it is held with a force that counts, and does not only rest there. </summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsPressed(int i) => IsHeld(i) && (Variables.Box.Lower[i] == Variables.Box.Upper[i] || IsForceFelt(i));

    /// <summary>Takes the unprojected gradient at x + d.</summary>
    public bool ProbeUnprojected() =>
        TryCount()
        && double.IsFinite(
            Variables.IsBounded
                ? Variables.Ranks.Sum(Engine.TakeUnprojectedGradient(Engine.Previous, alpha: 1))
                : Engine.Evaluate(1, out _)
        );

    /// <summary>Multiplies d by the generated Hessian, unless a limit is reached.</summary>
    public bool TryMultiply(double* product)
    {
        if (line.CanGoOn())
        {
            context.Curvature.Multiply(product);
        }

        return !MustStop;
    }

    /// <summary>Takes the gradient at x + d, and tells whether it is finite.</summary>
    public bool Probe()
    {
        if (largestGradient == 0 && Objective.IsGenerated)
        {
            // The solve is already at a stationary point, so this is a curvature pass and not a trial.
            return line.CanGoOn()
                && double.IsFinite(Engine.Evaluate(1, out Vectors.GradientProducts products))
                && double.IsFinite(products.Largest + products.GD);
        }

        StartLine();
        bool isFinite = !double.IsNaN(line.Evaluate(1).Value);
        line.Forget();
        return isFinite;
    }

    /// <summary>Whether x + d is lower; or as low within rounding, with a much smaller gradient.</summary>
    public bool TryStep()
    {
        StartLine();
        double value = line.Evaluate(1).Value;
        return IsLower(value) || (IsLevel(value) && line.Last.Products.Largest < 0.5 * largestGradient);
    }

    /// <summary>Whether x + d is no higher, within rounding.</summary>
    public bool TryLevelStep()
    {
        StartLine();
        return IsLevel(line.Evaluate(1).Value);
    }

    /// <summary>Looks for a lower point at x + d, and then ever nearer.</summary>
    public bool TryBacktracking()
    {
        bool isFound = TryStep();
        for (double step = 0.25; !isFound && step > 1e-4 && !MustStop; step /= 4)
        {
            isFound = IsLower(line.Evaluate(step).Value);
        }

        return isFound;
    }

    /// <summary>Looks for a lower point ever farther along d, and then against it.</summary>
    public bool TryBothWays()
    {
        if (Scan(k => Math.ScaleB(1, 2 * k)))
        {
            return true;
        }

        foreach (ref double element in D)
        {
            element = -element;
        }

        return Scan(k => Math.ScaleB(1, 2 * k));
    }

    /// <summary>Looks for a lower point ever closer to x + d, quartering what is left of the way each time.</summary>
    public bool TryApproaching() => Scan(k => 1 - Math.ScaleB(1, -2 * (k + 1)), crossesRidges: true);

    private bool IsLower(double value) => value < Value - noise;

    private bool IsLevel(double value) => value <= Math.Min(Value + noise, line.Ceiling);

    private bool IsForceFelt(int i) =>
        Math.Abs(unprojected[i]) * Math.Max(Math.Abs(X[i]), 1)
        > Tolerances.NoEffect * Math.Abs(Value) / Variables.Dimension;

    /// <summary>At a stationary point a generated gradient is a curvature pass, and not a trial.</summary>
    private bool TryCount() => IsStationary && Objective.IsGenerated ? line.CanGoOn() : line.TryCountEvaluation();

    /// <summary>It differs from the gradient only where a bound holds a variable that it does not fix.</summary>
    private void TakeUnprojectedGradient()
    {
        unprojected = unprojected is null ? Memory.Lend() : unprojected;
        bool differs = false;
        for (int i = 0; i < Variables.Length; i++)
        {
            differs |= IsHeld(i) && Variables.Box.Lower[i] != Variables.Box.Upper[i];
            unprojected[i] = Engine.G[i];
        }

        if (Variables.Ranks.Any(differs) && (Objective.IsGenerated ? line.CanGoOn() : line.TryCountEvaluation()))
        {
            Engine.TakeUnprojectedGradient(unprojected);
        }
    }

    /// <summary>Goes on over level ground and downhill, until f rises; or until it rises from a lower point.</summary>
    private bool Scan(Func<int, double> stepNumber, bool crossesRidges = false)
    {
        StartLine();
        double lowest = Value;
        double best = 0;
        for (int k = 0; k < MostSteps && !MustStop; k++)
        {
            double value = line.EvaluateValue(stepNumber(k));
            if (value < lowest - noise)
            {
                lowest = value;
                best = stepNumber(k);
            }
            else if (best > 0 || !(crossesRidges || value <= lowest + noise))
            {
                break;
            }
        }

        return best > 0 && IsLower(line.Evaluate(best).Value);
    }

    private void StartLine()
    {
        Engine.MeasureDirection();
        line.Begin(Value, gradientNormSquared: 1, noise);
    }

    private void End() => ownEvaluations += line.Evaluations - evaluationsAtBegin;

    public readonly ref struct Scope(Prober prober)
    {
        public void Dispose() => prober.End();
    }
}
