using HpcCG.Arguments;

namespace HpcCG.Statistics;

/// <summary>A fit's curvature, and what turns its inverse into a covariance.</summary>
/// <param name="Matrix">The curvature.</param>
/// <param name="Precision">Its relative error.</param>
/// <param name="ScaleForRank">The factor on its inverse, given how many parameters the data determine.</param>
internal sealed record Fit(double[,] Matrix, double Precision, Func<int, double> ScaleForRank)
{
    private const double PrecisionOfJacobian = 1e-14;

    /// <summary>Whether half the Hessian stands in for J'J.</summary>
    public bool HasStandIn { get; private init; }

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
            return new Fit(matrix, PrecisionOfJacobian, Scale);
        }

        double[,] hessian = at.Hessian();
        bool isRoot =
            !at.Shape.HasGaussNewtonProduct && recorded is null && power == 1 && RootProbe.IsRoot(at, hessian);
        return new Fit(hessian, PrecisionOf(at), rank => Scale(rank) / (isRoot ? 2 : 1)) { HasStandIn = true };
    }

    /// <summary>Even an exact Hessian is taken a little way from the minimum, which bends a flat direction.</summary>
    private static double PrecisionOf(Curvature at) =>
        at.IsExact ? 1e-10
        : at.Near.HasApproximateGradient ? 1e-6
        : 1e-9;
}
