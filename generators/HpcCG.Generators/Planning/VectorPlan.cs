using HpcCG.Generators.Representation;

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

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="group">The loops.</param>
    /// <param name="interior">What the terms assume.</param>
    /// <param name="terms">The terms of the group's sums, in their order, and then its effects.</param>
    /// <param name="runsInnerLoops">Whether the lanes run inner loops in step.</param>
    public VectorPlan(Graph graph, LoopGroup group, Interior interior, Node[] terms, bool runsInnerLoops)
    {
        this.graph = graph;
        this.interior = interior;
        Group = group;
        Lanes = new LaneOperations(graph, Level, runsInnerLoops);
        Sums = [.. group.Sums.Zip(terms, (sum, term) => (sum, term))];

        Node[] effects = Schedule.Combine(graph, [.. terms.Skip(Sums.Length)]);
        Node[] moving = [.. effects.Where(effect => effect.Op == Op.Scatter && effect[0].VariesWith(Level))];
        DrainedLoops = [.. effects.Where(effect => effect.Op == Op.Sum && !runsInnerLoops)];
        FixedEffects = [.. effects.Where(effect => !moving.Contains(effect) && !DrainedLoops.Contains(effect))];
        TiledScatters = [.. moving.Where(scatter => Lanes.StrideOf(scatter[0]) is null)];
        Scatters = AccessGroup.Gather(
            graph,
            Level,
            moving.Except(TiledScatters),
            scatter => scatter.Integer,
            scatter => scatter[0],
            KernelContract.FarthestCarry
        );
        HandedBack =
        [
            .. Walk.Invariants(DrainedLoops, Level + 1)
                .Where(node => node is { Kind: Kind.Real or Kind.Bool, HasSum: true } && node.VariesWith(Level)),
        ];
        Values =
        [
            .. Sums.Select(sum => sum.Term),
            .. moving.Select(scatter => scatter[1]),
            .. HandedBack,
            .. FixedEffects,
        ];
        Operands = Lanes.Reachable(Values);

        Node[] leaves = [.. Lanes.Leaves(Values).Where(leaf => !leaf.IsStored && !Lanes.IsInner(leaf))];
        Loads = AccessGroup.Gather(
            graph,
            Level,
            leaves.Where(Lanes.IsStrided),
            load => load[0],
            load => load[1],
            FarthestLoad
        );
        Tiled = [.. leaves.Where(node => !Lanes.IsStrided(node) && !Lanes.IsCounter(node))];
        Constrain(leaves);
        PairTiledScatters();
    }

    public LoopGroup Group { get; }

    public int Level => Group.Level;

    public LaneOperations Lanes { get; }

    public (Node Sum, Node Term)[] Sums { get; }

    /// <summary>The inner loops that all lanes run in step, and the scatters whose element is the same for every lane.</summary>
    public Node[] FixedEffects { get; }

    /// <summary>The inner loops that each row runs by itself, after the vector arithmetic.</summary>
    public Node[] DrainedLoops { get; }

    /// <summary>What those loops need from the vector arithmetic.</summary>
    public Node[] HandedBack { get; }

    public List<AccessGroup> Scatters { get; }

    public Node[] TiledScatters { get; }

    /// <summary>The tiled scatters, with those to neighbouring elements in pairs.</summary>
    public List<(Node First, Node? Second)> TiledRuns { get; } = [];

    /// <summary>Everything that the vector loop computes.</summary>
    public Node[] Values { get; }

    /// <summary>The operations on vectors that those need, and their inputs.</summary>
    public List<Node> Operands { get; }

    public List<AccessGroup> Loads { get; }

    public Node[] Tiled { get; }

    public IReadOnlyList<Constraint> Constraints => interior.Constraints;

    public bool HasTiles => Tiled.Length + TiledScatters.Length + DrainedLoops.Length > 0;

    /// <summary>Whether its last few iterations can be one vector with some lanes masked off.</summary>
    public bool CanBeMasked =>
        Group is { IsFlat: true, Loops.Length: 1 }
        && !HasTiles
        && FixedEffects.Length == 0
        && Loads.All(access => access.Stride == 1)
        && Scatters.All(access => access.Width == 1)
        && Constraints.All(constraint => constraint.Method is "Within" or "Assume" or "NoOverflow");

    /// <summary>Whether it only moves scattered elements about, as a row of a sparse matrix does, so that vectors save nothing.</summary>
    public bool IsBoundByTiles =>
        Group.IsFlat
        && HasTiles
        && Operands.Where(node => Lanes.IsOperation(node) && node.Op is not (Op.Select or Op.Negate)).Sum(Cost.Of)
            <= 2 * (Tiled.Length + TiledScatters.Length);

    public List<Node> Invariants =>
        Walk.Invariants(
            [
                .. Values,
                .. TiledScatters,
                .. DrainedLoops,
                .. Constraints.SelectMany(c => c.Arguments),
                .. Scatters.Concat(Loads).Select(s => s.Start),
            ],
            Level
        );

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
            Node array = first.Op == Op.Load && first[0].Op != Op.Array ? first[0] : x;
            interior.Require(
                "Within",
                graph.Int(access.Stride),
                access.Start,
                graph.Int(access.Width),
                graph.Length(array)
            );
        }

        // Lanes count in doubles, which do not wrap as an int does.
        foreach (Node counter in leaves.Where(Lanes.IsCounter))
        {
            (int stride, Node offset) = graph.AsAffine(counter, Level)!.Value;
            if (stride != 1 || !(offset is { IsConstant: true, Integer: >= -1 and <= 1 }))
            {
                interior.Require("NoOverflow", graph.Int(stride), offset);
            }
        }
    }
}
