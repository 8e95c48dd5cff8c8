using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Prepares a nest whose rows lie in the lanes and run their inner loops in step, and judges whether that pays.</summary>
internal sealed class RowsInLanes(Graph graph, int level)
{
    private readonly LaneOperations lanes = new(graph, level, runsInnerLoops: true);

    /// <summary>Gives each lane its own recurrences, and compares integers as lanes of doubles.</summary>
    public Node[] Widen(IEnumerable<Node> terms)
    {
        Rewriter rewriter = new(
            graph,
            (inner, node) =>
                !node.VariesWith(level) && node.Kind != Kind.Effect ? node
                : node.Op is Op.Load && !node.IsLookup ? node
                : node.Op == Op.Scatter ? graph.With(node, [node[0], inner.Rewrite(node[1])])
                : node.IsRecurrence ? inner.RewriteArguments(WithLaneStates(node))
                : node.Kind == Kind.Int ? node
                : AsReals(node)
        );
        return [.. terms.Select(rewriter.Rewrite)];
    }

    /// <summary>Transposes the data that inner loops read into tables, once for all the loops of a block of rows.</summary>
    public Node[] Transpose(IEnumerable<Node> terms)
    {
        NestRewriter rewriter = new(
            graph,
            (node, nest) =>
                lanes.IsOperation(node) ? null
                : IsTransposed(node) && nest.Encloses(node) ? nest.Lookup(Loops.Gather, node)
                : node
        );
        return [.. terms.Select(rewriter.Rewrite)];
    }

    public bool CanRun(Node[] terms)
    {
        Node[] operations = [.. lanes.Reachable(terms).Where(lanes.IsOperation)];
        return operations.All(RunsInStep)
            && !lanes
                .Leaves(terms)
                .Concat(InnerScatters(operations).Select(scatter => scatter[0]))
                .Any(NeedsALoopOfItsOwn);
    }

    /// <summary>The alternative is to put the innermost loop in the lanes, which is best when it is long and cheap.</summary>
    public bool Pays(Node[] terms)
    {
        Node[] operations = [.. lanes.Reachable(terms).Where(lanes.IsOperation)];
        Node[] leaves = lanes.Leaves(terms);
        Node[] accesses =
        [
            .. leaves.Where(leaf => lanes.IsInner(leaf) && ReadsVariables(leaf)),
            .. InnerScatters(operations),
        ];
        if (!accesses.All(lanes.MayBeConsecutive))
        {
            return false;
        }

        if (accesses.Length > 0 || operations.Any(node => node.IsRecurrence))
        {
            return true;
        }

        bool isDeep = operations.Any(node => node.Op == Op.Sum && node.Level > level + 1);
        if (leaves.Any(ReadsVariables) && !isDeep)
        {
            return false;
        }

        Node[] transposed = [.. leaves.Where(IsTransposed)];
        bool isReused = transposed.All(leaf => leaf.Depth > level + 2 && !leaf.VariesWith(level + 1));
        return isReused || operations.Any(node => lanes.IsInner(node) && Cost.IsDearOperation(node));
    }

    private bool IsTransposed(Node leaf) =>
        leaf.Kind == Kind.Real && leaf.VariesWith(level) && lanes.IsInner(leaf) && !lanes.MayBeConsecutive(leaf);

    private bool RunsInStep(Node operation) =>
        operation.Op switch
        {
            Op.Sum => operation.Text != Loops.First
                && !operation[0].VariesWith(level)
                && !operation[1].VariesWith(level),
            Op.Load => !operation[1].VariesWith(level),
            _ => true,
        };

    private IEnumerable<Node> InnerScatters(Node[] operations) =>
        operations
            .Where(node => node.Op == Op.Sum)
            .Select(loop => loop[2])
            .Where(term => term.Op == Op.Scatter && term[0].VariesWith(level));

    private IEnumerable<Node> VaryingParts(Node node) =>
        Walk.Reachable([node], part => part.VariesWith(level)).Where(part => part.VariesWith(level));

    private bool NeedsALoopOfItsOwn(Node leaf) => VaryingParts(leaf).Any(part => part.Op is Op.Sum or Op.State);

    private bool ReadsVariables(Node leaf) =>
        VaryingParts(leaf).Any(part => part.Op == Op.Load && part[0].Op == Op.Array);

    private Node WithLaneStates(Node recurrence)
    {
        Rewriter rewriter = new(
            graph,
            (_, node) =>
                (node.States & (1 << recurrence.Level)) == 0 ? node
                : node.Op == Op.State
                    ? graph.Inherit(graph.State(node.Level, node.Coefficients[0], graph.Index(level)), node)
                : null
        );
        return graph.With(recurrence, [.. recurrence.Args.Select(rewriter.Rewrite)]);
    }

    /// <summary>A test or conversion of integers that mixes a row's own with an inner counter.</summary>
    private Node? AsReals(Node node)
    {
        if (!lanes.IsInner(node) || node.Args.Any(arg => arg.Kind != Kind.Int))
        {
            return null;
        }

        Node?[] sides = [.. node.Args.Select(AsReal)];
        return (node.Op, sides) switch
        {
            (Op.ToReal, [{ } value]) => value,
            (Op.Less or Op.Equal, [{ } a, { } b]) => graph.Compare(node.Op, a, b),
            (Op.InRange, [{ } index, { } length]) => graph.And(
                graph.Compare(Op.LessOrEqual, graph.Zero, index),
                graph.Compare(Op.Less, index, length)
            ),
            _ => null,
        };
    }

    private Node? AsReal(Node integer)
    {
        if (!integer.VariesWith(level) || !lanes.IsInner(integer))
        {
            return graph.ToReal(integer);
        }

        (int stride, Node rest) = graph.SplitAtom(integer, graph.Index(level));
        return stride is 1 or -1 && !rest.VariesWith(level)
            ? graph.Add(graph.ToReal(rest), graph.Scale(stride, graph.ToReal(graph.Index(level))))
            : null;
    }
}
