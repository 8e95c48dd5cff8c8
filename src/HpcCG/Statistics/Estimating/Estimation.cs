using HpcCG.Parameters;

namespace HpcCG.Statistics;

/// <summary>Works out an <see cref="Uncertainty"/> at one point: which parameters have errors, how large those are, and what to beware of.</summary>
internal sealed class Estimation
{
    /// <summary>A minimum that lies farther than this many standard errors away has not been reached.</summary>
    private const double FarthestMinimum = 0.1;

    private const string StandIn =
        "The residuals could not be seen, so f was taken for a sum of squares or its root, with half the Hessian as a stand-in for JᵀJ. The two differ where the model is curved and the residuals are large.";

    private readonly Curvature at;
    private readonly Fit? fit;
    private readonly BindingSet? active;
    private readonly int[] all;
    private readonly int[] onBound;
    private readonly int[] held;
    private readonly int[] equated;
    private readonly int[] rough;
    private readonly int[] undetermined;
    private readonly bool[] isKnown;
    private readonly double[,] unscaled;
    private readonly int rank;
    private readonly bool isMinimum;
    private readonly FitPoint point;

    /// <param name="point">Where the solve ended.</param>
    /// <param name="fit">Null where there can be no errors.</param>
    public Estimation(FitPoint point, Fit? fit)
    {
        (this.point, this.fit, at, active) = (point, fit, point.AlongConstraints, point.Tangent?.Active);
        all = [.. Enumerable.Range(0, at.Near.Point.Length)];
        onBound = [.. all.Where(at.IsOnBound).Union(active?.Fixed ?? []).Order()];
        held = [.. all.Where(i => at.IsOnBound(i) && point.Options.Lower?[i] == point.Options.Upper?[i])];
        equated = active?.FixedByEquations ?? [];
        int[] independent = [.. all.Except(onBound).Except(active?.Dependent ?? [])];
        rough = FindRough(at, fit, independent);
        int[] free = fit is null ? [] : [.. independent.Except(rough)];
        (int[] idle, double[,] inverse, rank, isMinimum) = fit is null
            ? ([], new double[all.Length, all.Length], 0, true)
            : Invert(at, fit, free);

        HashSet<int> known = [.. free.Except(idle)];
        isKnown = [.. all.Select(i => SourcesOf(i).Any() && SourcesOf(i).All(known.Contains))];
        undetermined = [.. all.Where(i => SourcesOf(i).Any(idle.Contains))];
        inverse = fit?.Scores is { } scores ? Sandwich.Wrap(inverse, scores) : inverse;
        unscaled = point.Tangent?.Extend(inverse) ?? inverse;
        isMinimum &= active?.HasWrongSign != true;
    }

    /// <param name="basis">The kind of estimate, as a report names it.</param>
    /// <param name="whyNoFit">What to say if there can be no errors.</param>
    public TUncertainty ToUncertainty<TUncertainty>(string basis, string whyNoFit = "")
        where TUncertainty : Uncertainty, new()
    {
        double scale = fit?.FactorForRank(rank) ?? 0;
        string[] faults = Faults(whyNoFit);
        return new()
        {
            Basis = basis,
            Names = [.. all.Select(i => ParameterNames.Of(point.Names, i))],
            Estimates = at.Near.Point,
            Value = point.Whole.Value,
            DegreesOfFreedom = fit?.Observations - rank,
            StandardErrors = [.. all.Select(i => isKnown[i] ? Math.Sqrt(scale * unscaled[i, i]) : double.NaN)],
            Covariance = Fill(isKnown, (i, j) => scale * unscaled[i, j]),
            Correlation = Fill(
                isKnown,
                (i, j) => i == j ? 1 : unscaled[i, j] / Math.Sqrt(unscaled[i, i]) / Math.Sqrt(unscaled[j, j])
            ),
            Undetermined = undetermined,
            OnBound = onBound,
            Fixed = [.. held.Union(equated).Order()],
            ActiveConstraints = active?.Numbers ?? [],
            IsReliable = faults.Length == 0,
            Message = string.Join(" ", faults.Concat(Remarks(isReliable: faults.Length == 0))),
        };
    }

    private string[] Faults(string whyNoFit) =>
        [
            .. Say(fit is null, whyNoFit),
            .. Say(!isMinimum, "This point is not a minimum, so these figures mean little: minimise first."),
            .. Say(undetermined, names => $"The data do not determine {names}."),
            .. Say(rough, names => $"f has a kink here, or is too noisy, to have a curvature in {names}."),
            .. Say(
                [.. onBound.Except(held).Except(equated)],
                names => $"On a bound, and so with no standard error: {names}."
            ),
        ];

    private string[] Remarks(bool isReliable) =>
        [
            .. Say(
                isReliable,
                held.Length + equated.Length == 0
                    ? "The data determine every parameter."
                    : "The data determine every free parameter."
            ),
            .. Say(
                held,
                names => point.Options.HasMovingBounds ? $"Fixed: {names}." : $"Fixed by equal bounds: {names}."
            ),
            .. Say(equated, names => $"Fixed by the constraints: {names}."),
            .. Say(
                active is not null,
                $"These figures take as equations the constraints that are active: {string.Join(", ", active?.Numbers ?? [])}."
            ),
            .. Say(fit is { HasStandIn: true }, StandIn),
        ];

    private IEnumerable<int> SourcesOf(int i) => active?.SourcesOf(i).Select(source => source.Variable) ?? [i];

    /// <summary>Differences meet a kink as they measure the Hessian. An exact Hessian says nothing of one.</summary>
    private static int[] FindRough(Curvature at, Fit? fit, int[] free)
    {
        ErrorProbe? probe = fit is null ? null : new(at, fit.Matrix, fit.ScaleForRank(free.Length));
        bool IsKink(int i) => probe?.IsKink(Neighbourhood.Axis(at.Near.Point.Length, i)) == true;
        return [.. free.Where(i => at.Rough.Contains(i) || IsKink(i))];
    }

    private static (int[] Undetermined, double[,] Inverse, int Rank, bool IsMinimum) Invert(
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
        return (information.Undetermined, inverse, information.Rank, isMinimum);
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

    private string[] Say(int[] parameters, Func<string, string> sentence) =>
        Say(
            parameters.Length > 0,
            sentence(string.Join(", ", parameters.Select(i => ParameterNames.Of(point.Names, i))))
        );
}
