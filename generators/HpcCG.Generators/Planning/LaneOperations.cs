using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Tells the operations on vectors from their inputs, for a loop whose iterations lie in the lanes.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="level">The level of that loop.</param>
/// <param name="runsInnerLoops">Whether the lanes run its inner loops in step, or each runs its own by scalar code.</param>
internal sealed class LaneOperations(Graph graph, int level, bool runsInnerLoops)
{
    /// <summary>The arguments of an operation that are vectors.</summary>
    public static IEnumerable<Node> OperandsOf(Node operation) =>
        operation.Op switch
        {
            Op.Scatter => [operation[1]],
            Op.Sum => operation.Args.Skip(2),
            Op.Load => [operation[0]],
            Op.State => [],
            Op.Function when MathFunctions.Get(operation.Text).IsIdentity => [operation[0]],
            _ => operation.Args,
        };

    /// <summary>Whether the node is an operation on vectors, rather than an input to one.</summary>
    public bool IsOperation(Node node) =>
        node.Kind == Kind.Effect
        || (
            node.VariesWith(level)
            && node.Op switch
            {
                // One tile for the result is cheaper than one for each operand.
                Op.Add or Op.Subtract when node.Args.All(IsGatheredOnce) => false,
                Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate or Op.Function => true,
                Op.Not or Op.And or Op.Or or Op.State or Op.History => true,
                Op.Sum => runsInnerLoops && node.Text != Loops.Gather,
                Op.Load => runsInnerLoops && IsLaneLookup(node),
                Op.Select => node.Kind == Kind.Real,
                Op.Less or Op.LessOrEqual or Op.Equal => node.Args.All(arg =>
                    arg.Kind == Kind.Real || !arg.VariesWith(level) || IsCounter(arg)
                ),
                Op.ToReal => IsCounter(node[0]),
                _ => false,
            }
        );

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

    /// <summary>Whether it reads a table that holds a vector in each element.</summary>
    public bool IsLaneLookup(Node node) => node.IsLookup && node[0].VariesWith(level);

    /// <summary>Whether it changes inside an inner loop, so that no tile can hold it.</summary>
    public bool IsInner(Node node) => !node.IsOutside(level + 1);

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

    /// <summary>Whether the lanes of a load or scatter mostly meet consecutive elements, as in a convolution.</summary>
    public bool MayBeConsecutive(Node access) => MayBeConsecutive(access, level);

    /// <summary>Whether it also mostly moves by one element at each step of an inner loop.</summary>
    public bool MaySlide(Node access, int innerLevel) =>
        MayBeConsecutive(access) && MayBeConsecutive(access, innerLevel);

    private static bool MayBeConsecutive(Node access, int along) =>
        access.Op == Op.Scatter
            ? access[0].VariesWith(along) && IsPiecewiseConsecutive(access[0], along)
            : access is { Op: Op.Load, Kind: Kind.Real }
                && !access[0].VariesWith(along)
                && access[1].VariesWith(along)
                && IsPiecewiseConsecutive(access[1], along)
                && IsPiecewiseConsecutive(access[2], along);

    private bool IsGatheredOnce(Node node) =>
        node.Op == Op.Load && node.VariesWith(level) && !IsInner(node) && !IsStrided(node) && !IsLaneLookup(node);

    // These are what clamped, mirrored and periodic edges are made of.
    private static bool IsPiecewiseConsecutive(Node index, int along) =>
        Walk.Reachable([index], node => node.VariesWith(along))
            .Where(node => node.VariesWith(along))
            .All(node =>
                node.Op switch
                {
                    Op.Index or Op.Select or Op.Less or Op.Not or Op.And or Op.Or => node.Args.All(arg =>
                        arg.Kind != Kind.Real
                    ),
                    Op.Linear => node
                        .Args.Select((atom, k) => !atom.VariesWith(along) || Math.Abs((long)node.Coefficients[k]) == 1)
                        .All(isUnit => isUnit),
                    Op.Remainder or Op.InRange => !node[1].VariesWith(along),
                    _ => false,
                }
            );
}
