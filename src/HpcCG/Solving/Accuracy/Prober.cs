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

    public void Begin(double value, double largestGradient, double noise)
    {
        Engine.MoveToAcceptedPoint();
        X = Engine.X;
        Value = value;
        this.largestGradient = largestGradient;
        this.noise = noise;
    }

    /// <summary>How an element of the gradient changed, in the last probe.</summary>
    public double Change(int i) => Engine.Previous[i] - Engine.G[i];

    /// <summary>Whether a bound blocks the variable's way downhill.</summary>
    public bool IsHeld(int i) => Engine.IsHeld(i);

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
        return IsLower(value)
            || (value <= Math.Min(Value + noise, line.Ceiling) && line.Last.Products.Largest < 0.5 * largestGradient);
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
    public bool TryApproaching() => Scan(k => 1 - Math.ScaleB(1, -2 * (k + 1)));

    private bool IsLower(double value) => value < Value - noise;

    /// <summary>Goes on over level ground and downhill, until f rises.</summary>
    private bool Scan(Func<int, double> stepNumber)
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
            else if (best > 0 || !(value <= lowest + noise))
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
}
