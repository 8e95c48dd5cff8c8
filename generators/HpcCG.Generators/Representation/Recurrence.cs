namespace HpcCG.Generators.Representation;

/// <summary>
/// A loop that carries variables from each step to the next. Its node's arguments are its range, each variable's first
/// value, and each one's next. It keeps a history of each, so that all other work on them can be done in any order.
/// Whichever way it runs, step i lies between the positions i - from and i - from + 1 of a history.
/// </summary>
internal sealed class Recurrence(Graph graph, Node loop)
{
    public Node Loop => loop;

    public int Count => (loop.Args.Length - 2) / 2;

    public bool IsBackward => loop.Text == Loops.Backward;

    public Node[] Initial => [.. loop.Args.Skip(2).Take(Count)];

    public Node[] Next => [.. loop.Args.Skip(2 + Count)];

    /// <summary>The position of the values that a step starts from.</summary>
    public Node PositionBefore => graph.Offset(graph.Subtract(graph.Index(loop.Level), loop[0]), IsBackward ? 1 : 0);

    public Node FinalPosition => IsBackward ? graph.Int(0) : Steps;

    public Node Steps => graph.Larger(graph.Subtract(loop[1], loop[0]), graph.Int(0));

    public Node Before(int variable) => graph.Lookup(graph.History(loop, variable), PositionBefore);

    public Node Final(int variable) => graph.Lookup(graph.History(loop, variable), FinalPosition);

    /// <summary>The next values in terms of the histories, and so of the counter alone.</summary>
    public Node[] NextFromHistory()
    {
        Rewriter rewriter = new(
            graph,
            (_, node) =>
                (node.States & (1 << loop.Level)) == 0 ? node
                : node.Op == Op.State ? Before(node.Coefficients[0])
                : null
        );
        return [.. Next.Select(rewriter.Rewrite)];
    }

    /// <summary>Another recurrence over the same range.</summary>
    public Recurrence Like(IEnumerable<Node> initial, IEnumerable<Node> next, bool isBackward)
    {
        Node other = graph.Loop(
            isBackward ? Loops.Backward : Loops.Forward,
            loop.Level,
            [loop[0], loop[1], .. initial, .. next]
        );
        return new Recurrence(graph, graph.Inherit(other, loop));
    }
}
