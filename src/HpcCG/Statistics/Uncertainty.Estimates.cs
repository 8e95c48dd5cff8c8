using System.Diagnostics.CodeAnalysis;
using HpcCG.Statistics;

namespace HpcCG;

// The four kinds of estimate. Each takes an objective and its minimum, or the result of a solve over a record.
public partial class Uncertainty
{
    /// <summary>From the inverse of the Hessian.</summary>
    /// <param name="negativeLogLikelihood">The objective that was minimised: a sum over the observations, and not a mean.</param>
    /// <param name="x">Its minimum.</param>
    /// <param name="options">The options of the solve, if it had bounds or fixed parameters.</param>
    /// <exception cref="ArgumentException">f is not finite at x, or x is outside the bounds or the constraints.</exception>
    public static Uncertainty FromLikelihood(
        IObjective negativeLogLikelihood,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    ) => new FitPoint(negativeLogLikelihood, x, options).Likelihood<Uncertainty>();

    /// <inheritdoc cref="FromLikelihood(IObjective, ReadOnlySpan{double}, MinimizeOptions)"/>
    public static Uncertainty FromLikelihood(
        GradientFunction negativeLogLikelihood,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    ) => FromLikelihood(new FunctionObjective(negativeLogLikelihood), x, options);

    /// <summary>From the inverse of the Hessian of a negative log-likelihood.</summary>
    /// <param name="fit">The result of minimising it.</param>
    public static Uncertainty<TParameters> FromLikelihood<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(MinimizeResult<TParameters> fit) => FitPoint.Of(fit).Likelihood<Uncertainty<TParameters>>();

    /// <summary>
    /// From J'J and the variance of the residuals. Where the residuals cannot be seen, as in a hand-written gradient,
    /// half the Hessian stands in for J'J, and <see cref="Message"/> says so. An objective that is seen to be no sum of squares gets NaN.
    /// </summary>
    /// <param name="sumOfSquares">The objective that was minimised. It may also be a multiple, a root, a power or a logarithm of the sum.</param>
    /// <param name="x">Its minimum.</param>
    /// <param name="observations">The number of residuals, which must exceed the number of free parameters.</param>
    /// <param name="options">The options of the solve, if it had bounds or fixed parameters.</param>
    /// <exception cref="ArgumentException">f is negative or not finite at x, or there are too few observations.</exception>
    public static Uncertainty FromLeastSquares(
        IObjective sumOfSquares,
        ReadOnlySpan<double> x,
        int observations,
        MinimizeOptions? options = null
    ) => new FitPoint(sumOfSquares, x, options).LeastSquares<Uncertainty>(observations);

    /// <inheritdoc cref="FromLeastSquares(IObjective, ReadOnlySpan{double}, int, MinimizeOptions)"/>
    public static Uncertainty FromLeastSquares(
        GradientFunction sumOfSquares,
        ReadOnlySpan<double> x,
        int observations,
        MinimizeOptions? options = null
    ) => FromLeastSquares(new FunctionObjective(sumOfSquares), x, observations, options);

    /// <summary>From J'J and the variance of residuals that a delegate computes.</summary>
    /// <param name="function">The function that <c>MinimizeResiduals</c> was given.</param>
    /// <param name="x">The minimum.</param>
    /// <param name="observations">The number of residuals.</param>
    /// <param name="options">The options of the solve, if it had bounds.</param>
    [OverloadResolutionPriority(-1)]
    public static Uncertainty FromLeastSquares(
        ResidualFunction function,
        ReadOnlySpan<double> x,
        int observations,
        MinimizeOptions? options = null
    ) => FromLeastSquares(new ResidualObjective(function, observations), x, observations, options);

    /// <summary>From J'J and the variance of the residuals.</summary>
    /// <param name="fit">The result of minimising a sum of squares.</param>
    /// <param name="observations">The number of residuals.</param>
    public static Uncertainty<TParameters> FromLeastSquares<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(MinimizeResult<TParameters> fit, int observations) =>
        FitPoint.Of(fit).LeastSquares<Uncertainty<TParameters>>(observations);

    /// <summary>For residuals that are already divided by their known standard deviations: the inverse of J'J, with no rescaling.</summary>
    /// <param name="chiSquared">The objective that was minimised: the sum of the squares itself, and not half of it or its mean.</param>
    /// <param name="x">Its minimum.</param>
    /// <param name="options">The options of the solve, if it had bounds or fixed parameters.</param>
    /// <exception cref="ArgumentException">f is negative or not finite at x.</exception>
    public static Uncertainty FromChiSquared(
        IObjective chiSquared,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    ) => new FitPoint(chiSquared, x, options).ChiSquared<Uncertainty>();

    /// <inheritdoc cref="FromChiSquared(IObjective, ReadOnlySpan{double}, MinimizeOptions)"/>
    public static Uncertainty FromChiSquared(
        GradientFunction chiSquared,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    ) => FromChiSquared(new FunctionObjective(chiSquared), x, options);

    /// <summary>The same for residuals that a delegate computes.</summary>
    /// <inheritdoc cref="FromLeastSquares(ResidualFunction, ReadOnlySpan{double}, int, MinimizeOptions)"/>
    public static Uncertainty FromChiSquared(
        ResidualFunction function,
        ReadOnlySpan<double> x,
        int observations,
        MinimizeOptions? options = null
    ) => FromChiSquared(new ResidualObjective(function, observations), x, options);

    /// <summary>For residuals that are already divided by their known standard deviations.</summary>
    /// <param name="fit">The result of minimising the sum of their squares.</param>
    public static Uncertainty<TParameters> FromChiSquared<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(MinimizeResult<TParameters> fit) => FitPoint.Of(fit).ChiSquared<Uncertainty<TParameters>>();

    /// <summary>Sandwich errors for a robust loss, such as Huber's or Cauchy's. They ask only that the residuals be independent.</summary>
    /// <param name="objective">The objective that was minimised: the sum of a loss of each residual.</param>
    /// <param name="x">Its minimum.</param>
    /// <param name="observations">The number of residuals.</param>
    /// <param name="options">The options of the solve, if it had bounds or fixed parameters.</param>
    /// <exception cref="ArgumentException">The residuals cannot be found, or there are more of them than observations.</exception>
    public static Uncertainty FromSandwich(
        IObjective objective,
        ReadOnlySpan<double> x,
        int observations,
        MinimizeOptions? options = null
    ) => new FitPoint(objective, x, options).SandwichOfResiduals<Uncertainty>(observations);

    /// <summary>Sandwich errors for any sum of independent terms.</summary>
    /// <param name="objective">The objective that was minimised.</param>
    /// <param name="x">Its minimum.</param>
    /// <param name="terms">An objective for each observation, or for each cluster of them. They must add up to f.</param>
    /// <param name="options">The options of the solve, if it had bounds or fixed parameters.</param>
    /// <exception cref="ArgumentException">The terms do not add up to f, or are too few.</exception>
    public static Uncertainty FromSandwich<TTerm>(
        IObjective objective,
        ReadOnlySpan<double> x,
        IEnumerable<TTerm> terms,
        MinimizeOptions? options = null
    )
        where TTerm : IObjective =>
        new FitPoint(objective, x, options).SandwichOfTerms<Uncertainty>(terms.Cast<IObjective>());

    /// <summary>Sandwich errors for a robust loss.</summary>
    /// <param name="fit">The result of minimising the sum of a loss of each residual.</param>
    /// <param name="observations">The number of residuals.</param>
    public static Uncertainty<TParameters> FromSandwich<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters
    >(MinimizeResult<TParameters> fit, int observations) =>
        FitPoint.Of(fit).SandwichOfResiduals<Uncertainty<TParameters>>(observations);

    /// <summary>Sandwich errors for any sum of independent terms.</summary>
    /// <param name="fit">The result of minimising that sum.</param>
    /// <param name="terms">An objective for each observation, or for each cluster of them.</param>
    public static Uncertainty<TParameters> FromSandwich<
        [DynamicallyAccessedMembers(ParameterRecord.Members)] TParameters,
        TTerm
    >(MinimizeResult<TParameters> fit, IEnumerable<TTerm> terms)
        where TTerm : IObjective =>
        FitPoint.Of(fit).SandwichOfTerms<Uncertainty<TParameters>>(terms.Cast<IObjective>());
}
