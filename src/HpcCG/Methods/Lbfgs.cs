using HpcCG.Arguments;
using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Methods;

/// <summary>Limited-memory BFGS: Liu and Nocedal (1989).</summary>
/// <param name="memory">The steps to remember, from 1 to 1000, at two vectors each.</param>
public sealed class Lbfgs(int memory = 10) : IMethod, IStrategyFactory
{
    private readonly int memory = Require.InRange(memory, 1, 1000);

    /// <inheritdoc/>
    public string Name => "lbfgs";

    DirectionStrategy IStrategyFactory.CreateStrategy(SolveContext context, int dimension, MinimizeOptions options) =>
        new LbfgsStrategy(context, Name, options, memory);
}
