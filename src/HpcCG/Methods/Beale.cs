using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Methods;

/// <summary>The three-term method of Beale (1972). Its restart rule, by default Powell's, renews the third term.</summary>
public sealed class Beale : IMethod, IStrategyFactory
{
    /// <inheritdoc/>
    public string Name => "beale";

    DirectionStrategy IStrategyFactory.CreateStrategy(SolveContext context, int dimension, MinimizeOptions options) =>
        new BealeStrategy(context, Name, options);
}
