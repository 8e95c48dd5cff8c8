using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>Unrolls short constant loops, unless the objective runs better with the loops that its author wrote.</summary>
internal static class Unrolling
{
    public const int LongestLoop = 16;

    private const int MostParametersInARow = 40;
    private const int LongestGatheredVector = 5;

    /// <summary>What to unroll otherwise: loops over the coordinates of a point, or failing that, none.</summary>
    private static readonly int[] ShorterLimits = [3, 1];

    /// <summary>The procedure's result, and the evaluator that found it.</summary>
    public static (SymbolicEvaluator Evaluator, Node Result) Evaluate(Graph graph, Procedure procedure)
    {
        var unrolled = Evaluate(graph, procedure, LongestLoop);
        List<Node> nodes = NodesOf(unrolled);
        if (
            !RepeatsALoop(graph, nodes)
            && !nodes.Any(node => node.HasOpaque || HasManyParameters(node) || GathersAVector(graph, node))
        )
        {
            return unrolled;
        }

        return ShorterLimits
            .Select(limit => Evaluate(graph, procedure, limit))
            .Where(rolled => !NodesOf(rolled).Any(node => node.HasOpaque))
            .DefaultIfEmpty(unrolled)
            .First();
    }

    private static (SymbolicEvaluator Evaluator, Node Result) Evaluate(Graph graph, Procedure procedure, int longest)
    {
        SymbolicEvaluator evaluator = new(graph) { KeepsHistories = true, LongestUnrolledLoop = longest };
        return (evaluator, evaluator.Run(procedure)[0]);
    }

    private static List<Node> NodesOf((SymbolicEvaluator Evaluator, Node Result) run) =>
        Walk.Reachable([run.Result, run.Evaluator.Throws, .. run.Evaluator.Effects]);

    /// <summary>As where a nest of constant loops is too large to unroll whole. Each copy of a loop is vectorised in every pass.</summary>
    private static bool RepeatsALoop(Graph graph, List<Node> nodes) =>
        nodes.Where(node => node.Op == Op.Sum).GroupBy(graph.SiteOf).Any(copies => copies.Count() > LongestLoop);

    /// <summary>As in a network of fixed sizes. Each needs a local and a total, and the JIT does not optimise so long a method.</summary>
    private static bool HasManyParameters(Node loop) =>
        IndicesInRow(loop).Count(index => index.Loops == 0) > MostParametersInARow;

    /// <summary>As in an embedding. A loop reads it as whole vectors, where unrolled code gathers each element.</summary>
    private static bool GathersAVector(Graph graph, Node loop) =>
        IndicesInRow(loop)
            .Where(index => Walk.Reachable([index]).Any(part => part.Op == Op.Load && part.Loops != 0))
            .GroupBy(index => graph.SplitConstant(index).Symbolic)
            .Any(neighbors => neighbors.Count() > LongestGatheredVector);

    private static Node[] IndicesInRow(Node loop) => loop.IsPlainSum ? Walk.PointIndices(loop[2]) : [];
}
