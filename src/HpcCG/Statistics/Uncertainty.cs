using HpcCG.Arguments;
using HpcCG.Statistics;

namespace HpcCG;

/// <summary>How well the data determine the parameters of a fit. One that they do not, or that is on a bound, gets NaN.</summary>
public sealed class Uncertainty
{
    private const double ExactPrecision = 1e-14;
    private const double PrecisionOfDifferences = 1e-9;

    /// <summary>A minimum that lies farther than this many standard errors away has not been reached.</summary>
    private const double FarthestMinimum = 0.1;

    private readonly bool isMinimum;

    private Uncertainty(Curvature at, double[,] matrix, double precision, Func<int, double> scaleForRank)
    {
        int size = matrix.GetLength(0);
        OnBound = [.. Enumerable.Range(0, size).Where(at.IsOnBound)];
        int[] free = [.. Enumerable.Range(0, size).Except(OnBound)];
        Information information = new(matrix, free, precision);
        Undetermined = information.Undetermined;
        Covariance = information.Inverse(size);
        double scale = scaleForRank(information.Rank);
        double[] slopes = at.Slopes.ToArray();
        double fall = free.Sum(i => free.Sum(j => slopes[i] * Covariance[i, j] * slopes[j]));
        isMinimum = !information.IsIndefinite && (fall <= FarthestMinimum * FarthestMinimum * scale || fall < 1e-20);

        bool[] isKnown = [.. Enumerable.Range(0, size).Select(i => !OnBound.Contains(i) && !Undetermined.Contains(i))];
        StandardErrors = [.. isKnown.Select((known, i) => known ? Math.Sqrt(scale * Covariance[i, i]) : double.NaN)];
        double[,] inverse = Covariance;
        Correlation = Fill(
            isKnown,
            (i, j) => i == j ? 1 : inverse[i, j] / Math.Sqrt(inverse[i, i]) / Math.Sqrt(inverse[j, j])
        );
        Covariance = Fill(isKnown, (i, j) => scale * inverse[i, j]);
    }

    /// <summary>The covariance of the parameters.</summary>
    public double[,] Covariance { get; }

    /// <summary>The root of each parameter's variance.</summary>
    public double[] StandardErrors { get; }

    /// <summary>The correlation of each pair of parameters.</summary>
    public double[,] Correlation { get; }

    /// <summary>The parameters that can change, alone or with others, and leave the fit no worse.</summary>
    public IReadOnlyList<int> Undetermined { get; }

    /// <summary>The parameters that lie on a bound. The others' figures take these as fixed.</summary>
    public IReadOnlyList<int> OnBound { get; }

    /// <summary>Whether the point is a minimum, and every parameter has a standard error.</summary>
    public bool IsReliable => isMinimum && Undetermined.Count == 0 && OnBound.Count == 0;

    /// <summary>What to beware of, in words.</summary>
    public string Message =>
        IsReliable
            ? "The data determine every parameter."
            : string.Concat(
                    isMinimum ? "" : "This point is not a minimum, so these figures mean little: minimise first. ",
                    Undetermined.Count == 0 ? "" : $"The data do not determine {Names(Undetermined)}. ",
                    OnBound.Count == 0 ? "" : $"On a bound, and so with no standard error: {Names(OnBound)}."
                )
                .TrimEnd();

    /// <summary>From the inverse of the Hessian.</summary>
    /// <param name="negativeLogLikelihood">The objective that was minimised: a sum over the observations, and not a mean.</param>
    /// <param name="x">Its minimum.</param>
    /// <param name="options">The options of the solve, if it had bounds.</param>
    /// <exception cref="ArgumentException">f is not finite at x, or x is outside the bounds.</exception>
    public static Uncertainty FromLikelihood(
        IObjective negativeLogLikelihood,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    )
    {
        Curvature at = new(negativeLogLikelihood, x, options);
        double[,] hessian = at.Hessian();
        return new Uncertainty(at, hessian, PrecisionOf(at), _ => 1);
    }

    /// <inheritdoc cref="FromLikelihood(IObjective, ReadOnlySpan{double}, MinimizeOptions)"/>
    public static Uncertainty FromLikelihood(
        GradientFunction negativeLogLikelihood,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    ) => FromLikelihood(new FunctionObjective(negativeLogLikelihood), x, options);

    /// <summary>
    /// From J'J and the variance of the residuals. Where the residuals cannot be seen, as in a hand-written gradient,
    /// half the Hessian stands in for J'J.
    /// </summary>
    /// <param name="sumOfSquares">The objective that was minimised. A constant factor makes no difference.</param>
    /// <param name="x">Its minimum.</param>
    /// <param name="observations">The number of residuals, which must exceed the number of free parameters.</param>
    /// <param name="options">The options of the solve, if it had bounds.</param>
    /// <exception cref="ArgumentException">f is negative or not finite at x, or there are too few observations.</exception>
    public static Uncertainty FromLeastSquares(
        IObjective sumOfSquares,
        ReadOnlySpan<double> x,
        int observations,
        MinimizeOptions? options = null
    ) => FromResiduals(sumOfSquares, x, observations, options);

    /// <inheritdoc cref="FromLeastSquares(IObjective, ReadOnlySpan{double}, int, MinimizeOptions)"/>
    public static Uncertainty FromLeastSquares(
        GradientFunction sumOfSquares,
        ReadOnlySpan<double> x,
        int observations,
        MinimizeOptions? options = null
    ) => FromLeastSquares(new FunctionObjective(sumOfSquares), x, observations, options);

    /// <inheritdoc cref="Message"/>
    public override string ToString() => Message;

    /// <summary>The ranks of a cluster may have more observations between them than an int can count.</summary>
    internal static Uncertainty FromResiduals(
        IObjective sumOfSquares,
        ReadOnlySpan<double> x,
        long observations,
        MinimizeOptions? options
    )
    {
        Curvature at = new(sumOfSquares, x, options);
        int free = x.Length - Enumerable.Range(0, x.Length).Count(at.IsOnBound);
        Require.InRange(int.CreateSaturating(observations), free + 1, int.MaxValue, nameof(observations));
        Require.That(at.Value >= 0, at.Value, nameof(sumOfSquares), "zero or more at x");
        double[,]? gaussNewton = at.GaussNewton();
        double[,] matrix = gaussNewton ?? at.Hessian();
        double precision = gaussNewton is null ? PrecisionOf(at) : ExactPrecision;
        return new Uncertainty(at, matrix, precision, rank => 2 * at.Value / (observations - rank));
    }

    /// <summary>Even an exact Hessian is taken a little way from the minimum, which bends a flat direction.</summary>
    private static double PrecisionOf(Curvature at) =>
        at.IsExact ? 1e-10
        : at.HasApproximateGradient ? 1e-6
        : PrecisionOfDifferences;

    private static double[,] Fill(bool[] isKnown, Func<int, int, double> element)
    {
        double[,] matrix = new double[isKnown.Length, isKnown.Length];
        for (int k = 0; k < matrix.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, isKnown.Length);
            matrix[i, j] = isKnown[i] && isKnown[j] ? element(i, j) : double.NaN;
        }

        return matrix;
    }

    private static string Names(IEnumerable<int> parameters) =>
        string.Join(", ", parameters.Select(i => Require.Text($"x[{i}]")));
}
