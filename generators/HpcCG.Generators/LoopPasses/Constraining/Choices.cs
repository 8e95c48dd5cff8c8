using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Finds the maxima, minima and magnitudes that are spelt as comparisons, as in <c>if (e &gt; worst) worst = e</c>.</summary>
internal static class Choices
{
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    public static Block ToFunctions(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        Node Defined(Node node) => node.Op == Op.Variable ? usage.DefinitionOf(node) ?? node : node;
        bool Negates(Node a, Node b) =>
            Defined(a) == graph.Negate(b)
            || (Defined(a) is { Op: Op.Subtract } first && Defined(b) == graph.Subtract(first[1], first[0]));

        // The result is the first arm where the lesser side is less than the greater.
        Node? AsFunction(Node lesser, Node greater, Node then, Node otherwise) =>
            then == greater && otherwise == lesser ? graph.Function("Max", lesser, greater)
            : then == lesser && otherwise == greater ? graph.Function("Min", lesser, greater)
            : greater.IsZero && otherwise == lesser && Negates(then, lesser) ? graph.Function("Abs", lesser)
            : lesser.IsZero && then == greater && Negates(otherwise, greater) ? graph.Function("Abs", greater)
            : null;

        return program.Rewrite(instruction =>
        {
            if (instruction is not Let { Value: { Op: Op.Select, IsActive: true } choice } let)
            {
                return null;
            }

            (Node test, Node then, Node otherwise) =
                choice[0].Op == Op.Not ? (choice[0][0], choice[2], choice[1]) : (choice[0], choice[1], choice[2]);
            return
                Defined(test) is { Op: Op.Less or Op.LessOrEqual } comparison
                && AsFunction(comparison[0], comparison[1], then, otherwise) is { } function
                ? [let with { Value = function }]
                : null;
        });
    }
}
