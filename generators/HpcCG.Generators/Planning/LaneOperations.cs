using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Tells the operations on vectors from their inputs, for a sweep that streams.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="level">The level of its loop.</param>
internal sealed class LaneOperations(Graph graph, int level)
{
    /// <summary>The arguments of an operation that are vectors.</summary>
    public static IEnumerable<Node> OperandsOf(Node operation) =>
        operation.Op == Op.Function && MathFunctions.Get(operation.Text).IsIdentity ? [operation[0]] : operation.Args;

    /// <summary>Whether the node is an operation on vectors, rather than an input to one.</summary>
    public bool IsOperation(Node node) =>
        node.VariesWith(level)
        && node.Op switch
        {
            // One tile for the result is cheaper than one for each operand.
            Op.Add or Op.Subtract when node.Args.All(IsGatheredOnce) => false,
            Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate or Op.Function => true,
            Op.Not or Op.And or Op.Or => true,
            Op.Select => node.Kind == Kind.Real,
            Op.Less or Op.LessOrEqual or Op.Equal => node.Args.All(arg =>
                arg.Kind == Kind.Real || !arg.VariesWith(level) || IsCounter(arg)
            ),
            Op.ToReal => IsCounter(node[0]),
            _ => false,
        };

    /// <summary>The operations under the roots and their inputs, arguments first.</summary>
    public List<Node> Reachable(IEnumerable<Node> roots)
    {
        HashSet<Node> seen = [];
        for (Stack<Node> pending = new(roots); pending.Count > 0;)
        {
            Node node = pending.Pop();
            foreach (Node operand in seen.Add(node) && IsOperation(node) ? OperandsOf(node) : [])
            {
                pending.Push(operand);
            }
        }

        return [.. seen.OrderBy(node => node.Id)];
    }

    /// <summary>The inputs that differ from lane to lane.</summary>
    public Node[] Leaves(IEnumerable<Node> roots) =>
        [.. Reachable(roots).Where(node => node.VariesWith(level) && !IsOperation(node))];

    /// <summary>Whether the node is an integer that changes by a constant from one lane to the next.</summary>
    public bool IsCounter(Node node) => node.Kind == Kind.Int && graph.AsAffine(node, level) is not null;

    public bool IsStrided(Node node) =>
        node is { Op: Op.Load, Kind: Kind.Real }
        && node[0].IsOutside(level)
        && node[2].IsTrue
        && StrideOf(node[1]) is not null;

    /// <summary>The stride of an index that walks through an array a few elements at a time.</summary>
    public int? StrideOf(Node index) =>
        graph.AsAffine(index, level) is { Stride: >= 1 and <= KernelContract.LongestStride and var stride }
            ? stride
            : null;

    private bool IsGatheredOnce(Node node) => node.Op == Op.Load && node.VariesWith(level) && !IsStrided(node);
}
