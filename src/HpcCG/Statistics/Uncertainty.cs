using System.Text.Json.Serialization;
using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.Parameters;
using HpcCG.Statistics;

namespace HpcCG;

/// <summary>How well the data determine the parameters of a fit. One that they do not, or that is on a bound, gets NaN.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public partial class Uncertainty
{
    private protected const double UsualLevel = 0.95;

    /// <summary>For System.Text.Json. Make one with <c>FromLeastSquares</c> or the like.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Uncertainty() { }

    /// <summary>The kind of estimate, such as "Least squares".</summary>
    public string Basis { get; init; } = "";

    /// <summary>The names of the parameters, or else x[0], x[1] and so on.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>The fitted parameters.</summary>
    public double[] Estimates { get; init; } = [];

    /// <summary>The objective's value there.</summary>
    public double Value { get; init; }

    /// <summary>The observations less the parameters that they determine. Null where the size of the noise was not estimated from them.</summary>
    public long? DegreesOfFreedom { get; init; }

    /// <summary>The root of each parameter's variance.</summary>
    public double[] StandardErrors { get; init; } = [];

    /// <summary>The covariance of the parameters.</summary>
    [JsonConverter(typeof(MatrixJsonConverter))]
    public double[,] Covariance { get; init; } = new double[0, 0];

    /// <summary>The correlation of each pair of parameters.</summary>
    [JsonConverter(typeof(MatrixJsonConverter))]
    public double[,] Correlation { get; init; } = new double[0, 0];

    /// <summary>The parameters that can change, alone or with others, and leave the fit no worse.</summary>
    public IReadOnlyList<int> Undetermined { get; init; } = [];

    /// <summary>The parameters that lie on a bound, or that the active constraints leave no room. The others' figures take these as fixed.</summary>
    public IReadOnlyList<int> OnBound { get; init; } = [];

    /// <summary>Those of <see cref="OnBound"/> that could never move: by name, by equal bounds or by equations.</summary>
    public IReadOnlyList<int> Fixed { get; init; } = [];

    /// <summary>The constraints that hold with equality, by the order of the calls. The parameters are taken to vary only along them.</summary>
    public IReadOnlyList<int> ActiveConstraints { get; init; } = [];

    /// <summary>Whether the point is a minimum, and every parameter that is not fixed has a standard error.</summary>
    public bool IsReliable { get; init; }

    /// <summary>What to beware of, in words.</summary>
    public string Message { get; init; } = "";

    /// <summary>A parameter's estimate, give or take a multiple of its standard error.</summary>
    /// <param name="parameter">Its index.</param>
    /// <param name="level">The confidence. The multiple is Student's t where there are <see cref="DegreesOfFreedom"/>, and else the normal distribution's.</param>
    public ConfidenceInterval Interval(int parameter, double level = UsualLevel)
    {
        Require.InRange(parameter, 0, Estimates.Length - 1);
        return Around((Estimates[parameter], StandardErrors[parameter]), level, noise: 0);
    }

    /// <summary>The same for a parameter by its name.</summary>
    public ConfidenceInterval Interval(string parameter, double level = UsualLevel) =>
        Interval(ParameterNames.IndexOf(Names, parameter, nameof(parameter)), level);

    /// <summary>The standard error of a function of the parameters, such as a prediction, by the delta method.</summary>
    /// <returns>NaN if it depends on a parameter that has none. One on a bound counts as a constant.</returns>
    public double StandardErrorOf(IObjective quantity) => DeltaMethod.Of(this, Require.NotNull(quantity)).StandardError;

    /// <inheritdoc cref="StandardErrorOf(IObjective)"/>
    public double StandardErrorOf(Func<double[], double> quantity) =>
        DeltaMethod.Of(this, Require.NotNull(quantity)).StandardError;

    /// <summary>The value of a function of the parameters, with its standard error and interval.</summary>
    /// <param name="quantity">The function, such as the model at a new time.</param>
    /// <param name="level">The confidence.</param>
    /// <param name="noise">The standard deviation of one observation. With it, the interval is for a new observation, and not for the curve.</param>
    public ConfidenceInterval IntervalOf(IObjective quantity, double level = UsualLevel, double noise = 0) =>
        Around(DeltaMethod.Of(this, Require.NotNull(quantity)), level, noise);

    /// <inheritdoc cref="IntervalOf(IObjective, double, double)"/>
    public ConfidenceInterval IntervalOf(
        Func<double[], double> quantity,
        double level = UsualLevel,
        double noise = 0
    ) => Around(DeltaMethod.Of(this, Require.NotNull(quantity)), level, noise);

    /// <summary>A table of the parameters with their errors and intervals, their strongest correlations, and the message.</summary>
    /// <param name="level">The confidence of the intervals.</param>
    public string Report(double level = UsualLevel) => FitReport.Write(this, Require.Between(level, 0, 1));

    /// <summary>The <see cref="Report"/>, with 95% intervals.</summary>
    public override string ToString() => Report();

    private ConfidenceInterval Around((double Value, double StandardError) estimate, double level, double noise)
    {
        double error = double.Hypot(estimate.StandardError, Require.NotNegative(noise));
        double reach = error * StudentT.HalfWidth(Require.Between(level, 0, 1), DegreesOfFreedom);
        return new(estimate.Value, error, estimate.Value - reach, estimate.Value + reach, level);
    }
}
