namespace HpcCG.Generators.Representation;

/// <summary>
/// Replaces counters, the position and opaque values by expressions. Each loop that changes takes the lowest level that its
/// free counters leave. So it captures none of them, and equal loops from different depths become one node.
/// </summary>
internal sealed class Substitution
{
    private readonly Graph graph;
    private readonly Dictionary<Node, Node> replacements;
    private readonly Func<Node, Node>? simplify;
    private readonly Rewriter rewriter;
    private readonly int levels;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="replacements">What to put for each leaf.</param>
    /// <param name="simplify">Applied to each node that changes.</param>
    public Substitution(Graph graph, Dictionary<Node, Node> replacements, Func<Node, Node>? simplify = null)
    {
        this.graph = graph;
        this.replacements = replacements;
        this.simplify = simplify;
        levels = replacements.Keys.Aggregate(0, (bits, leaf) => bits | leaf.Loops);
        rewriter = new Rewriter(graph, (_, node) => Replace(node));
    }

    public static Node Apply(Graph graph, Node root, Node leaf, Node replacement, Func<Node, Node>? simplify = null) =>
        new Substitution(graph, new() { [leaf] = replacement }, simplify).Apply(root);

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
        return simplify is null ? result : simplify(result);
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
        Substitution terms = new(graph, inside, simplify);
        return graph.Inherit(
            graph.Loop(loop.Text, level, [Apply(loop[0]), Apply(loop[1]), .. loop.Args.Skip(2).Select(terms.Apply)]),
            loop
        );
    }
}
