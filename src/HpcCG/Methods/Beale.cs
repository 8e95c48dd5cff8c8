using HpcCG.Solving;
using HpcCG.Steering;

namespace HpcCG.Methods;

/// <summary>The three-term method of Beale (1972). Its restart rule, by default Powell's, renews the third term.</summary>
public sealed class Beale : IMethod, IHelmFactory
{
    /// <inheritdoc/>
    public string Name => "beale";

    Helm IHelmFactory.CreateHelm(Engine engine, int dimension, MinimizeOptions options) => new BealeHelm(engine, Name, options);
}
