namespace HpcCG.Generators.Representation;

/// <summary>Traversals of an expression graph.</summary>
internal static class Walk
{
    /// <summary>Every node under the roots once, arguments first. It enters only nodes that pass the test.</summary>
    public static List<Node> Reachable(IEnumerable<Node> roots, Func<Node, bool>? enter = null)
    {
        HashSet<Node> seen = [];
        Stack<Node> pending = new(roots);
        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            if (seen.Add(node) && (enter is null || enter(node)))
            {
                foreach (var next in node.Args)
                {
                    pending.Push(next);
                }
            }
        }

        List<Node> ordered = [.. seen];
        ordered.Sort(static (a, b) => a.Id - b.Id);
        return ordered;
    }

    /// <summary>The seeds, and all that a relation leads to from them.</summary>
    public static HashSet<T> Closure<T>(IEnumerable<T> seeds, Func<T, IEnumerable<T>> next)
    {
        HashSet<T> seen = [];
        for (Stack<T> pending = new(seeds); pending.Count > 0;)
        {
            T item = pending.Pop();
            foreach (T other in seen.Add(item) ? next(item) : [])
            {
                pending.Push(other);
            }
        }

        return seen;
    }

    /// <summary>The largest expressions under the roots that can be computed before the loop at this level.</summary>
    public static List<Node> Invariants(IEnumerable<Node> roots, int level) =>
        [.. Reachable(roots, node => !IsInvariant(node, level)).Where(node => IsInvariant(node, level))];

    /// <summary>The variables that the expression reads.</summary>
    public static IEnumerable<Variable> Variables(Node root) =>
        Reachable([root], node => node.IsMutable).Where(node => node.Op == Op.Variable).Select(node => node.Variable!);

    /// <summary>The distinct indices at which the expression reads x.</summary>
    public static Node[] PointIndices(Node root) =>
        [.. Reachable([root]).Where(node => node.IsLoadOf(Arrays.Point)).Select(load => load[1]).Distinct()];

    /// <summary>Whether an index comes from data that differ from one iteration to the next.</summary>
    public static bool IsReadFromData(Node index) =>
        Reachable([index]).Any(node => node is { Op: Op.Load or Op.Code or Op.Member or Op.Call, Loops: not 0 });

    // An effect happens once per iteration even when its operands do not change.
    private static bool IsInvariant(Node node, int level) => node.Kind != Kind.Effect && node.IsOutside(level);
}

/// <summary>Rebuilds expressions from the top down, once for each node.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="rule">A node's replacement, or null to rebuild it from its rewritten arguments.</param>
internal sealed class Rewriter(Graph graph, Func<Rewriter, Node, Node?> rule)
{
    private readonly Dictionary<Node, Node> done = [];
    private Func<Node, Node>? rewrite;

    public Graph Graph => graph;

    public Node Rewrite(Node node) =>
        done.TryGetValue(node, out Node? result) ? result : done[node] = rule(this, node) ?? RewriteArguments(node);

    public Node RewriteArguments(Node node) => graph.Map(node, rewrite ??= Rewrite);
}
