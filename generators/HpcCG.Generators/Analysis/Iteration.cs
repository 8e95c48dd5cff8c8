using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>A loop, and what it carries.</summary>
/// <param name="Loop">The statement.</param>
/// <param name="Flag">The flag of a jump out of it, which each iteration takes to be clear.</param>
/// <param name="Changed">The variables that it may change.</param>
internal sealed record LoopBody(While Loop, Variable? Flag, Variable[] Changed)
{
    public Window[] Windows { get; init; } = [];
}

/// <summary>One pass through a loop, from unknown values.</summary>
/// <param name="Start">Each variable's value before it.</param>
/// <param name="Next">Each variable's value after it.</param>
/// <param name="Condition">The loop's test.</param>
/// <param name="FirstFresh">The first node that was made for this pass.</param>
internal sealed record Iteration(
    Dictionary<Variable, Node> Start,
    Dictionary<Variable, Node> Next,
    Node Condition,
    int FirstFresh
)
{
    public Access[] Accesses { get; init; } = [];

    /// <summary>Whether the value owes nothing to earlier iterations.</summary>
    public bool IsFixed(Node value) =>
        !Walk.Reachable([value], node => node.HasOpaque).Any(node => node.Op == Op.Opaque && node.Id >= FirstFresh);

    /// <summary>What the iteration adds to the variable, if adding is all that it does to it.</summary>
    public Node? Increment(Graph graph, Variable variable)
    {
        if (variable.Kind is not (Kind.Real or Kind.Int) || !Start.TryGetValue(variable, out Node? start))
        {
            return null;
        }

        HashSet<Node> readers = Readers(variable);
        Dictionary<Node, Node?> known = [];
        return Of(Next[variable]);

        Node? Of(Node node) => known.TryGetValue(node, out Node? term) ? term : known[node] = Find(node);

        Node? Find(Node node) =>
            node switch
            {
                _ when node == start => graph.Default(node.Kind, ""),
                _ when !readers.Contains(node) => null,
                { Op: Op.Add or Op.Subtract } when !readers.Contains(node[1]) => Of(node[0]) is { } a
                    ? node.Op == Op.Add
                        ? graph.Add(a, node[1])
                        : graph.Subtract(a, node[1])
                    : null,
                { Op: Op.Add } when !readers.Contains(node[0]) => Of(node[1]) is { } b ? graph.Add(b, node[0]) : null,
                { Op: Op.Select } when !readers.Contains(node[0]) => Of(node[1]) is { } a && Of(node[2]) is { } b
                    ? graph.Select(node[0], a, b)
                    : null,
                { Op: Op.Linear }
                    when node.Args.Where(readers.Contains).ToList() is [var atom]
                        && graph.SplitAtom(node, atom) is (1, var rest) => Of(atom) is { } a
                    ? graph.Add(a, rest)
                    : null,
                _ => null,
            };
    }

    /// <summary>For a variable that is either left alone or given one fixed value: when it is given, and the value.</summary>
    public (Node When, Node Value)? SoleWrite(Graph graph, Variable variable, int level)
    {
        HashSet<Node> readers = Readers(variable);
        Node[] selections = [.. readers.Where(node => node != Start[variable]).OrderBy(node => node.Id)];
        if (
            selections.Length == 0
            || selections.Any(node => node.Op != Op.Select || readers.Contains(node[0]))
            || selections.SelectMany(node => node.Args.Skip(1)).Except(readers).ToList()
                is not [{ HasOpaque: false } value]
            || !value.IsOutside(level)
        )
        {
            return null;
        }

        Dictionary<Node, Node> isWritten = new() { [Start[variable]] = graph.False, [value] = graph.True };
        foreach (var node in selections)
        {
            isWritten[node] = graph.Select(node[0], isWritten[node[1]], isWritten[node[2]]);
        }

        return (isWritten[Next[variable]], value);
    }

    /// <summary>The parts of the variable's next value that depend on its previous one.</summary>
    private HashSet<Node> Readers(Variable variable)
    {
        HashSet<Node> readers = [];
        foreach (Node node in Walk.Reachable([Next[variable]], node => node.HasOpaque))
        {
            if (node == Start[variable] || node.Args.Any(readers.Contains))
            {
                readers.Add(node);
            }
        }

        return readers;
    }
}
