using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// A float that depends on x is computed in double precision, so that f is smooth. Any other keeps its rounding, since a
/// count or a branch may hang on it. Rounding the double result of an arithmetic operation gives the float result exactly.
/// </summary>
internal static class SinglePrecision
{
    public static Procedure WidenActiveValues(Graph graph, Procedure procedure)
    {
        ActiveValues active = new(procedure);
        return procedure.Map((statement, value) => Widen(graph, value, active.At(statement)), variable => variable);
    }

    private static Node Widen(Graph graph, Node value, Func<Node, bool> mayBeActive) =>
        new Rewriter(
            graph,
            (inner, node) =>
                IsWholeNumber(node) ? node
                : node is { Op: Op.Function, Text: MathFunctions.RoundToSingle } && mayBeActive(node[0])
                    ? inner.Rewrite(node[0])
                : null
        ).Rewrite(value);

    /// <summary>It has no slope to keep smooth, and one rounding can change it by a whole unit.</summary>
    private static bool IsWholeNumber(Node node) =>
        node
            is { Op: Op.Code or Op.Call, Kind: Kind.Int }
                or { Op: Op.Function, Text: "Floor" or "Ceiling" or "Round" or "Truncate" };
}
