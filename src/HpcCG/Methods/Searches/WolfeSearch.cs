using HpcCG.Arguments;
using HpcCG.Searches;

namespace HpcCG;

/// <summary>Finds a step that meets Wolfe's conditions: enough decrease, and a slope that has flattened enough.</summary>
public sealed class WolfeSearch : LineSearch
{
    // Conjugacy needs a step near the minimum, which a guess is not even when it meets the conditions.
    private const double CurvatureForGuess = 0.01;
    private const int TrialsBeforeSuspectingKink = 3;

    /// <summary>Chooses the conditions.</summary>
    /// <param name="c1">The value must fall by this fraction of what the first slope promises.</param>
    /// <param name="c2">The slope must flatten to this fraction of the first.</param>
    /// <param name="strong">Whether an uphill slope must be as flat too.</param>
    /// <param name="approximate">
    /// Whether to judge the decrease by the slopes once the values differ only by rounding (Hager and Zhang, 2005).
    /// </param>
    /// <exception cref="ArgumentException">The constants do not satisfy 0 &lt; c1 &lt; c2 &lt; 1.</exception>
    public WolfeSearch(double c1 = 1e-4, double c2 = 0.4, bool strong = true, bool approximate = true)
    {
        C2 = Require.Between(c2, 0, 1);
        Strong = strong;
        Approximate = approximate;
        C1 = c1 > 0 && c1 < c2 ? c1 : Require.That(false, c1, nameof(c1), Require.Text($"above 0 and below c2 = {c2}"));
    }

    /// <summary>The constant of the decrease condition.</summary>
    public double C1 { get; }

    /// <summary>The constant of the curvature condition.</summary>
    public double C2 { get; }

    /// <summary>Whether the curvature condition is the strong one.</summary>
    public bool Strong { get; }

    /// <summary>Whether the approximate conditions are accepted too.</summary>
    public bool Approximate { get; }

    /// <inheritdoc/>
    [MethodImpl(AggressiveOptimization)]
    public override double Search(Line line, double firstStep)
    {
        ArgumentNullException.ThrowIfNull(line);
        LinePoint origin = line.Origin;
        double noise = Approximate ? line.ValueNoise : 0;
        Bracket bracket = new(origin, line.ValueNoise);
        double step = firstStep;
        double lowest = origin.Value;
        for (
            int trials = 0;
            trials < Bracket.MostTrials && !bracket.HasCollapsed && !line.MustStop && step > 0;
            trials++
        )
        {
            LinePoint trial = line.At(step);
            bool decreases = trial.Value <= origin.Value + (C1 * step * origin.Slope);
            bool isLevel = Approximate && Math.Abs(trial.Value - origin.Value) <= noise && trial.Value <= line.Ceiling;
            bool isRefining = trials == 0 && line.IsFirstStepGuess;
            double flat = -origin.Slope * (isRefining ? Math.Min(C2, CurvatureForGuess) : C2);
            bool mayRise = !isRefining && (!Strong || (line.HasKinks && trials >= TrialsBeforeSuspectingKink));
            if (
                trial.Slope >= -flat
                && (trial.Slope <= flat || mayRise)
                && trial.Value <= lowest + line.ValueNoise
                && (decreases || (isLevel && trial.Slope <= ((2 * C1) - 1) * origin.Slope))
            )
            {
                return step;
            }

            if (step == line.LongestStep && decreases && trial.Slope < 0 && trial.Value < lowest)
            {
                return step;
            }

            lowest = decreases ? Math.Min(lowest, trial.Value) : lowest;
            double next = bracket.Narrow(trial, decreases || isLevel);
            step = step < line.LongestStep ? Math.Min(next, line.LongestStep) : next;
        }

        return double.NaN;
    }
}
