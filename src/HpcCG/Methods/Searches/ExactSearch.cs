using HpcCG.Arguments;
using HpcCG.Searches;

namespace HpcCG;

/// <summary>Finds a minimum along the line, to a tolerance on its slope or as nearly as rounding allows.</summary>
/// <param name="tolerance">The fraction of the first slope that counts as flat.</param>
public sealed class ExactSearch(double tolerance = 1e-10) : LineSearch
{
    private const int MostTrialsWithoutGain = 6;

    /// <summary>The fraction of the first slope that counts as flat.</summary>
    public double Tolerance { get; } = Require.Between(tolerance, 0, 1);

    /// <inheritdoc/>
    public override double Search(Line line, double firstStep)
    {
        ArgumentNullException.ThrowIfNull(line);
        LinePoint origin = line.Origin;
        double step = firstStep;
        int idleTrials = 0;
        LinePoint flattest = origin;
        Bracket bracket = new Bracket(origin, line.ValueNoise);
        for (
            int trials = 0;
            trials < Bracket.MostTrials && !bracket.HasCollapsed && !line.MustStop && step > 0;
            trials++
        )
        {
            LinePoint trial = line.At(step);
            bool isLowEnough = trial.Value <= Math.Min(line.Ceiling, flattest.Value + line.ValueNoise);
            bool isBetter =
                isLowEnough
                && (Math.Abs(trial.Slope) < Math.Abs(flattest.Slope) || trial.Value < flattest.Value - line.ValueNoise);
            (flattest, idleTrials) = isBetter ? (trial, 0) : (flattest, idleTrials + 1);
            double remaining = Math.Abs(flattest.Slope / origin.Slope);
            if (remaining <= Tolerance || (remaining < 1e-3 && idleTrials >= MostTrialsWithoutGain))
            {
                break;
            }

            step = bracket.Narrow(trial, trial.Value <= origin.Value + line.ValueNoise);
        }

        return Math.Abs(flattest.Slope) < -0.5 * origin.Slope ? flattest.Step : double.NaN;
    }
}
