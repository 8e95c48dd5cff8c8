using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the inner loops that all lanes run in step, each lane for a row of its own.</summary>
internal sealed class RowWriter(ScalarWriter scalars, VectorWriter vectors, VectorPlan plan, Width width)
    : NestWriter(scalars, vectors, width.Type)
{
    private readonly HashSet<Node> operands = [.. plan.Operands];
    private int level = plan.Level;

    /// <summary>The local that holds a vector of adjoints for each parameter, if there is one.</summary>
    public string? LaneGradient { get; set; }

    public override void Prepare(IReadOnlyList<Node> roots)
    {
        bool IsPerLane(Node node) => node.Kind == Kind.Effect || node.VariesWith(plan.Level);

        // What all rows share owes nothing to the lanes, so it can come first.
        IEnumerable<Node> shared = Walk.Reachable(roots, node => IsPerLane(node) && !vectors.IsKnown(node))
            .Where(node => !IsPerLane(node) && node.HasSum && node.IsOutside(level + 1));
        new LoopWriter(Scalars, width: null).Prepare([.. shared]);
        base.Prepare(roots);
    }

    protected override void Scope(IEnumerable<Node> roots, Action body) => vectors.BothScopes(roots, body);

    protected override void Define(Node invariant)
    {
        if (!invariant.VariesWith(plan.Level))
        {
            Scalars.Define(invariant);
        }
        else if (IsVector(invariant))
        {
            vectors.Define(invariant);
        }
    }

    protected override void Perform(Node scatter)
    {
        string share = vectors.Text(scatter[1]);
        if (scatter[0].VariesWith(plan.Level))
        {
            vectors.Accesses.Scatter(scatter, share);
        }
        else if (LaneGradient is not null && scatter.Integer == 0)
        {
            Code.Line(
                $"{width.Helpers}.Add({LaneGradient}, {Scalars.Target(0)}, {Scalars.Text(scatter[0])}, {share});"
            );
        }
        else
        {
            Scalars.Scatter(scatter.Integer, Scalars.Text(scatter[0]), $"{width.Library}.Sum<double>({share})");
        }
    }

    protected override void WriteGroup(LoopGroup group, Dictionary<Node, string> totals)
    {
        int outer = level;
        level = group.Level;
        if (group.Sums.FirstOrDefault() is { Text: Loops.Gather } gather)
        {
            Transpose(group, gather, totals[gather]);
        }
        else if (group.IsSequential)
        {
            WriteInOrder(group, totals);
        }
        else
        {
            Scalars.WithoutChecks(LookupsInRange(group), () => WriteInAnyOrder(group, totals));
        }

        level = outer;
    }

    /// <summary>Merging loops may have made new operations from the planned ones.</summary>
    private bool IsVector(Node node) =>
        operands.Contains(node)
        || (
            plan.Lanes.IsOperation(node)
            && plan.Lanes.Leaves([node]).All(operands.Contains)
            && node.Op is (Op.Add or Op.Subtract or Op.Multiply or Op.Negate or Op.Select or Op.And or Op.Or or Op.Not)
        );

    /// <summary>A table that was stored over the same range has an element for each iteration.</summary>
    private Node[] LookupsInRange(LoopGroup group) =>
        group.Loops is [var loop]
            ?
            [
                .. group
                    .Inside(group.Terms)
                    .Where(node =>
                        node is { IsLookup: true, Args: [{ IsStored: true, IsRecurrence: false } table, var index, ..] }
                        && table.IsOutside(group.Level)
                        && (table[0], table[1]) == (loop.From, loop.To)
                        && index == Graph.Subtract(Graph.Index(group.Level), loop.From)
                    ),
            ]
            : [];

    private void WriteInAnyOrder(LoopGroup group, Dictionary<Node, string> totals)
    {
        void Plain() => WriteLoops(group, totals, isChunked: false, done: null);

        WindowWriter windows = new(Scalars, vectors.Accesses, plan, width);
        Node[] sliding = windows.SlidingAccesses(group);
        if (sliding.Length == 0)
        {
            Plain();
            return;
        }

        // A load that overlaps the last store would wait for it, so scatters take steps of a whole vector.
        bool scatters = sliding.Any(access => access.Op == Op.Scatter);
        windows.Write(group, sliding, scatters ? () => WriteInStrides(group, totals, width.Count) : Plain, Plain);
    }

    /// <summary>Copies each lane's row into its own lane of the table.</summary>
    private void Transpose(LoopGroup group, Node gather, string table) =>
        vectors.Accesses.ForEachLane(
            group.Invariants,
            lane =>
            {
                foreach (Node invariant in group.Invariants)
                {
                    Scalars.Define(invariant);
                }

                new RangeChecks(Scalars).AroundLoop(
                    group.Level,
                    [gather[2]],
                    gather[0],
                    gather[1],
                    () => CopyRow(gather, table, lane)
                );
            }
        );

    private void CopyRow(Node gather, string table, string lane)
    {
        string j = Scalars.CounterName(gather.Level);
        string position = Scalars.Names.Fresh("position");
        Code.Block(
            $"for (int {position} = 0; {position} < {table}.Length; {position}++)",
            () =>
                Scalars.Scope(
                    [gather[2]],
                    () =>
                    {
                        Code.Line(
                            $"int {j} = {position}{(gather[0].IsZero ? "" : $" + ({Scalars.Text(gather[0])})")};"
                        );
                        Scalars.Bind(Graph.Index(gather.Level), j);
                        new LoopWriter(Scalars, width: null).Prepare([gather[2]]);
                        Code.Line(
                            $"{width.Helpers}.Lane(ref {table}[{position}], {lane}) = {Scalars.Text(gather[2])};"
                        );
                    }
                )
        );
    }
}
