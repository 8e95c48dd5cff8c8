using HpcCG.Arguments;

namespace HpcCG;

/// <summary>Shrinks the step by a fixed ratio until the value has fallen enough. Its trials compute no gradient.</summary>
/// <param name="rho">The ratio of each step to the one before.</param>
public abstract class BacktrackingSearch(double rho) : LineSearch
{
    private const int MostTrials = 2000;

    /// <summary>The ratio of each step to the one before.</summary>
    public double Rho { get; } = Require.Between(rho, 0, 1);

    /// <inheritdoc/>
    public override FirstStep DefaultFirstStep => FirstStep.Unit;

    /// <inheritdoc/>
    public sealed override double Search(Line line, double firstStep)
    {
        ArgumentNullException.ThrowIfNull(line);
        double step = firstStep;
        for (int trials = 0; trials < MostTrials && step > 0 && !line.MustStop; trials++, step *= Rho)
        {
            double value = line.ValueAt(step);

            // The gradient is needed next in any case, and may be what is not finite.
            if (value <= line.Origin.Value - RequiredFall(line, step) && !double.IsNaN(line.At(step).Value))
            {
                return step;
            }

            // A step too short to change the value is too short to lower it.
            if (value == line.Origin.Value && -step * line.Origin.Slope <= line.ValueNoise)
            {
                break;
            }
        }

        return double.NaN;
    }

    /// <summary>How far the value must fall for the step to be accepted.</summary>
    protected abstract double RequiredFall(Line line, double step);
}

/// <summary>Armijo's rule: f must fall by c1 alpha |g.d|.</summary>
/// <param name="c1">The fraction of the promised fall that is required.</param>
/// <param name="rho">The ratio of each step to the one before.</param>
public sealed class ArmijoSearch(double c1 = 1e-4, double rho = 0.5) : BacktrackingSearch(rho)
{
    /// <summary>The constant of the decrease condition.</summary>
    public double C1 { get; } = Require.Between(c1, 0, 1);

    /// <inheritdoc/>
    protected override double RequiredFall(Line line, double step) => -C1 * step * line.Origin.Slope;
}

/// <summary>Armijo's rule as Latif and Al-Baali (2022) print it in Algorithm 2.1: f must fall by c1 alpha g.g. That cannot always be met.</summary>
/// <param name="c1">Their sigma 0.</param>
/// <param name="rho">The ratio of each step to the one before, which they leave open.</param>
public sealed class GradientArmijoSearch(double c1 = 0.01, double rho = 0.5) : BacktrackingSearch(rho)
{
    /// <summary>The constant of the decrease condition.</summary>
    public double C1 { get; } = Require.Between(c1, 0, 1);

    /// <inheritdoc/>
    protected override double RequiredFall(Line line, double step) => C1 * step * line.GradientNormSquared;
}

/// <summary>The rule of Grippo and Lucidi (1997): f must fall by delta alpha^2 d.d.</summary>
/// <param name="rho">The ratio of each step to the one before.</param>
/// <param name="delta">The weight of the squared distance.</param>
public sealed class GrippoLucidiSearch(double rho = 0.25, double delta = 3e-5) : BacktrackingSearch(rho)
{
    /// <summary>The weight of the squared distance.</summary>
    public double Delta { get; } = Require.Above(delta, 0);

    /// <inheritdoc/>
    protected override double RequiredFall(Line line, double step) => Delta * step * step * line.DirectionNormSquared;
}
