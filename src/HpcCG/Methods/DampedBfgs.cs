using HpcCG.Arguments;
using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Methods;

/// <summary>BFGS from B = I, damped by equation (9) of Latif and Al-Baali (2022), so that it stays positive definite under any search.</summary>
/// <param name="sigma2">Damps a step whose curvature is below 1 - sigma2 of what was expected.</param>
/// <param name="sigma3">Damps a step whose curvature is above 1 + sigma3 of what was expected.</param>
/// <param name="sigma4">The margin in the test against y.inv(B).y.</param>
public sealed class DampedBfgs(double sigma2 = 0.9, double sigma3 = 9, double sigma4 = 1e-4) : IMethod, IStrategyFactory
{
    private readonly Damping damping = new(
        Require.Between(sigma2, 0, 1),
        Require.Above(sigma3, 0),
        Require.NotNegative(sigma4)
    );

    /// <inheritdoc/>
    public string Name => "damped-bfgs";

    DirectionStrategy IStrategyFactory.CreateStrategy(SolveContext context, int dimension, MinimizeOptions options)
    {
        InverseHessian.RequireRoom(dimension, Name);
        return new BfgsStrategy(context, Name, options, damping);
    }
}
