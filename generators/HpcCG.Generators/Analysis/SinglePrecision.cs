using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// A float that depends on x is computed in double precision, so that f is smooth. Any other keeps its rounding, since a
/// count or a branch may hang on it. Rounding the double result of an arithmetic operation gives the float result exactly.
/// </summary>
internal static class SinglePrecision
{
    public static Procedure WidenActiveValues(Graph graph, Procedure procedure)
    {
        ScratchUse use = new(procedure);
        Rewriter widener = new(
            graph,
            (inner, node) =>
                node is { Op: Op.Function, Text: MathFunctions.RoundToSingle } && use.MayBeActive(node[0])
                    ? inner.Rewrite(node[0])
                    : null
        );
        return procedure.Map(widener.Rewrite, variable => variable);
    }
}
