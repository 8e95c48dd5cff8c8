using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>The loops around an expression, with the range of the one at each level.</summary>
internal sealed class Nest(Graph graph, (Node From, Node To)?[] ranges)
{
    public static Nest Empty(Graph graph) => new(graph, []);

    public Nest Enter(int level, Node from, Node to)
    {
        (Node, Node)?[] inner = new (Node, Node)?[level + 1];
        Array.Copy(ranges, inner, Math.Min(level, ranges.Length));
        inner[level] = (from, to);
        return new Nest(graph, inner);
    }

    /// <summary>The value as an element of a table over its innermost counter. Equal values give the same table.</summary>
    public Node Lookup(string kind, Node value)
    {
        int level = value.Depth - 1;
        if (kind == Loops.Table && RowLevel(value) is { } row)
        {
            return LookupInMatrix(value, row, level);
        }

        (Node from, Node to) = ranges[level]!.Value;
        int lowest = LowestLevel(value);
        Node term = Substitution.Apply(graph, value, graph.Index(level), graph.Index(lowest));
        Node table = graph.Inherit(graph.Loop(kind, lowest, from, to, term), value);
        return graph.Lookup(table, graph.Subtract(graph.Index(level), from));
    }

    /// <summary>Whether the value's innermost counter belongs to one of these loops.</summary>
    public bool Encloses(Node value) =>
        value.Depth > 0 && value.Depth <= ranges.Length && ranges[value.Depth - 1] is not null;

    /// <summary>Whether a loop repeats the value's whole table without changing it.</summary>
    public bool Repeats(Node value) => HasLoop(LowestLevel(value), value.Depth - 1) || RowLevel(value) is not null;

    private static int DepthOf(int counters) => counters == 0 ? 0 : 1 + DepthOf(counters >> 1);

    private bool HasLoop(int from, int to) => ranges.Take(to).Skip(from).Any(range => range is not null);

    /// <summary>The lowest level that captures none of the table's free counters.</summary>
    private int LowestLevel(Node value)
    {
        int level = value.Depth - 1;
        (Node from, Node to) = ranges[level]!.Value;
        return DepthOf((value.Loops | from.Loops | to.Loops) & ~(1 << level));
    }

    /// <summary>For a function of a matrix of parameters, inside a loop over something else: the level of its rows.</summary>
    private int? RowLevel(Node value)
    {
        int column = value.Depth - 1;
        int row = DepthOf(value.Loops & ~(1 << column)) - 1;
        if (
            row < 1
            || value.Loops != ((1 << row) | (1 << column))
            || !HasLoop(0, row)
            || !IsFixed(row)
            || !IsFixed(column)
        )
        {
            return null;
        }

        // This keeps the table about as small as x.
        return Walk.Reachable([value])
            .Any(node => node.IsLoadOf(Arrays.Point) && (node.Loops & value.Loops) == value.Loops)
            ? row
            : null;
    }

    private bool IsFixed(int level) => ranges[level] is ({ Loops: 0 }, { Loops: 0 });

    private Node LookupInMatrix(Node value, int row, int column)
    {
        Node Count(int level) =>
            graph.Larger(graph.Subtract(ranges[level]!.Value.To, ranges[level]!.Value.From), graph.Int(0));
        Node Done(int level) => graph.Subtract(graph.Index(level), ranges[level]!.Value.From);

        Node width = Count(column);
        Dictionary<Node, Node> counters = new()
        {
            [graph.Index(row)] = graph.Add(ranges[row]!.Value.From, graph.Quotient(graph.Index(0), width)),
            [graph.Index(column)] = graph.Add(ranges[column]!.Value.From, graph.Remainder(graph.Index(0), width)),
        };
        Node term = new Substitution(graph, counters).Apply(value);
        Node table = graph.Loop(Loops.Table, 0, graph.Int(0), graph.Multiply(Count(row), width), term);
        return graph.Lookup(graph.Inherit(table, value), graph.Add(graph.Multiply(Done(row), width), Done(column)));
    }
}

/// <summary>Rebuilds expressions from the top down, as <see cref="Rewriter"/> does, by a rule that sees the loops around each.</summary>
internal sealed class NestRewriter
{
    private readonly Graph graph;
    private readonly Func<Node, Nest, Node?> rule;
    private readonly Nest nest;
    private readonly (NestRewriter Rewriter, int Level)? outer;
    private readonly Rewriter rewriter;

    public NestRewriter(Graph graph, Func<Node, Nest, Node?> rule)
        : this(graph, rule, Nest.Empty(graph), outer: null) { }

    private NestRewriter(Graph graph, Func<Node, Nest, Node?> rule, Nest nest, (NestRewriter, int)? outer)
    {
        this.graph = graph;
        this.rule = rule;
        this.nest = nest;
        this.outer = outer;
        rewriter = new Rewriter(graph, (_, node) => Replace(node));
    }

    public Node Rewrite(Node node) => rewriter.Rewrite(node);

    private Node? Replace(Node node)
    {
        if (outer is var (around, level) && node.Kind != Kind.Effect && node.IsOutside(level))
        {
            return around.Rewrite(node);
        }

        return rule(node, nest) ?? (node.Op == Op.Sum ? RewriteLoop(node) : null);
    }

    private Node RewriteLoop(Node loop)
    {
        Node from = Rewrite(loop[0]);
        Node to = Rewrite(loop[1]);
        NestRewriter inside = new(graph, rule, nest.Enter(loop.Level, from, to), (this, loop.Level));
        return graph.With(loop, [from, to, .. loop.Args.Skip(2).Select(inside.Rewrite)]);
    }
}
