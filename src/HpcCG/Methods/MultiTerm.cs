using HpcCG.Arguments;
using HpcCG.CompilerServices;
using HpcCG.Directions;
using HpcCG.Evaluation;

namespace HpcCG.Methods;

/// <summary>Latif and Al-Baali (2022), equation (11). With one term and a gamma of 1 it is the method that gives it its beta.</summary>
/// <param name="r">The number of earlier directions, from 1 to 1000.</param>
/// <param name="gamma">The weight of the gradient.</param>
/// <param name="beta">The formula that weights each direction.</param>
public sealed class MultiTerm(int r = 2, double gamma = 1, MultiTermBeta beta = MultiTermBeta.Prp)
    : IMethod,
        IStrategyFactory
{
    private readonly int r = Require.InRange(r, 1, 1000);
    private readonly double gamma = Require.Above(gamma, 0);
    private readonly IFormula beta = beta switch
    {
        MultiTermBeta.Fr => new FletcherReeves(),
        MultiTermBeta.Prp => new PolakRibiere(),
        MultiTermBeta.Hs => new HestenesStiefel(),
        _ => throw new ArgumentOutOfRangeException(nameof(beta)),
    };

    /// <inheritdoc/>
    public string Name => "multi-term";

    DirectionStrategy IStrategyFactory.CreateStrategy(SolveContext context, int dimension, MinimizeOptions options) =>
        new MultiTermStrategy(context, Name, options, beta, r, gamma);
}

/// <summary>The formulas that <see cref="MultiTerm"/> can use.</summary>
public enum MultiTermBeta
{
    /// <summary><see cref="FletcherReeves"/>.</summary>
    Fr,

    /// <summary><see cref="PolakRibiere"/>.</summary>
    Prp,

    /// <summary><see cref="HestenesStiefel"/>.</summary>
    Hs,
}
