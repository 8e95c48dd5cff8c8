using HpcCG.Arguments;
using HpcCG.Statistics;

namespace HpcCG;

/// <summary>How well the data determine the parameters of a fit. One that they do not, or that is on a bound, gets NaN.</summary>
public sealed class Uncertainty
{
    /// <summary>A minimum that lies farther than this many standard errors away has not been reached.</summary>
    private const double FarthestMinimum = 0.1;

    private const string NoSumOfSquares =
        "The objective is not a sum of squares, nor a root, power or logarithm of one, so least squares gives it no standard errors. A robust loss is such an objective. If it is a negative log-likelihood, use FromLikelihood.";

    private const string StandIn =
        "The residuals could not be seen, so f was taken for a sum of squares or its root, with half the Hessian as a stand-in for JᵀJ. The two differ where the model is curved and the residuals are large.";

    private readonly string[] faults;
    private readonly string[] remarks;

    /// <param name="at">The point.</param>
    /// <param name="fit">Null where there can be no errors.</param>
    /// <param name="options">The options of the solve.</param>
    /// <param name="tangent">If constraints are active, the function that the point and the fit are of.</param>
    private Uncertainty(Curvature at, Fit? fit, MinimizeOptions? options, Tangent? tangent)
    {
        BindingSet? active = tangent?.Active;
        int[] all = [.. Enumerable.Range(0, at.Near.Point.Length)];
        ActiveConstraints = active?.Numbers ?? [];
        OnBound = [.. all.Where(at.IsOnBound).Union(active?.Fixed ?? []).Order()];
        int[] held = [.. all.Where(i => at.IsOnBound(i) && options!.Lower?[i] == options.Upper?[i])];
        int[] equated = active?.FixedByEquations ?? [];
        int[] independent = [.. all.Except(OnBound).Except(active?.Dependent ?? [])];
        int[] rough = FindRough(at, fit, independent);
        int[] free = fit is null ? [] : [.. independent.Except(rough)];
        (int[] undetermined, double[,] inverse, double scale, bool isMinimum) = fit is null
            ? ([], new double[all.Length, all.Length], 0, true)
            : Invert(at, fit, free);

        IEnumerable<int> SourcesOf(int i) => active?.SourcesOf(i).Select(source => source.Variable) ?? [i];
        HashSet<int> known = [.. free.Except(undetermined)];
        bool[] isKnown = [.. all.Select(i => SourcesOf(i).Any() && SourcesOf(i).All(known.Contains))];
        Undetermined = [.. all.Where(i => SourcesOf(i).Any(undetermined.Contains))];
        inverse = tangent?.Extend(inverse) ?? inverse;
        isMinimum &= active?.HasWrongSign != true;
        StandardErrors = [.. isKnown.Select((known, i) => known ? Math.Sqrt(scale * inverse[i, i]) : double.NaN)];
        Correlation = Fill(
            isKnown,
            (i, j) => i == j ? 1 : inverse[i, j] / Math.Sqrt(inverse[i, i]) / Math.Sqrt(inverse[j, j])
        );
        Covariance = Fill(isKnown, (i, j) => scale * inverse[i, j]);
        faults =
        [
            .. Say(fit is null, NoSumOfSquares),
            .. Say(!isMinimum, "This point is not a minimum, so these figures mean little: minimise first."),
            .. Say(Undetermined, names => $"The data do not determine {names}."),
            .. Say(rough, names => $"f has a kink here, or is too noisy, to have a curvature in {names}."),
            .. Say(
                [.. OnBound.Except(held).Except(equated)],
                names => $"On a bound, and so with no standard error: {names}."
            ),
        ];
        remarks =
        [
            .. Say(
                IsReliable,
                held.Length + equated.Length == 0
                    ? "The data determine every parameter."
                    : "The data determine every free parameter."
            ),
            .. Say(held, names => $"Fixed by equal bounds: {names}."),
            .. Say(equated, names => $"Fixed by the constraints: {names}."),
            .. Say(
                active is not null,
                $"These figures take as equations the constraints that are active: {string.Join(", ", ActiveConstraints)}."
            ),
            .. Say(fit is { HasStandIn: true }, StandIn),
        ];
    }

    /// <summary>The covariance of the parameters.</summary>
    public double[,] Covariance { get; }

    /// <summary>The root of each parameter's variance.</summary>
    public double[] StandardErrors { get; }

    /// <summary>The correlation of each pair of parameters.</summary>
    public double[,] Correlation { get; }

    /// <summary>The parameters that can change, alone or with others, and leave the fit no worse.</summary>
    public IReadOnlyList<int> Undetermined { get; }

    /// <summary>The parameters that lie on a bound, or that the active constraints leave no room. The others' figures take these as fixed.</summary>
    public IReadOnlyList<int> OnBound { get; }

    /// <summary>The constraints that hold with equality, by the order of the calls. The parameters are taken to vary only along them.</summary>
    public IReadOnlyList<int> ActiveConstraints { get; }

    /// <summary>Whether the point is a minimum, and every parameter that is not fixed by equal bounds has a standard error.</summary>
    public bool IsReliable => faults.Length == 0;

    /// <summary>What to beware of, in words.</summary>
    public string Message => string.Join(" ", faults.Concat(remarks));

    /// <summary>From the inverse of the Hessian.</summary>
    /// <param name="negativeLogLikelihood">The objective that was minimised: a sum over the observations, and not a mean.</param>
    /// <param name="x">Its minimum.</param>
    /// <param name="options">The options of the solve, if it had bounds.</param>
    /// <exception cref="ArgumentException">f is not finite at x, or x is outside the bounds or the constraints.</exception>
    public static Uncertainty FromLikelihood(
        IObjective negativeLogLikelihood,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    )
    {
        Curvature at = new(negativeLogLikelihood, x, options);
        var tangent = Tangent.Of(negativeLogLikelihood, at, options);
        at = tangent is null ? at : new(tangent, x, options);
        return new Uncertainty(at, Fit.OfLikelihood(at), options, tangent);
    }

    /// <inheritdoc cref="FromLikelihood(IObjective, ReadOnlySpan{double}, MinimizeOptions)"/>
    public static Uncertainty FromLikelihood(
        GradientFunction negativeLogLikelihood,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    ) => FromLikelihood(new FunctionObjective(negativeLogLikelihood), x, options);

    /// <summary>
    /// From J'J and the variance of the residuals. Where the residuals cannot be seen, as in a hand-written gradient,
    /// half the Hessian stands in for J'J, and <see cref="Message"/> says so. An objective that is seen to be no sum of squares gets NaN.
    /// </summary>
    /// <param name="sumOfSquares">The objective that was minimised. It may also be a multiple, a root, a power or a logarithm of the sum.</param>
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
        var tangent = Tangent.Of(sumOfSquares, at, options);
        int free =
            x.Length - Enumerable.Range(0, x.Length).Count(at.IsOnBound) - (tangent?.Active.Dependent.Count() ?? 0);
        Require.InRange(int.CreateSaturating(observations), free + 1, int.MaxValue, nameof(observations));
        Fit? fit = Fit.OfLeastSquares(at, observations);
        return tangent is null
            ? new Uncertainty(at, fit, options, tangent)
            : new Uncertainty(
                new(tangent, x, options),
                fit is null ? null : fit with { Matrix = tangent.Restrict(fit.Matrix) },
                options,
                tangent
            );
    }

    /// <summary>Differences meet a kink as they measure the Hessian. An exact Hessian says nothing of one.</summary>
    private static int[] FindRough(Curvature at, Fit? fit, int[] free)
    {
        ErrorProbe? probe = fit is null ? null : new(at, fit.Matrix, fit.ScaleForRank(free.Length));
        bool IsKink(int i) => probe?.IsKink(Neighbourhood.Axis(at.Near.Point.Length, i)) == true;
        return [.. free.Where(i => at.Rough.Contains(i) || IsKink(i))];
    }

    private static (int[] Undetermined, double[,] Inverse, double Scale, bool IsMinimum) Invert(
        Curvature at,
        Fit fit,
        int[] free
    )
    {
        Information information = new(
            fit,
            free,
            at.Near.Point,
            new ErrorProbe(at, fit.Matrix, fit.ScaleForRank(free.Length))
        );
        double[,] inverse = information.Inverse();
        double scale = fit.ScaleForRank(information.Rank);
        double[] slopes = at.Slopes();
        double fall = free.Sum(i => free.Sum(j => slopes[i] * inverse[i, j] * slopes[j]));
        bool isMinimum =
            !information.IsIndefinite && (fall <= FarthestMinimum * FarthestMinimum * scale || fall < 1e-20);
        return (information.Undetermined, inverse, scale, isMinimum);
    }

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

    private static string[] Say(bool holds, string sentence) => holds ? [sentence] : [];

    private static string[] Say(IReadOnlyList<int> parameters, Func<string, string> sentence) =>
        Say(parameters.Count > 0, sentence(string.Join(", ", parameters.Select(i => Require.Text($"x[{i}]")))));
}
