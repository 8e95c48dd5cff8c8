using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Finds the maxima, minima and magnitudes that are spelt as comparisons, as in <c>if (e &gt; worst) worst = e</c>.</summary>
internal sealed class Choices(Graph graph, Usage usage)
{
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    public static Block ToFunctions(Graph graph, Block program)
    {
        return program.Rewrite(new Choices(graph, new Usage(graph, program)).Respell);
    }

    /// <summary>Whether all but its last instruction may run on either path.</summary>
    private static bool IsArithmetic(Block arm) =>
        arm.Take(arm.Count - 1)
            .All(i => i is Let { Value.Op: Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Code });

    private Block? Respell(Instruction instruction) =>
        instruction switch
        {
            Let { Value: { Op: Op.Select, IsActive: true } choice } let
                when AsFunction(choice[0], choice[1], choice[2]) is { } function => [let with { Value = function }],
            Branch
            {
                Then: [.., Write { Place: { Op: Op.Variable, IsActive: true } } then],
                Otherwise: [.., Write otherwise]
            } branch
                when then.Place == otherwise.Place
                    && IsArithmetic(branch.Then)
                    && IsArithmetic(branch.Otherwise)
                    && AsFunction(branch.Condition, then.Value, otherwise.Value) is { } function =>
            [
                .. branch.Then.OfType<Let>(),
                .. branch.Otherwise.OfType<Let>(),
                then with
                {
                    Value = function,
                },
            ],
            _ => null,
        };

    private Node? AsFunction(Node test, Node then, Node otherwise)
    {
        (test, then, otherwise) = test.Op == Op.Not ? (test[0], otherwise, then) : (test, then, otherwise);
        return Defined(test) is { Op: Op.Less or Op.LessOrEqual } comparison
            ? AsExtreme(comparison[0], comparison[1], then, otherwise)
                ?? AsTwoSlopes(comparison[0], comparison[1], then, otherwise)
            : null;
    }

    /// <summary>The result is the first arm where the lesser side is less than the greater.</summary>
    private Node? AsExtreme(Node lesser, Node greater, Node then, Node otherwise) =>
        then == greater && otherwise == lesser ? graph.Function("Max", lesser, greater)
        : then == lesser && otherwise == greater ? graph.Function("Min", lesser, greater)
        : greater.IsZero && otherwise == lesser && Negates(then, lesser) ? graph.Function("Abs", lesser)
        : lesser.IsZero && then == greater && Negates(otherwise, greater) ? graph.Function("Abs", greater)
        : null;

    /// <summary>Each arm is a multiple of the gap between the sides, as in a hinge or the loss of a quantile.</summary>
    private Node? AsTwoSlopes(Node lesser, Node greater, Node then, Node otherwise)
    {
        if (SlopeOf(then, lesser, greater) is not { } above || SlopeOf(otherwise, lesser, greater) is not { } below)
        {
            return null;
        }

        Node gap = graph.Subtract(greater, lesser);
        Node bend = graph.Multiply(graph.Subtract(above, below), graph.Function("Max", gap, graph.Zero));
        return graph.Add(graph.Multiply(below, gap), bend);
    }

    /// <summary>The factor, free of x, that makes the arm of the greater side less the lesser. Null if there is none.</summary>
    private Node? SlopeOf(Node arm, Node lesser, Node greater)
    {
        Node? Times(Node factor, Node rest) =>
            SlopeOf(rest, lesser, greater) is { } slope ? graph.Multiply(factor, slope) : null;
        return arm.IsZero ? graph.Zero
            : IsDifference(arm, greater, lesser) ? graph.One
            : IsDifference(arm, lesser, greater) ? graph.Real(-1)
            : Defined(arm) switch
            {
                { Op: Op.Negate } negation => Times(graph.Real(-1), negation[0]),
                { Op: Op.Multiply } product when !product[0].IsActive => Times(product[0], product[1]),
                { Op: Op.Multiply } product when !product[1].IsActive => Times(product[1], product[0]),
                _ => null,
            };
    }

    private bool IsDifference(Node node, Node left, Node right) =>
        right.IsZero ? node == left : Defined(node) == graph.Subtract(left, right);

    private bool Negates(Node a, Node b) =>
        Defined(a) == graph.Negate(b)
        || (Defined(a) is { Op: Op.Subtract } first && Defined(b) == graph.Subtract(first[1], first[0]));

    private Node Defined(Node node) => node.Op == Op.Variable ? usage.DefinitionOf(node) ?? node : node;
}
