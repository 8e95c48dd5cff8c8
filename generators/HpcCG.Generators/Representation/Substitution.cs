namespace HpcCG.Generators.Representation;

/// <summary>
/// Replaces counters, the position and opaque values by expressions. Each loop that changes takes the lowest level that its
/// free counters leave. So it captures none of them, and equal loops from different depths become one node.
/// </summary>
internal sealed class Substitution
{
    private readonly Graph graph;
    private readonly Dictionary<Node, Node> replacements;
    private readonly Rewriter rewriter;
    private readonly int levels;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="replacements">What to put for each leaf.</param>
    public Substitution(Graph graph, Dictionary<Node, Node> replacements)
    {
        this.graph = graph;
        this.replacements = replacements;
        levels = replacements.Keys.Aggregate(0, (bits, leaf) => bits | leaf.Loops);
        rewriter = new Rewriter(graph, (_, node) => Replace(node));
    }

    /// <summary>Applied to each node that changes.</summary>
    public Func<Node, Node>? Adjust { get; init; }

    /// <summary>
    /// Settles a node that changes by what is known where the result will stand. It never sees the counter of a loop
    /// within the result, which may have the level of another loop there.
    /// </summary>
    private Func<Node, Node>? Decide { get; init; }

    /// <summary>A bit for the level of each loop that has been entered.</summary>
    private int Entered { get; init; }

    public static Node Apply(Graph graph, Node root, Node leaf, Node replacement, Func<Node, Node>? decide = null) =>
        new Substitution(graph, new() { [leaf] = replacement }) { Decide = decide }.Apply(root);

    public Node Apply(Node root) => rewriter.Rewrite(root);

    private static bool Holds(Node node, Node leaf) =>
        leaf.Op switch
        {
            Op.Index => node.VariesWith(leaf.Level),
            Op.Position => node.HasPosition,
            _ => node.HasOpaque && Walk.Reachable([node], part => part.HasOpaque && part.Id > leaf.Id).Contains(leaf),
        };

    private bool MayChange(Node node) =>
        (node.Loops & levels) != 0
        || replacements.Keys.Any(leaf =>
            leaf.Op == Op.Position ? node.HasPosition : leaf.HasOpaque && node.HasOpaque && node.Id > leaf.Id
        );

    private Node Replace(Node node)
    {
        if (replacements.TryGetValue(node, out Node? replacement))
        {
            return replacement;
        }

        if (!MayChange(node))
        {
            return node;
        }

        Node result = node.Op switch
        {
            Op.Sum => ReplaceInLoop(node),
            Op.State when replacements.TryGetValue(graph.Index(node.Level), out Node? counter) => graph.State(
                counter.Level,
                node.Coefficients[0]
            ),
            Op.Select when Apply(node[0]) is { IsConstant: true } condition => Apply(node[condition.IsTrue ? 1 : 2]),
            _ => rewriter.RewriteArguments(node),
        };
        result = Adjust?.Invoke(result) ?? result;
        return Decide is not null && (result.Loops & Entered) == 0 ? Decide(result) : result;
    }

    private Node ReplaceInLoop(Node loop)
    {
        var inside = replacements
            .Where(pair => Holds(loop, pair.Key))
            .ToDictionary(pair => pair.Key, pair => pair.Value);
        if (inside.Count == 0)
        {
            return loop;
        }

        int level = 0;
        for (
            int free = inside.Values.Aggregate(loop.Loops & ~levels, (bits, value) => bits | value.Loops);
            free != 0;
            free >>= 1
        )
        {
            level++;
        }

        inside[graph.Index(loop.Level)] = graph.Index(level);
        Substitution terms = new(graph, inside)
        {
            Adjust = Adjust,
            Decide = Decide,
            Entered = Entered | (1 << level),
        };
        return graph.Inherit(
            graph.Loop(loop.Text, level, [Apply(loop[0]), Apply(loop[1]), .. loop.Args.Skip(2).Select(terms.Apply)]),
            loop
        );
    }
}
