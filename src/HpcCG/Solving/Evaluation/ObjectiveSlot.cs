using HpcCG.CompilerServices;

namespace HpcCG.Evaluation;

/// <summary>Holds the objective of a solve, and what is known of it.</summary>
internal sealed class ObjectiveSlot
{
    private ObjectiveHost? host;

    public ObjectiveHost Host => host!;

    public ObjectiveShape Shape { get; private set; }

    public bool IsGenerated { get; private set; }

    public bool IsCollective => Host.IsCollective;

    /// <summary>Whether its matrix is to come from a Jacobian. Ranks share none, as each would need the others' rows.</summary>
    public bool HasJacobian => Shape is { HasJacobian: true, HasEntries: false } && !IsCollective;

    /// <summary>Whether a matrix must be found from products with it: it lists no entries, and no bands hold them all.</summary>
    public bool HasMatrixToProbe =>
        !IsCollective
        && !Shape.HasEntries
        && (Shape.HasJacobian || (Shape.HasProduct && (Shape.Bands == 0 || Shape.HasFarCoupling)));

    public bool HasValueAlone => Host.HasValue;

    /// <summary>The counted cost of a gradient, in the units of <see cref="LinearAlgebra.Costs"/>. Zero for one written by hand.</summary>
    public double GradientCost { get; set; }

    public TieWatch Ties { get; } = new();

    [MethodImpl(AggressiveInlining)]
    public void Bind<TObjective>(TObjective objective)
        where TObjective : IObjective => host = Hosts.Bind(host, objective);

    public void BindHost(ObjectiveHost ready) => host = ready;

    public void Begin(MinimizeOptions options)
    {
        Shape = Host.Shape;
        IsGenerated = Host.IsGenerated;
        Host.Bounds = (options.Lower, options.Upper);
    }

    public void Release() => host?.Release();

    /// <summary>Drops a host that would keep an assembly from being unloaded, and tells whether it did.</summary>
    public bool DropCollectibleHost()
    {
        bool isCollectible = host is { IsCollectible: true };
        host = isCollectible ? null : host;
        return isCollectible;
    }
}
