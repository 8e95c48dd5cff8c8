using HpcCG.Arguments;
using HpcCG.Parameters;

namespace HpcCG.Statistics;

/// <summary>An objective at its minimum, with the bounds and constraints that hold there. Each kind of estimate starts from it.</summary>
internal sealed class FitPoint
{
    private const string NoSumOfSquares =
        "The objective is not a sum of squares, nor a root, power or logarithm of one, so least squares gives it no standard errors. For a robust loss, use FromSandwich. If it is a negative log-likelihood, use FromLikelihood.";

    private const string NoChiSquared =
        "The objective is not a plain sum of squares, so it is no chi-squared. Take away any root, logarithm or constant term; or for a negative log-likelihood, use FromLikelihood.";

    public FitPoint(IObjective objective, ReadOnlySpan<double> x, MinimizeOptions? options)
    {
        ArgumentNullException.ThrowIfNull(objective);
        Names = (objective as INamedObjective)?.ParameterNames;
        ParameterNames.CheckCount(Names, x.Length);
        Options = options is { Fixed.Count: > 0 } ? WithEqualBounds(options, x) : options ?? new();
        Whole = new(objective, x, Options);
        Tangent = Tangent.Of(objective, Whole, Options);
        AlongConstraints = Tangent is null ? Whole : new(Tangent, x, Options);
    }

    public IReadOnlyList<string>? Names { get; }

    public MinimizeOptions Options { get; }

    /// <summary>f itself.</summary>
    public Curvature Whole { get; }

    /// <summary>Null if no constraint is active.</summary>
    public Tangent? Tangent { get; }

    /// <summary>f along the active constraints.</summary>
    public Curvature AlongConstraints { get; }

    public static FitPoint Of<TParameters>(MinimizeResult<TParameters> fit) =>
        Require.NotNull(fit).Problem is var (objective, x, options)
            ? new(objective, x, options)
            : throw Require.Bad(
                nameof(fit),
                $"This result does not come straight from a solve, so it has no objective. Pass the objective and the point."
            );

    public TUncertainty Likelihood<TUncertainty>()
        where TUncertainty : Uncertainty, new() =>
        new Estimation(this, Fit.OfLikelihood(AlongConstraints)).ToUncertainty<TUncertainty>("Maximum likelihood");

    /// <summary>The ranks of a cluster may have more observations between them than an int can count.</summary>
    public TUncertainty LeastSquares<TUncertainty>(long observations)
        where TUncertainty : Uncertainty, new()
    {
        RequireEnough(observations);
        Fit? fit = Fit.OfLeastSquares(Whole, observations)?.Along(Tangent);
        return new Estimation(this, fit).ToUncertainty<TUncertainty>("Least squares", NoSumOfSquares);
    }

    public TUncertainty ChiSquared<TUncertainty>()
        where TUncertainty : Uncertainty, new() =>
        new Estimation(this, Fit.OfChiSquared(Whole)?.Along(Tangent)).ToUncertainty<TUncertainty>(
            "Chi-squared, with known sigmas",
            NoChiSquared
        );

    public TUncertainty SandwichOfResiduals<TUncertainty>(int observations)
        where TUncertainty : Uncertainty, new() =>
        SandwichOf<TUncertainty>(Sandwich.ScoresOfResiduals(Whole, observations), observations);

    public TUncertainty SandwichOfTerms<TUncertainty>(IEnumerable<IObjective> terms)
        where TUncertainty : Uncertainty, new()
    {
        double[][] scores = Sandwich.ScoresOfTerms(Whole, Require.NotNull(terms), Options);
        return SandwichOf<TUncertainty>(scores, scores.Length);
    }

    private TUncertainty SandwichOf<TUncertainty>(double[][] scores, int observations)
        where TUncertainty : Uncertainty, new()
    {
        RequireEnough(observations);
        double[,] products = Sandwich.OuterProducts(scores, Whole.Near.Point.Length);
        var fit = Fit.OfSandwich(AlongConstraints, Tangent?.Restrict(products) ?? products, observations);
        return new Estimation(this, fit).ToUncertainty<TUncertainty>("Sandwich errors");
    }

    private MinimizeOptions WithEqualBounds(MinimizeOptions options, ReadOnlySpan<double> x)
    {
        OptionsCheck.Run(options, x.Length, Names);
        FixedParameters held = new(options, x.Length);
        held.Hold(Names, x);
        return held.Options;
    }

    private void RequireEnough(long observations)
    {
        int free = Enumerable.Range(0, Whole.Near.Point.Length).Count(i => !Whole.IsOnBound(i));
        int dependent = Tangent?.Active.Dependent.Count() ?? 0;
        Require.InRange(int.CreateSaturating(observations), free - dependent + 1, int.MaxValue, nameof(observations));
    }
}
