using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>What else a sweep does with the elements that it has in registers.</summary>
internal enum Fusion
{
    None,

    /// <summary>It writes the whole gradient once, and takes the formula's dot products from it.</summary>
    Gradient,

    /// <summary>It moves x and forms the new direction, a little ahead of reading them.</summary>
    Update,
}

/// <summary>An outermost group of loops: a kernel that the runtime cuts into chunks and may share among threads.</summary>
internal sealed class Sweep
{
    private readonly Graph graph;

    public Sweep(Graph graph, LoopGroup group, string name)
    {
        this.graph = graph;
        Name = name;
        Group = group;
        Vectors = VectorPlan.Of(graph, group);
        Node[] invariants = [.. group.Invariants, .. Vectors?.Invariants ?? []];
        List<Node> recomputed = Walk.Reachable(invariants, node => !IsHandedOver(node));
        Inputs = [.. recomputed.Where(IsInput)];
        ObjectInputs = [.. recomputed.Where(IsObjectInput)];
        TableInputs = [.. recomputed.Where(node => node.IsStored)];
        Node[] inside = [.. group.Inside(group.Terms)];
        bool callsOut = inside
            .Concat(recomputed.Where(node => !IsHandedOver(node)))
            .Any(node => node.NeedsCallingThread);
        bool targetsMove = inside.Any(node =>
            node.Op is Op.Scatter or Op.Sum && node.Args.Any(arg => arg.Kind == Kind.Int && arg.DependsOnPoint)
        );
        IsSerial =
            callsOut
            || group.IsSequential
            || (group.HasEffects && (targetsMove || group.Hull.From.DependsOnPoint || group.Hull.To.DependsOnPoint));
    }

    public LoopGroup Group { get; }

    public string Name { get; }

    /// <summary>How it streams. Null if it does not, and is lowered to the loop form.</summary>
    public VectorPlan? Vectors { get; }

    /// <summary>The scalars that the pass computes once and hands to every chunk.</summary>
    public Node[] Inputs { get; }

    /// <summary>Likewise the objects, which it hands over in fields.</summary>
    public Node[] ObjectInputs { get; }

    /// <summary>The tables and histories that earlier sweeps have stored.</summary>
    public Node[] TableInputs { get; }

    /// <summary>The range to cut into chunks. A loop that must run in order is a single step.</summary>
    public (Node From, Node To) Range => Group.IsSequential ? (graph.Int(0), graph.Int(1)) : Group.Hull;

    /// <summary>Whether it runs the user's code, or writes elements that cannot be foreseen.</summary>
    public bool IsSerial { get; }

    public Fusion Fusion { get; set; }

    /// <summary>Roughly the operations in one iteration.</summary>
    public Node Work =>
        WorkOf(
            Group.Terms,
            Group.Level,
            new Dictionary<Node, Node> { [graph.Index(Group.Level)] = Middle(Group.Hull.From, Group.Hull.To) }
        );

    public bool CanWriteGradient => Vectors is { Scatters: [_] };

    /// <summary>Where all its reads of x and d lie, if they move as one.</summary>
    public (int Stride, Node Start)? UpdatedAccess
    {
        get
        {
            AccessGroup[] accessGroups =
            [
                .. Vectors?.Loads.Where(access => access.Members[0].Node[0].Op == Op.Array) ?? [],
            ];
            if (
                accessGroups.Length == 0
                || Group.Inside(Vectors!.Tiled).Any(node => node.Op == Op.Load && node[0].Op == Op.Array)
            )
            {
                return null;
            }

            AccessGroup first = accessGroups.OrderBy(access => graph.SplitConstant(access.Start).Constant).First();
            bool isOne = accessGroups.All(access =>
                access.Stride == first.Stride
                && graph.Distance(access.Start, first.Start) + (long)access.Width <= KernelContract.WidestUpdatedStencil
            );
            return isOne ? (first.Stride, first.Start) : null;
        }
    }

    /// <summary>The field in which its pass hands it an object.</summary>
    public string ObjectField(int input) => $"HpcCG_{Name}Input{input + 1}";

    private static bool IsHandedOver(Node node) => IsInput(node) || IsObjectInput(node) || node.IsStored;

    private static bool IsInput(Node node) =>
        node.Kind != Kind.Other
        && node.Op != Op.Length
        && (node.DependsOnPoint || node.HasSum || node.HasCall || node.Op == Op.Static);

    // A span cannot be kept in a field.
    private static bool IsObjectInput(Node node) =>
        node is { Kind: Kind.Other, NeedsCallingThread: true, IsStackOnly: false };

    private Node Middle(Node from, Node to) => graph.Add(from, graph.Quotient(graph.Subtract(to, from), graph.Int(2)));

    private Node WorkOf(IEnumerable<Node> terms, int level, Dictionary<Node, Node> middles)
    {
        bool IsHere(Node node) => node.Kind == Kind.Effect || !node.IsOutside(level);
        Node[] here = [.. Walk.Reachable(terms, node => IsHere(node) && node.Op != Op.Sum).Where(IsHere)];
        Node work = graph.Real(here.Sum(Planning.Cost.Of));
        foreach (Node sum in here.Where(node => node.Op == Op.Sum))
        {
            Rewriter atMiddle = new(
                graph,
                (_, node) =>
                    middles.TryGetValue(node, out Node? middle) ? middle
                    : node.Loops == 0 ? node
                    : null
            );
            Node from = atMiddle.Rewrite(sum[0]);
            Node to = atMiddle.Rewrite(sum[1]);
            bool isKnown = Walk.Reachable([from, to])
                .All(node => node.Op is not (Op.Load or Op.Sum or Op.Call or Op.State));
            Dictionary<Node, Node> inner = new(middles)
            {
                [graph.Index(sum.Level)] = isKnown ? Middle(from, to) : graph.Int(0),
            };
            work = graph.Add(
                work,
                graph.Multiply(
                    graph.ToReal(isKnown ? graph.Subtract(to, from) : graph.Int(Cost.GuessedTripCount)),
                    WorkOf(sum.Args.Skip(2), sum.Level, inner)
                )
            );
        }

        return work;
    }
}
