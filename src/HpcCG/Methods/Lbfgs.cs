using HpcCG.Solving;
using HpcCG.Steering;

namespace HpcCG.Methods;

/// <summary>Limited-memory BFGS: Liu and Nocedal (1989).</summary>
/// <param name="memory">The steps to remember, from 1 to 1000, at two vectors each.</param>
public sealed class Lbfgs(int memory = 10) : IMethod, IHelmFactory
{
    private readonly int memory = Require.InRange(memory, 1, 1000);

    /// <inheritdoc/>
    public string Name => "lbfgs";

    Helm IHelmFactory.CreateHelm(Engine engine, int dimension, MinimizeOptions options) => new LbfgsHelm(engine, Name, options, memory);
}
