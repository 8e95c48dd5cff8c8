using HpcCG.Solving;
using HpcCG.Steering;

namespace HpcCG.Methods;

/// <summary>BFGS from B = I, with a dense matrix. A step without positive curvature leaves the matrix alone.</summary>
public sealed class Bfgs : IMethod, IHelmFactory
{
    /// <inheritdoc/>
    public string Name => "bfgs";

    Helm IHelmFactory.CreateHelm(Engine engine, int dimension, MinimizeOptions options)
    {
        InverseHessian.RequireRoom(dimension, Name);
        return new BfgsHelm(engine, Name, options, damping: null);
    }
}
