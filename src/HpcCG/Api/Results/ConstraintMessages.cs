using HpcCG.Arguments;

namespace HpcCG.Results;

/// <summary>The endings of a solve with constraints, in words.</summary>
internal static class ConstraintMessages
{
    /// <summary>Null for an ending that is told as any other solve's is.</summary>
    public static string? Describe(in MinimizeResult r, string state)
    {
        string worst = r.Detail.Constraint is null
            ? ""
            : Require.Text($"constraint {r.Detail.Variable}, {r.Detail.Constraint}");
        return (r.Status, r.Detail.Cause) switch
        {
            (MinimizeStatus.Infeasible, _) =>
                $"The constraints cannot all be met near here: {state} The worst is {worst}. Loosen it or those that it conflicts with; or, if they are not linear, start elsewhere.",
            (MinimizeStatus.NonFiniteStart, _) when worst.Length > 0 =>
                $"The start is not finite in {worst}. {Messages.LookAtData} If they are sound, start inside its domain.",
            (MinimizeStatus.NonFiniteStart, _) when double.IsFinite(r.Value) =>
                "The start is not finite: the gradient is NaN or infinite there, or was never written. Start where f is smooth.",
            (_, Cause.Degenerate) =>
                $"The steps have ceased, but no multipliers show that the point is optimal: {state} The gradients of the constraints may vanish here or be parallel, as that of r * r = 0 does; if so, restate them. Otherwise give the variables like sizes.",
            (_, Cause.KernelsDisagree) =>
                $"The solve failed, as the objective's own methods contradict the generated kernels at the answer: {state} Value and Constrain must be pure. Failing that, this is a bug in HpcCG; please report it.",
            (MinimizeStatus.LineSearchFailed, _) =>
                $"No step was found that lowers f or the violation: {state}{(worst.Length > 0 ? $" The worst is {worst}." : "")} A function may have a kink or the edge of its domain here, or the constraints may leave no room between them.",
            _ => null,
        };
    }
}
