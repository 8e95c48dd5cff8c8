namespace HpcCG.Directions;

/// <summary>Decides from the facts alone whether a quasi-Newton method should scale the variables.</summary>
internal static class ScalingRules
{
    /// <summary>The steps over which a misfit is averaged.</summary>
    public const int Window = 4;

    /// <summary>The standard deviation of the diagonal's binary exponents, above which most of it is uneven.</summary>
    private const double Uneven = 1;

    /// <summary>A difference of misfits below this could be chance, and would save few iterations.</summary>
    private const double Margin = 0.25;

    /// <summary>Fewer numbers than this say too little of their own spread.</summary>
    private const int FewestToCompare = 8;

    /// <summary>
    /// Whether the sizes of a start are only its values, as in the answer to a like problem, and say nothing of units.
    /// If they were units, each slope times its variable would be more even than the slopes alone.
    /// </summary>
    /// <param name="slopeDeviation">The standard deviation of the binary exponents of g[i].</param>
    /// <param name="productDeviation">The same of g[i] x[i].</param>
    /// <param name="variables">How many there are.</param>
    public static bool AreUnitsEqual(double slopeDeviation, double productDeviation, int variables) =>
        variables >= FewestToCompare && productDeviation > slopeDeviation;

    /// <summary>Before any step, only an uneven bulk counts. The pairs learn a few outlying variables by themselves.</summary>
    public static bool ScalesAtFirst(double exponentDeviation) => exponentDeviation > Uneven;

    /// <summary>
    /// A first matrix W misfits a step by log(y.Wy s.inv(W)s / (s.y)^2). That is zero where the inverse Hessian is a
    /// multiple of W, and grows with the condition number that W leaves.
    /// </summary>
    public static bool Scales(bool isScaled, double plainMisfit, double scaledMisfit) =>
        isScaled ? !(scaledMisfit > plainMisfit + Margin) : scaledMisfit < plainMisfit - Margin;
}
