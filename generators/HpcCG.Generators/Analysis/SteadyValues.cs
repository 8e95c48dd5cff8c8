using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

/// <summary>Replaces each variable that only ever holds one unchanging value, such as the offset of x, by that value.</summary>
internal static class SteadyValues
{
    public static Procedure Propagate(Graph graph, Procedure procedure)
    {
        Dictionary<Variable, Node> known = [];
        Rewriter Substitution() =>
            new(
                graph,
                (_, node) =>
                    node.Op == Op.Variable && known.TryGetValue(node.Variable!, out Node? value) ? value
                    : node.IsMutable ? null
                    : node
            );

        // In program order, so that a copy of a copy is resolved too.
        foreach (
            Assign[] writes in Statement
                .Flatten(procedure.Body)
                .OfType<Assign>()
                .GroupBy(assign => assign.Target, (_, same) => same.ToArray())
        )
        {
            if (
                writes is [var only and not Allocate]
                && Substitution().Rewrite(only.Value) is var value
                && Walk.IsSteady(value)
            )
            {
                known[only.Target] = value;
            }
        }

        return procedure.Map(Substitution().Rewrite, variable => variable);
    }
}
