using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Finds when a loop's iterations may run in any order, as far as its buffers are concerned. Additions to one element commute.</summary>
internal sealed class Dependence
{
    /// <summary>More tests than this would cost a short loop what its vectors gain.</summary>
    private const int MostPairs = 64;

    private readonly Graph graph;
    private readonly LaneShapes shapes;
    private readonly Bounds bounds;

    private Dependence(Graph graph, LaneShapes shapes)
    {
        this.graph = graph;
        this.shapes = shapes;
        bounds = new Bounds(graph, shapes.Locals.Contains);
    }

    private sealed record Access(Node Index, For[] Nest, Instruction Instruction);

    private For Loop => shapes.Loop;

    /// <summary>A condition that can be tested before the loop. It is false when in doubt.</summary>
    public static Node WhenIndependent(Graph graph, LaneShapes shapes)
    {
        return When(
            graph,
            shapes,
            [.. shapes.Outputs.Where(name => name.Op == Op.Buffer)],
            (a, b) => (a, b) is (Let, Let) or (Accumulate, Accumulate)
        );
    }

    /// <summary>The same for one buffer and for threads, whose additions to one element would race.</summary>
    public static Node WhenExclusive(Graph graph, LaneShapes shapes, Node buffer) =>
        When(graph, shapes, [buffer], (a, b) => (a, b) is (Let, Let));

    private static Node When(
        Graph graph,
        LaneShapes shapes,
        Node[] buffers,
        Func<Instruction, Instruction, bool> commute
    )
    {
        Dependence pass = new(graph, shapes);
        if (buffers.SelectMany(shapes.Usage.Mentions).Any(mention => mention is Resize))
        {
            return graph.False;
        }

        Node[] tests =
        [
            .. buffers
                .SelectMany(pass.Pairs)
                .Where(pair => !commute(pair.A.Instruction, pair.B.Instruction))
                .Select(pair => pass.AreApart(pair.A, pair.B))
                .Where(test => !test.IsTrue)
                .Distinct()
                .Take(MostPairs + 1),
        ];
        return tests.Length > MostPairs ? graph.False : graph.All(tests.Concat(pass.bounds.Conditions));
    }

    private IEnumerable<(Access A, Access B)> Pairs(Node buffer)
    {
        Access[] all = [.. shapes.Usage.Mentions(buffer).Select(i => new Access(i.Element()![1], shapes.NestOf(i), i))];
        return from k in Enumerable.Range(0, all.Length) from other in all.Skip(k) select (all[k], other);
    }

    private Node AreApart(Access a, Access b)
    {
        (Node? stride, Node? other) = (shapes.StrideOf(a.Index), shapes.StrideOf(b.Index));
        if (
            stride is not { IsConstant: true }
            || stride != other
            || a.Index.Names.Any(name => name != Loop.Counter && shapes.Locals.Contains(name))
            || graph.Distance(a.Index, b.Index) is not { } distance
        )
        {
            Node inTurn =
                stride is null || stride != other
                    ? graph.False
                    : graph.Or(InWindows(a, b, Bounds.ApparentSign(stride)), InColumns(a, b, stride));
            return a == b ? inTurn : graph.Or(inTurn, graph.Or(IsBelow(a, b), IsBelow(b, a)));
        }

        return graph.Bool(stride.IsZero ? distance != 0 : distance == 0 || distance % stride.Integer != 0);
    }

    /// <summary>Whether all that one touches lies below all that the other does.</summary>
    private Node IsBelow(Access a, Access b) =>
        bounds.Highest(a.Index, a.Nest) is { } highest && bounds.Lowest(b.Index, b.Nest) is { } lowest
            ? IsPositive(graph.Subtract(lowest, highest))
            : graph.False;

    /// <summary>Whether each iteration keeps to a window that ends before that of the next begins, as a row of a matrix does.</summary>
    private Node InWindows(Access a, Access b, int sign)
    {
        Node Precedes(Access early, Access late)
        {
            // Only the inner loops are taken to their ends here, and this one once the two are compared.
            Bounds inner = new(graph, name => name != Loop.Counter && shapes.Locals.Contains(name));
            Node? end = inner.Highest(
                graph.Multiply(graph.Int(sign), early.Index),
                [.. early.Nest.Take(early.Nest.Length - 1)]
            );
            Node? start = inner.Lowest(
                graph.Multiply(graph.Int(sign), late.Index),
                [.. late.Nest.Take(late.Nest.Length - 1)]
            );
            Node? growth = start is null ? null : Bounds.Stride(graph, start, Loop.Counter);
            if (
                end is null
                || growth is null
                || inner.Conditions.Any(c =>
                    c.Names.Contains(Loop.Counter) && (c.Op != Op.IsExact || !bounds.RequireExact(c[0], [Loop]))
                )
            )
            {
                return graph.False;
            }

            Node? gap = bounds.Lowest(graph.Subtract(graph.Add(start!, growth), end), [Loop]);
            return gap is null
                ? graph.False
                : graph.All([
                    IsPositive(gap),
                    graph.NonNegative(growth),
                    .. inner.Conditions.Where(c => !c.Names.Contains(Loop.Counter)),
                ]);
        }

        return sign == 0 ? graph.False : graph.And(Precedes(a, b), Precedes(b, a));
    }

    /// <summary>Whether each iteration keeps to a column: the indices differ only by multiples of a row that is no shorter than the loop.</summary>
    private Node InColumns(Access a, Access b, Node stride)
    {
        Node? row = a
            .Nest.Concat(b.Nest)
            .SelectMany(loop => new[] { a, b }.Select(access => Bounds.Stride(graph, access.Index, loop.Counter)))
            .FirstOrDefault(step => step is { Op: Op.Variable } && !shapes.Locals.Contains(step));
        if (row is null || !stride.Is(1))
        {
            return graph.False;
        }

        Node column = a.Index.Substitute(graph, row, graph.Int(0));
        return
            column == b.Index.Substitute(graph, row, graph.Int(0))
            && column.Names.All(name => name == Loop.Counter || !shapes.Locals.Contains(name))
            ? graph.NonNegative(graph.Subtract(row, graph.Subtract(Loop.To, Loop.From)))
            : graph.False;
    }

    private Node IsPositive(Node integer) =>
        Bounds.ApparentSign(integer) < 0 ? graph.False : graph.NonNegative(graph.Offset(integer, -1));
}
