using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>A call that narrows the runtime's Interior to the iterations for which an assumption holds.</summary>
internal sealed record Constraint(string Method, params Node[] Arguments);

/// <summary>
/// Rewrites a loop's terms for the iterations far from its ends, where no index wraps or leaves its array and no
/// test for an end succeeds. The scalar loop runs the other iterations from the terms as they were.
/// </summary>
internal sealed class Interior
{
    private const int NearAnEnd = 8;

    private readonly Graph graph;
    private readonly LoopGroup group;
    private readonly Rewriter rewriter;
    private readonly LaneOperations lanes;

    public Interior(Graph graph, LoopGroup group)
    {
        this.graph = graph;
        this.group = group;
        lanes = new LaneOperations(graph, group.Level);
        rewriter = new Rewriter(
            graph,
            (r, node) =>
                node.VariesWith(group.Level) || node.Kind == Kind.Effect ? Simplify(r.RewriteArguments(node)) : node
        );
    }

    public List<Constraint> Constraints { get; } = [];

    public Node Specialize(Node term) => rewriter.Rewrite(term);

    public void Require(string method, params Node[] arguments)
    {
        if (!Constraints.Any(known => known.Method == method && known.Arguments.SequenceEqual(arguments)))
        {
            Constraints.Add(new Constraint(method, arguments));
        }
    }

    private Node Simplify(Node node) =>
        node switch
        {
            _ when !node.VariesWith(group.Level) => node,
            { Op: Op.Less or Op.Equal, Args: [{ Kind: Kind.Int }, _] } => Decide(node) ?? node,
            { Op: Op.InRange } => AssumeInRange(node[0], node[1]) ? graph.True : node,

            { Op: Op.Remainder } => Unwrap(node[0], node[1]) ?? node,
            { Op: Op.Load, Kind: Kind.Real }
                when node[0].IsOutside(group.Level)
                    && node[2].IsOutside(group.Level)
                    && lanes.StrideOf(node[1]) is not null => Unguard(node),
            _ => node,
        };

    private Node Unguard(Node load)
    {
        if (!load[2].IsTrue)
        {
            Require("Assume", load[2]);
        }

        return graph.With(load, [load[0], load[1], graph.True, graph.True]);
    }

    private bool AssumeInRange(Node index, Node length)
    {
        if (
            graph.AsAffine(index, group.Level) is not ( > 0 and var stride, var offset)
            || !length.IsOutside(group.Level)
        )
        {
            return false;
        }

        Require("Within", graph.Int(stride), offset, graph.Int(1), length);
        return true;
    }

    /// <summary>A periodic index, as in (i + 1) % n or (i + n - 1) % n, away from where it wraps.</summary>
    private Node? Unwrap(Node index, Node period)
    {
        if (period is { IsConstant: true, Integer: < 64 } || graph.AsAffine(index, group.Level) is not (1, var offset))
        {
            return null;
        }

        Node? plain =
            graph.Distance(offset, period) is >= -NearAnEnd and <= NearAnEnd ? graph.Subtract(index, period)
            : offset.IsConstant ? index
            : null;
        return plain is not null && AssumeInRange(plain, period) ? plain : null;
    }

    private static bool IsNearOverflow(Node threshold) =>
        threshold is { IsConstant: true, Integer: < -(1 << 28) or > 1 << 28 };

    /// <summary>A comparison of the counter that comes out one way for all but a few iterations.</summary>
    private Node? Decide(Node comparison)
    {
        if (
            graph.AsAffine(graph.Subtract(comparison[0], comparison[1]), group.Level)
            is not
            (var stride and (1 or -1), var offset)
        )
        {
            return null;
        }

        // The test of checked arithmetic. Folding a side's own constant into the limit could itself overflow.
        if (
            comparison.Args.FirstOrDefault(IsNearOverflow) is { } limit
            && (limit.Integer is int.MinValue or int.MaxValue || !comparison.Args.Contains(graph.Index(group.Level)))
        )
        {
            return null;
        }

        Node root = stride == 1 ? graph.Negate(offset) : offset;
        if (comparison.Op == Op.Equal)
        {
            Require("Avoid", root);
            return graph.False;
        }

        // The comparison is 'counter < threshold', or its opposite.
        Node threshold = stride == 1 ? root : graph.Offset(root, 1);
        (Node from, Node to) = group.Shared;
        bool? isBelow =
            IsNearOverflow(threshold) ? threshold.Integer > 0
            : graph.Distance(threshold, from) <= NearAnEnd ? false
            : graph.Distance(to, threshold) <= NearAnEnd ? true
            : null;
        if (isBelow is not { } below)
        {
            return null;
        }

        Require(below ? "Below" : "AtLeast", threshold);
        return graph.Bool(below == (stride == 1));
    }
}
