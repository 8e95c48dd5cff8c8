namespace HpcCG.Accuracy;

/// <summary>How far a solve for the Newton step has come.</summary>
/// <param name="Reduction">The size of its residual, over that of the gradient.</param>
/// <param name="RelativeResidual">The same over the gradient that an error as large as x itself would give.</param>
/// <param name="HasMisled">Whether the diagonal has passed a point of this solve that the Newton step did not.</param>
internal readonly record struct KrylovFacts(double Reduction, double RelativeResidual, bool HasMisled);

/// <summary>Decides from the facts alone how many products with the Hessian a test may take, and when they have shown enough.</summary>
internal static class KrylovRules
{
    /// <summary>A solve that took few steps, as from a good start, says little of how many a test will need.</summary>
    private const int FewestProducts = 40;

    /// <summary>Differences have no more digits than this.</summary>
    private const double MostReduction = 1e-7;

    /// <summary>The products for the Newton step: no more than the method's own gradients, nor twice those over all the tests.</summary>
    public static int ProductsForStep(int methodEvaluations, int earlierProducts) =>
        (int)Math.Max(FewestProducts, Math.Min(methodEvaluations, (2L * methodEvaluations) - earlierProducts));

    /// <summary>The products for a saddle. A marked one shows at once, as an extreme eigenvalue does.</summary>
    public static int ProductsForSaddle(int methodEvaluations) => Math.Max(FewestProducts, methodEvaluations) / 4;

    /// <summary>An error along a soft direction hides under the rest of the gradient, so that rest must be cleared almost to rounding.</summary>
    public static bool HasShownStep(in KrylovFacts solve) =>
        solve.Reduction <= MostReduction
        || (
            solve.HasMisled
                ? solve is { Reduction: <= 1e-3, RelativeResidual: <= Tolerances.ClearedResidualOnceMisled }
                : solve is { Reduction: <= 0.1, RelativeResidual: <= Tolerances.ClearedResidual }
        );

    /// <summary>Whether a slope is within what rounding gives. One sample of that may be small by chance.</summary>
    public static bool IsRounding(double slope, double changeByRounding) => slope <= 30 * changeByRounding;

    /// <summary>A random vector has about one part in the root of n along any direction, and a direction that curves down never loses its part.</summary>
    public static bool HasRuledOutSaddle(double reduction, double dimension) => reduction <= 0.1 / Math.Sqrt(dimension);
}
