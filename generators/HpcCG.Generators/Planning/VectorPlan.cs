using HpcCG.Generators.Model;

namespace HpcCG.Generators.Planning;

/// <summary>
/// How a group of loops runs on vectors. Regular loads and scatters move in access groups. Anything else that varies is
/// worked out by scalar code, a tile at a time, before or after the vector arithmetic.
/// </summary>
internal sealed class VectorPlan
{
    private const int FarthestLoad = 1 << 16;

    private readonly Graph graph;
    private readonly Interior interior;

    private VectorPlan(Graph graph, LoopGroup group)
    {
        this.graph = graph;
        Group = group;
        interior = new Interior(graph, group);
        Sums = [.. group.Sums.Select(sum => (sum, interior.Specialize(sum[2])))];
        Node[] effects = Schedule.Combine(
            graph,
            [.. group.Loops.SelectMany(loop => loop.Effects).Select(interior.Specialize)]
        );
        Node[] moving = [.. effects.Where(effect => effect.Op == Op.Scatter && effect[0].VariesWith(Level))];
        FixedEffects = [.. effects.Except(moving).SelectMany(effect => effects.Where(same => same == effect))];
        TiledScatters = [.. moving.Where(scatter => interior.StrideOf(scatter[0]) is null)];
        Scatters = AccessGroup.Gather(
            graph,
            Level,
            moving.Except(TiledScatters),
            scatter => scatter.Integer,
            scatter => scatter[0],
            KernelContract.FarthestCarry
        );
        Values = [.. Sums.Select(sum => sum.Term), .. moving.Select(scatter => scatter[1]), .. FixedEffects];
        Node[] leaves =
        [
            .. Walk.Reachable(Values, IsArithmetic).Where(node => node.VariesWith(Level) && !IsArithmetic(node)),
        ];
        Loads = AccessGroup.Gather(
            graph,
            Level,
            leaves.Where(IsStrided),
            load => load[0],
            load => load[1],
            FarthestLoad
        );
        Tiled = [.. leaves.Where(node => !IsStrided(node) && !IsCounter(node))];
        CanRun =
            leaves.All(leaf => leaf.IsOutside(Level + 1))
            && Tiled.All(node => !Group.Inside([node]).Any(part => part.Op == Op.Sum))
            && (group.IsFlat || !HasStrandedSum());
        Constrain(leaves);
        PairTiledScatters();
    }

    public LoopGroup Group { get; }

    public int Level => Group.Level;

    public (Node Sum, Node Term)[] Sums { get; }

    /// <summary>Effects whose element is the same for every lane.</summary>
    public Node[] FixedEffects { get; }

    public List<AccessGroup> Scatters { get; }

    public Node[] TiledScatters { get; }

    /// <summary>The tiled scatters, with those to neighbouring elements in pairs.</summary>
    public List<(Node First, Node? Second)> TiledRuns { get; } = [];

    /// <summary>Everything that the vector loop computes.</summary>
    public Node[] Values { get; }

    public List<AccessGroup> Loads { get; }

    public Node[] Tiled { get; }

    public IReadOnlyList<Constraint> Constraints => interior.Constraints;

    public bool HasTiles => Tiled.Length + TiledScatters.Length > 0;

    public IEnumerable<Node> Invariants =>
        Walk.Invariants(
            [
                .. Values,
                .. TiledScatters,
                .. Constraints.SelectMany(c => c.Arguments),
                .. Scatters.Concat(Loads).Select(s => s.Start),
            ],
            Level
        );

    private bool CanRun { get; }

    /// <summary>The plan for an innermost loop, or for rows that each loop over the same few variables; else null.</summary>
    public static VectorPlan? Of(Graph graph, LoopGroup group) =>
        (group.IsFlat || RunsOverRows(group)) && new VectorPlan(graph, group) is { CanRun: true } plan ? plan : null;

    /// <summary>Whether the node is an operation on vectors, rather than an input to one.</summary>
    public bool IsArithmetic(Node node) =>
        node.Kind == Kind.Effect
        || (
            node.VariesWith(Level)
            && node.Op switch
            {
                // One tile for the result is cheaper than one for each operand.
                Op.Add
                or Op.Subtract
                    when node.Args.All(arg => arg.Op == Op.Load && arg.VariesWith(Level) && !IsStrided(arg)) => false,
                Op.Add
                or Op.Subtract
                or Op.Multiply
                or Op.Divide
                or Op.Negate
                or Op.Function
                or Op.Not
                or Op.And
                or Op.Or
                or Op.Sum => true,
                Op.Select => node.Kind == Kind.Real,
                Op.Less or Op.LessOrEqual or Op.Equal => node.Args.All(arg =>
                    arg.Kind == Kind.Real || !arg.VariesWith(Level) || IsCounter(arg)
                ),
                Op.ToReal => IsCounter(node[0]),
                _ => false,
            }
        );

    /// <summary>Whether the node is an integer that changes by a constant from one lane to the next.</summary>
    public bool IsCounter(Node node) => node.Kind == Kind.Int && graph.AsAffine(node, Level) is not null;

    private static bool RunsOverRows(LoopGroup group) =>
        group
            .Inside(group.Terms)
            .All(node =>
                node.Op switch
                {
                    Op.Sum => !node[0].VariesWith(group.Level)
                        && !node[1].VariesWith(group.Level)
                        && (node.Kind == Kind.Effect || node.VariesWith(group.Level)),
                    Op.Scatter => !node[0].VariesWith(group.Level),
                    _ => !(node.Op == Op.Load && node[0].Op == Op.Array && node.VariesWith(group.Level)),
                }
            );

    /// <summary>Whether an inner sum varies with the counter only near the ends, so that no loop computes its value in the interior.</summary>
    private bool HasStrandedSum()
    {
        HashSet<Node> known = [.. Group.Invariants];
        return Walk.Reachable(Values, node => !known.Contains(node))
            .Any(node => node is { Op: Op.Sum, Kind: Kind.Real } && !node.VariesWith(Level) && !known.Contains(node));
    }

    private bool IsStrided(Node node) =>
        node is { Op: Op.Load, Kind: Kind.Real }
        && node[0].IsOutside(Level)
        && node[2].IsTrue
        && interior.StrideOf(node[1]) is not null;

    private void PairTiledScatters()
    {
        List<Node> left = [.. TiledScatters.OrderBy(scatter => graph.SplitConstant(scatter[0]).Constant)];
        while (left.Count > 0)
        {
            Node first = left[0];
            Node? second = left.Find(other =>
                other.Integer == first.Integer && graph.Distance(other[0], first[0]) == 1
            );
            left.RemoveAll(scatter => scatter == first || scatter == second);
            TiledRuns.Add((first, second));
        }
    }

    private void Constrain(Node[] leaves)
    {
        Node x = graph.Array(Arrays.Point);
        foreach (AccessGroup access in Loads.Concat(Scatters))
        {
            Node first = access.Members[0].Node;
            Node array = first.Op == Op.Load && first[0].Op == Op.Span ? first[0] : x;
            interior.Require(
                "Within",
                graph.Int(access.Stride),
                access.Start,
                graph.Int(access.Width),
                graph.Length(array)
            );
        }

        // Lanes count in doubles, which do not wrap as an int does.
        foreach (
            (int stride, Node offset) in leaves
                .Where(IsCounter)
                .Select(counter => graph.AsAffine(counter, Level)!.Value)
        )
        {
            if (stride != 1 || !(offset is { IsConstant: true, Integer: >= -1 and <= 1 }))
            {
                interior.Require("NoOverflow", graph.Int(stride), offset);
            }
        }
    }
}
