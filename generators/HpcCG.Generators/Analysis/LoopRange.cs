using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>A counted loop, as an index that rises by one.</summary>
/// <param name="From">The first index.</param>
/// <param name="To">One past the last.</param>
/// <param name="Count">The difference, which is negative for some loops that never run.</param>
/// <param name="Step">-1 if the user's loop takes the indices from last to first; else 1.</param>
/// <param name="NeverEnds">When the user's counter moves away from its limit.</param>
/// <param name="Starts">Each variable that follows from the index, at the start of an iteration.</param>
/// <param name="Finals">Each of those variables after the loop.</param>
internal sealed record LoopRange(
    Node From,
    Node To,
    Node Count,
    int Step,
    Node NeverEnds,
    Dictionary<Variable, Node> Starts,
    Dictionary<Variable, Node> Finals
)
{
    public static LoopRange? Find(Graph graph, int level, Iteration probe, Bindings entry)
    {
        Dictionary<Variable, Node> steps = probe
            .Start.Keys.Where(v => v.Kind == Kind.Int)
            .Select(v => (Counter: v, Step: graph.Subtract(probe.Next[v], probe.Start[v])))
            .Where(c => probe.IsFixed(c.Step))
            .ToDictionary(c => c.Counter, c => c.Step);
        Node? test = AsOneTest(graph, probe.Condition);
        if (Room(graph, test) is not { } room)
        {
            return null;
        }

        // The loop runs while the room is positive, and each iteration uses up the same amount.
        Node use = graph.Int(0);
        Variable? leader = null;
        foreach (Variable counter in steps.Keys)
        {
            (int coefficient, Node others) = graph.SplitAtom(room, probe.Start[counter]);
            room = graph.Add(others, graph.Multiply(graph.Int(coefficient), entry[counter]!));
            use = graph.Subtract(use, graph.Multiply(graph.Int(coefficient), steps[counter]));
            leader = coefficient != 0 ? counter : leader;
        }

        return
            leader is not null
            && probe.IsFixed(room)
            && (IsInequality(test) ? CountToZero(graph, room, use) : CountPastZero(graph, room, use))
                is var (count, neverEnds)
            ? Describe(graph, graph.Index(level), count, neverEnds, leader, steps, entry)
            : null;
    }

    /// <summary>Joins limits of one form, as i &lt; a &amp;&amp; i &lt; b. Subtracting each on its own could overflow, where one is int.MaxValue.</summary>
    private static Node? AsOneTest(Graph graph, Node test) =>
        test.Op != Op.And
            ? test
            : (AsOneTest(graph, test[0]), AsOneTest(graph, test[1])) switch
            {
                ({ Op: Op.Not } p, { Op: Op.Not } q) => Join(graph, p[0], q[0], graph.Smaller, graph.Larger)
                    is { } either
                    ? graph.Not(either)
                    : null,
                ({ } p, { } q) => Join(graph, p, q, graph.Larger, graph.Smaller),
                _ => null,
            };

    private static Node? Join(Graph graph, Node p, Node q, Func<Node, Node, Node> left, Func<Node, Node, Node> right) =>
        p.Op == Op.Less && q.Op == Op.Less && p[0].Kind == Kind.Int && (p[0] == q[0] || p[1] == q[1])
            ? graph.Compare(Op.Less, left(p[0], q[0]), right(p[1], q[1]))
            : null;

    private static bool IsInequality(Node? test) => test is { Op: Op.Not, Args: [{ Op: Op.Equal }] };

    private static Node? Room(Graph graph, Node? test) =>
        test switch
        {
            { Op: Op.Less, Args: [{ Kind: Kind.Int } a, var b] } => graph.Subtract(b, a),
            { Op: Op.Not, Args: [{ Op: Op.Less, Args: [{ Kind: Kind.Int } a, var b] }] } => graph.Offset(
                graph.Subtract(a, b),
                1
            ),
            { Op: Op.Not, Args: [{ Op: Op.Equal, Args: [{ Kind: Kind.Int } a, var b] }] } => graph.Subtract(b, a),
            _ => null,
        };

    private static (Node Count, Node NeverEnds)? CountPastZero(Graph graph, Node room, Node use)
    {
        if (use is { IsConstant: true, Integer: <= 0 })
        {
            return null;
        }

        Node isStuck = graph.Compare(Op.Less, use, graph.Int(1));
        Node count = graph.Select(
            isStuck,
            graph.Int(0),
            graph.Quotient(graph.Offset(graph.Add(room, use), -1), graph.Larger(use, graph.Int(1)))
        );
        return (count, graph.And(isStuck, graph.Compare(Op.Less, graph.Int(0), room)));
    }

    // Only a step of one is sure to land on the limit.
    private static (Node Count, Node NeverEnds)? CountToZero(Graph graph, Node room, Node use) =>
        use is { IsConstant: true, Integer: 1 or -1 }
        && graph.Multiply(room, use) is not { IsConstant: true, Integer: < 0 } and var count
            ? (count, graph.Compare(Op.Less, count, graph.Int(0)))
            : null;

    // A counter that moves by one is the index itself. A sum has no order, so a backward loop runs forward.
    private static LoopRange Describe(
        Graph graph,
        Node index,
        Node count,
        Node neverEnds,
        Variable leader,
        Dictionary<Variable, Node> steps,
        Bindings entry
    )
    {
        Node first = entry[leader]!;
        (Node from, Node done, int order) =
            steps[leader].Is(1) ? (first, graph.Subtract(index, first), 1)
            : steps[leader].Is(-1) ? (graph.Offset(graph.Subtract(first, count), 1), graph.Subtract(first, index), -1)
            : (graph.Int(0), index, 1);
        Dictionary<Variable, Node> After(Node iterations) =>
            steps.ToDictionary(
                step => step.Key,
                step => graph.Add(entry[step.Key]!, graph.Multiply(iterations, step.Value))
            );

        Dictionary<Variable, Node> counters = After(done);
        graph.Name(counters[leader], leader.Name);
        return new LoopRange(
            from,
            graph.Add(from, count),
            count,
            order,
            neverEnds,
            counters,
            After(graph.Larger(count, graph.Int(0)))
        );
    }
}
