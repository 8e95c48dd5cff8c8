using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// Unrolls short constant loops, unless that would give a row dozens of parameters, as in a network of fixed sizes. Each
/// would need a local and a total of its own, and the JIT does not optimise so long a method.
/// </summary>
internal static class Unrolling
{
    public const int LongestLoop = 16;

    /// <summary>Loops over the coordinates of a point are always unrolled.</summary>
    private const int LongestTrivialLoop = 3;

    private const int MostParametersInARow = 40;

    /// <summary>The procedure's result, and the evaluator that found it.</summary>
    public static (SymbolicEvaluator Evaluator, Node Result) Evaluate(Graph graph, Procedure procedure)
    {
        var unrolled = Evaluate(graph, procedure, LongestLoop);
        if (!Walk.Reachable([unrolled.Result]).Any(HasManyParameters))
        {
            return unrolled;
        }

        var rolled = Evaluate(graph, procedure, LongestTrivialLoop);
        return IsMadeOfSums(rolled.Evaluator, rolled.Result) ? rolled : unrolled;
    }

    private static (SymbolicEvaluator Evaluator, Node Result) Evaluate(Graph graph, Procedure procedure, int longest)
    {
        SymbolicEvaluator evaluator = new(graph) { KeepsHistories = true, LongestUnrolledLoop = longest };
        return (evaluator, evaluator.Run(procedure)[0]);
    }

    private static bool HasManyParameters(Node loop) =>
        loop.IsPlainSum
        && Walk.Reachable([loop[2]]).Count(node => node.IsLoadOf(Arrays.Point) && node.Loops == 0)
            > MostParametersInARow;

    /// <summary>A loop that is not unrolled may need the tape, or have to run in order.</summary>
    private static bool IsMadeOfSums(SymbolicEvaluator evaluator, Node result) =>
        !Walk.Reachable([result, evaluator.Throws, .. evaluator.Effects])
            .Any(node => node.HasOpaque || node.IsRecurrence);
}
