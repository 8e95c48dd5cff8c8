using HpcCG.CompilerServices;
using HpcCG.Gradients;

namespace HpcCG.Evaluation;

/// <summary>Hosts an objective that was written by hand.</summary>
internal sealed class HandWrittenHost<TObjective>(TObjective objective) : ObjectiveHost<TObjective>
    where TObjective : IObjective
{
    private TObjective objective = objective;

    internal override bool HasValue => typeof(TObjective) != typeof(FunctionObjective);

    internal override void Bind(TObjective objective) => this.objective = objective;

    internal override bool TryBind(object objective)
    {
        bool fits = objective is TObjective and not (IGeneratedObjective or ResidualObjective);
        this.objective = fits ? (TObjective)objective : default!;
        return fits;
    }

    internal override double Value(Pass pass) => objective.Value(pass.X);

    internal override double Gradient(Pass pass) =>
        !typeof(TObjective).IsValueType && objective is IBoundedGradient differences
            ? differences.ValueAndGradient(pass.X, pass.Gradient, Bounds.Lower, Bounds.Upper)
            : objective.ValueAndGradient(pass.X, pass.Gradient);
}

internal static class Hosts
{
    /// <summary>The last host if it fits the objective, or else a new one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ObjectiveHost Bind<TObjective>(ObjectiveHost? last, TObjective objective)
        where TObjective : IObjective
    {
        // The names of a generated type never change, and asking a struct for them would box it.
        if (
            typeof(TObjective).IsValueType
            && last is ObjectiveHost<TObjective> same
            && (same.Names is null || same.IsGenerated)
        )
        {
            same.Bind(objective);
            return same;
        }

        return BindBoxed(last, objective);
    }

    private static ObjectiveHost BindBoxed<TObjective>(ObjectiveHost? last, TObjective objective)
        where TObjective : IObjective
    {
        object boxed = objective ?? throw new ArgumentNullException(nameof(objective));
        ObjectiveHost host =
            last is not null && last.TryBind(boxed) ? last
            : boxed is IGeneratedObjective generated ? generated.CreateHost()
            : boxed is ResidualObjective residuals ? new ResidualHost(residuals)
            : new HandWrittenHost<TObjective>(objective);
        host.Names = (boxed as INamedObjective)?.ParameterNames;
        return host;
    }
}
