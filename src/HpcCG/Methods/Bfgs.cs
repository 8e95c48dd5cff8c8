using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Methods;

/// <summary>BFGS from B = I, with a dense matrix. A step without positive curvature leaves the matrix alone.</summary>
public sealed class Bfgs : IMethod, IStrategyFactory
{
    /// <inheritdoc/>
    public string Name => "bfgs";

    DirectionStrategy IStrategyFactory.CreateStrategy(SolveContext context, int dimension, MinimizeOptions options)
    {
        InverseHessian.RequireRoom(dimension, Name);
        return new BfgsStrategy(context, Name, options, damping: null);
    }
}
