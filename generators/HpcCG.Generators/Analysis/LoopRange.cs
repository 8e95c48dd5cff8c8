using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

/// <summary>A counted loop, as an index that rises by one.</summary>
/// <param name="From">The first index.</param>
/// <param name="To">One past the last.</param>
/// <param name="Count">The difference, which is negative for some loops that never run.</param>
/// <param name="NeverEnds">When the user's counter moves away from its limit.</param>
/// <param name="Counters">Each counter at the start of an iteration, in terms of the index.</param>
/// <param name="Finals">Each counter after the loop.</param>
internal sealed record LoopRange(Node From, Node To, Node Count, Node NeverEnds, Dictionary<Variable, Node> Counters, Dictionary<Variable, Node> Finals)
{
    public static LoopRange? Find(Graph graph, int level, Iteration probe, Bindings entry)
    {
        Dictionary<Variable, Node> steps = probe.Start.Keys
            .Where(v => v.Kind == Kind.Int)
            .Select(v => (Counter: v, Step: graph.Subtract(probe.Next[v], probe.Start[v])))
            .Where(c => probe.IsFixed(c.Step))
            .ToDictionary(c => c.Counter, c => c.Step);
        if (Room(graph, probe.Condition) is not { } room)
        {
            return null;
        }

        // The loop runs while the room is positive, and each iteration uses up the same amount.
        (Node use, Variable? leader) = (graph.Int(0), null);
        foreach (Variable counter in steps.Keys)
        {
            (int coefficient, Node others) = graph.SplitAtom(room, probe.Start[counter]);
            room = graph.Add(others, graph.Multiply(graph.Int(coefficient), entry[counter]!));
            use = graph.Subtract(use, graph.Multiply(graph.Int(coefficient), steps[counter]));
            leader = coefficient != 0 ? counter : leader;
        }

        if (leader is null || !probe.IsFixed(room) || use is { IsConstant: true, Integer: <= 0 })
        {
            return null;
        }

        Node isStuck = graph.Compare(Op.Less, use, graph.Int(1));
        Node count = graph.Select(isStuck, graph.Int(0), graph.Quotient(graph.Offset(graph.Add(room, use), -1), graph.Larger(use, graph.Int(1))));
        return Describe(graph, graph.Index(level), count, graph.And(isStuck, graph.Compare(Op.Less, graph.Int(0), room)), leader, steps, entry);
    }

    private static Node? Room(Graph graph, Node condition) => condition switch
    {
        { Op: Op.Less, Args: [{ Kind: Kind.Int } a, var b] } => graph.Subtract(b, a),
        { Op: Op.Not, Args: [{ Op: Op.Less, Args: [{ Kind: Kind.Int } a, var b] }] } => graph.Offset(graph.Subtract(a, b), 1),
        _ => null,
    };

    // A counter that moves by one is the index itself. A sum has no order, so a backward loop runs forward.
    private static LoopRange Describe(Graph graph, Node index, Node count, Node neverEnds, Variable leader, Dictionary<Variable, Node> steps, Bindings entry)
    {
        Node first = entry[leader]!;
        (Node from, Node done) = steps[leader].Is(1) ? (first, graph.Subtract(index, first))
            : steps[leader].Is(-1) ? (graph.Offset(graph.Subtract(first, count), 1), graph.Subtract(first, index))
            : (graph.Int(0), index);
        Dictionary<Variable, Node> After(Node iterations) =>
            steps.ToDictionary(step => step.Key, step => graph.Add(entry[step.Key]!, graph.Multiply(iterations, step.Value)));

        Dictionary<Variable, Node> counters = After(done);
        graph.Name(counters[leader], leader.Name);
        return new LoopRange(from, graph.Add(from, count), count, neverEnds, counters, After(graph.Larger(count, graph.Int(0))));
    }
}
