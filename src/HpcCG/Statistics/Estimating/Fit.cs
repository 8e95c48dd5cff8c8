using HpcCG.Arguments;

namespace HpcCG.Statistics;

/// <summary>A fit's curvature, and what turns its inverse into a covariance.</summary>
/// <param name="Matrix">The curvature.</param>
/// <param name="Precision">Its relative error.</param>
/// <param name="ScaleForRank">Twice what f rises by over a standard error, given how many parameters the data determine.</param>
internal sealed record Fit(double[,] Matrix, double Precision, Func<int, double> ScaleForRank)
{
    private const double PrecisionOfJacobian = 1e-14;

    /// <summary>Far above the rounding of a sum, and far below the difference between a sum and its root or logarithm.</summary>
    private const double SameSquares = 1e-5;

    /// <summary>Whether half the Hessian stands in for J'J.</summary>
    public bool HasStandIn { get; private init; }

    /// <summary>Their number, where the scale is estimated from them. That costs a degree of freedom for each parameter.</summary>
    public long? Observations { get; init; }

    /// <summary>For sandwich errors, the sum of the outer products of the observations' gradients.</summary>
    public double[,]? Scores { get; init; }

    /// <summary>The sum of the squares with their weights, which is f itself unless f is a function of that sum.</summary>
    private double Squares { get; init; }

    /// <summary>The factor on the inverse, or on the sandwich, that makes it the covariance.</summary>
    public double FactorForRank(int rank) =>
        Scores is null ? ScaleForRank(rank) : (double)Observations!.Value / (Observations.Value - rank);

    /// <summary>The same in the variables that the active constraints leave independent.</summary>
    public Fit Along(Tangent? tangent) => tangent is null ? this : this with { Matrix = tangent.Restrict(Matrix) };

    /// <summary>For f = S, where each residual has a variance of 1, the covariance is twice the inverse of f's Gauss-Newton matrix.</summary>
    /// <returns>Null if f is seen not to be S itself.</returns>
    public static Fit? OfChiSquared(Curvature at) =>
        OfLeastSquares(at, observations: 1) is { } fit
        && Math.Abs(fit.Squares - at.Value) <= SameSquares * Math.Max(at.Value, SameSquares)
            ? fit with
            {
                ScaleForRank = _ => 2,
                Observations = null,
            }
            : null;

    /// <summary>Along one standard error, f rises by about half the ratio of the scores to the curvature.</summary>
    public static Fit OfSandwich(Curvature at, double[,] scores, long observations)
    {
        double[,] hessian = at.Hessian();
        double scale = Enumerable
            .Range(0, hessian.GetLength(0))
            .Where(i => hessian[i, i] > 0)
            .Select(i => scores[i, i] / hessian[i, i])
            .DefaultIfEmpty(1)
            .Average();
        return new(hessian, PrecisionOf(at), _ => scale) { Observations = observations, Scores = scores };
    }

    public static Fit OfLikelihood(Curvature at) => new(at.Hessian(), PrecisionOf(at), _ => 1);

    /// <summary>For f = g(S), the covariance is 2 S g'(S) / (observations - rank) times the inverse of f's Gauss-Newton matrix.</summary>
    /// <returns>Null if f is seen not to be such a function of a sum of squares.</returns>
    public static Fit? OfLeastSquares(Curvature at, long observations)
    {
        double power = at.Shape.PowerOfSquares ?? 1;
        var recorded = at.MeasureResiduals();
        (double squares, double others) =
            recorded is { } residuals ? (residuals.Squares, residuals.Others)
            : at.Shape.HasGaussNewtonProduct ? at.MeasureSquares()
            : (power * at.Value, power == 0 ? 1 : 0);
        if (others > 0)
        {
            return null;
        }

        Require.That(squares >= 0, squares, "sumOfSquares", "zero or more at x");
        double Scale(int rank) => 2 * squares / (observations - rank);
        bool listsResiduals = at.Shape is { HasGaussNewtonProduct: true } or { IsLeastSquares: true, HasEntries: true };
        double[,]? matrix = at.HasTie ? null : recorded?.GaussNewton ?? (listsResiduals ? at.GaussNewton() : null);
        if (matrix is not null && matrix.Cast<double>().All(double.IsFinite))
        {
            return new Fit(matrix, PrecisionOfJacobian, Scale) { Observations = observations, Squares = squares };
        }

        double[,] hessian = at.Hessian();
        bool isRoot =
            !at.Shape.HasGaussNewtonProduct && recorded is null && power == 1 && RootProbe.IsRoot(at, hessian);
        return new Fit(hessian, PrecisionOf(at), rank => Scale(rank) / (isRoot ? 2 : 1))
        {
            HasStandIn = true,
            Observations = observations,
            Squares = squares / (isRoot ? 2 : 1),
        };
    }

    /// <summary>Even an exact Hessian is taken a little way from the minimum, which bends a flat direction.</summary>
    private static double PrecisionOf(Curvature at) =>
        at.IsExact ? 1e-10
        : at.Near.HasApproximateGradient ? 1e-6
        : 1e-9;
}
