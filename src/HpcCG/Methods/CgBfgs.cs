using HpcCG.Arguments;
using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Methods;

/// <summary>The hybrid of conjugate gradients and damped BFGS: Latif and Al-Baali (2022), equation (13). It takes no bounds.</summary>
/// <param name="r">The number of terms, from 1 to 1000. An infinite r is <see cref="DampedBfgs"/>.</param>
/// <param name="sigma2">Damps a step whose curvature is below 1 - sigma2 of what was expected.</param>
/// <param name="sigma3">Damps a step whose curvature is above 1 + sigma3 of what was expected.</param>
/// <param name="sigma4">The margin in the test against y.inv(B).y.</param>
public sealed class CgBfgs(int r = 2, double sigma2 = 0.9, double sigma3 = 9, double sigma4 = 1e-4)
    : IMethod,
        IStrategyFactory
{
    private readonly int r = Require.InRange(r, 1, 1000);
    private readonly Damping damping = new(
        Require.Between(sigma2, 0, 1),
        Require.Above(sigma3, 0),
        Require.NotNegative(sigma4)
    );

    /// <inheritdoc/>
    public string Name => "cg-bfgs";

    DirectionStrategy IStrategyFactory.CreateStrategy(SolveContext context, int dimension, MinimizeOptions options)
    {
        InverseHessian.RequireRoom(dimension, Name);
        return options.HasBounds
            ? throw Require.Bad("method", $"'{Name}' cannot honour bounds. Use 'damped-bfgs' or the default method.")
            : new BfgsStrategy(context, Name, options, damping, r);
    }
}
