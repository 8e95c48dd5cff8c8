using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>The two kinds of <see cref="Functions"/>. Each is made when it is first used, and keeps its memory.</summary>
internal sealed class FunctionStore(MatrixResources resources)
{
    public GeneratedFunctions Generated => field ??= new(resources);

    private HandWrittenFunctions HandWritten => field ??= new(resources);

    /// <summary>Those of an objective that has constraints, and that this host is bound to.</summary>
    public Functions For<TObjective>(TObjective objective, ObjectiveHost host)
    {
        if ((host.Shape.Lagrangian & LagrangianTraits.HasConstraints) != 0)
        {
            return Generated;
        }

        HandWritten.Source = ConstraintSource.Of(objective, HandWritten.Source);
        return HandWritten;
    }
}
