using HpcCG.Generators.Model;
using HpcCG.Generators.Planning;

namespace HpcCG.Generators.Emission;

/// <summary>Writes one vector loop: the range checks before it, its tiles, its body, and its sums.</summary>
internal sealed class VectorLoopWriter
{
    // Below this many iterations, filling and draining tiles costs more than the vectors save.
    private const int ShortestTiledInnerLoop = 32;

    private readonly ScalarWriter scalars;
    private readonly VectorWriter vectors;
    private readonly ScatterWriter scatters;
    private readonly VectorPlan plan;
    private readonly Width width;
    private readonly Fusion fusion;
    private readonly Graph graph;
    private readonly CodeWriter code;
    private readonly string interior;
    private readonly Dictionary<Node, string> tiles = [];

    // The two ends of an edge take opposite shares, which one tile serves.
    private readonly Dictionary<Node, string> shareTiles = [];
    private readonly Dictionary<Node, string> totals = [];
    private string? laneCounter;
    private string? updater;

    public VectorLoopWriter(ScalarWriter scalars, VectorPlan plan, Width width, Fusion fusion)
    {
        this.scalars = scalars;
        this.plan = plan;
        this.width = width;
        this.fusion = fusion;
        graph = scalars.Graph;
        code = scalars.Code;
        vectors = new VectorWriter(scalars, plan, width);
        interior = scalars.Names.Fresh("interior");
        scatters = new ScatterWriter(scalars, vectors, width, interior, overwrites: fusion == Fusion.Gradient);
    }

    /// <summary>The stride and start of the elements that an updating sweep reads.</summary>
    public (int Stride, Node Start) Updated { get; init; }

    private Node Index => graph.Index(plan.Level);

    /// <summary>Adds to the scalar totals, and returns the name of the range that it covers.</summary>
    public string Write(Dictionary<Node, string> scalarTotals, bool isChunked)
    {
        foreach (var invariant in plan.Invariants)
        {
            scalars.Define(invariant);
        }

        (Node from, Node to) = plan.Group.Shared;
        code.Line(
            $"var {interior} = new Hpc::Interior({scalars.Text(from)}, {scalars.Text(to)}{(isChunked ? ", in chunk" : "")});"
        );
        foreach (Constraint constraint in plan.Constraints)
        {
            code.Line(
                $"{interior}.{constraint.Method}({string.Join(", ", constraint.Arguments.Select(scalars.Text))});"
            );
        }

        string fewest = plan.HasTiles && !isChunked ? $", {ShortestTiledInnerLoop}" : "";
        code.Block(
            $"if ({interior}.KeepWholeVectors({width.Count}{fewest}))",
            () =>
                scalars.Scope(
                    [],
                    () =>
                        vectors.Scope(
                            [],
                            () =>
                            {
                                Open();
                                WriteTiles();
                                Close(scalarTotals);
                            }
                        )
                )
        );
        return interior;
    }

    private string Local(string name, string value)
    {
        string fresh = scalars.Names.Fresh(name);
        code.Line($"var {fresh} = {value};");
        return fresh;
    }

    private void Open()
    {
        // First, since this makes a call, and a vector that lives across a call lives in memory.
        if (fusion == Fusion.Update)
        {
            updater = Local(
                "updater",
                $"new Hpc::Updater<{width.Lanes}, TMode>(pass, ref chunk, {interior}.First({Updated.Stride}, {scalars.Text(Updated.Start)}))"
            );
        }

        List<Node> operands = Walk.Reachable(plan.Values, plan.IsArithmetic);
        IEnumerable<Node> shared = operands
            .Where(plan.IsArithmetic)
            .Where(node => node.Op != Op.Sum)
            .SelectMany(node => node.Op == Op.Scatter ? [node[1]] : node.Args)
            .Concat(
                operands
                    .Where(plan.IsCounter)
                    .Where(node => node.VariesWith(plan.Level))
                    .Select(counter => graph.AsAffine(counter, plan.Level)!.Value.Offset)
            );
        foreach (var node in shared.Where(node => node.Kind != Kind.Effect && node.IsOutside(plan.Level)).Distinct())
        {
            vectors.Define(node);
        }

        if (plan.Loads.Any(access => access.Members[0].Node.IsLoadOf(Arrays.Point)))
        {
            vectors.Alpha = Local("alphaLanes", $"{width.Library}.Create<double>(alpha)");
        }

        if (operands.Any(node => node.VariesWith(plan.Level) && plan.IsCounter(node)))
        {
            vectors.Bind(
                Index,
                laneCounter = Local("counters", $"{width.Library}.CreateSequence<double>({interior}.From, 1.0)")
            );
        }

        foreach (var sum in plan.Sums)
        {
            totals[sum.Sum] = Local((graph.NameOf(sum.Sum) ?? "sum") + "Lanes", width.Zero);
        }

        foreach (var node in plan.Tiled)
        {
            tiles[node] = ReserveTile();
        }

        foreach (
            Node share in plan
                .TiledScatters.Select(scatter => scatter[1])
                .Where(share => !shareTiles.Keys.Any(known => known == share || known == graph.Negate(share)))
        )
        {
            shareTiles[share] = ReserveTile();
        }

        foreach (var scatter in plan.Scatters)
        {
            scatters.Open(scatter);
        }
    }

    private string ReserveTile()
    {
        string name = scalars.Names.Fresh("tile");
        code.Line($"Hpc::Tile.Reserve(out var {name});");
        return name;
    }

    private void Close(Dictionary<Node, string> scalarTotals)
    {
        foreach (var scatter in plan.Scatters)
        {
            scatters.Close(scatter);
        }

        foreach (var total in totals)
        {
            code.Line($"{scalarTotals[total.Key]} += {width.Library}.Sum<double>({total.Value});");
        }

        if (updater is not null)
        {
            code.Line($"{updater}.Close(ref chunk);");
        }
    }

    private void WriteTiles()
    {
        if (!plan.HasTiles)
        {
            WriteVectorLoop($"{interior}.From", $"{interior}.To");
            return;
        }

        string start = scalars.Names.Fresh("tileStart");
        code.Block(
            $"for (int {start} = {interior}.From; {start} < {interior}.To; {start} = {interior}.TileEnd({start}))",
            () =>
            {
                string end = Local("tileEnd", $"{interior}.TileEnd({start})");
                WriteScalarLoop(
                    start,
                    end,
                    plan.Tiled,
                    plan.Tiled,
                    (node, slot) =>
                        code.Line(
                            $"{tiles[node]}.At({slot}) = {scalars.Text(node.Kind == Kind.Bool ? graph.Select(node, graph.One, graph.Zero) : node)};"
                        )
                );
                WriteVectorLoop(start, end);
                WriteScalarLoop(start, end, plan.TiledRuns, plan.TiledRuns.Select(run => run.First[0]), Drain);
            }
        );
    }

    private void Drain((Node First, Node? Second) run, string slot)
    {
        Node scatter = run.First;
        string Share(Node of) =>
            shareTiles.TryGetValue(of[1], out string? tile)
                ? $"{tile}.At({slot})"
                : $"-{shareTiles[graph.Negate(of[1])]}.At({slot})";
        if (run.Second is { } neighbour)
        {
            code.Line(
                $"Hpc::Data.AddPair<TMode>({scalars.Target(scatter.Integer)}, {scalars.Text(scatter[0])}, {Share(scatter)}, {Share(neighbour)}, pass);"
            );
        }
        else
        {
            scalars.Scatter(scatter.Integer, scalars.Text(scatter[0]), Share(scatter));
        }
    }

    private void WriteScalarLoop<T>(
        string start,
        string end,
        IReadOnlyList<T> items,
        IEnumerable<Node> roots,
        Action<T, string> write
    )
    {
        if (items.Count == 0)
        {
            return;
        }

        string i = new LoopWriter(scalars, null).CounterName(plan.Level);
        code.Block(
            $"for (int {i} = {start}; {i} < {end}; {i}++)",
            () =>
                scalars.Scope(
                    roots,
                    () =>
                    {
                        scalars.Bind(Index, i);
                        foreach (T item in items)
                        {
                            write(item, $"{i} - {start}");
                        }
                    }
                )
        );
    }

    private void WriteVectorLoop(string start, string end)
    {
        string i = new LoopWriter(scalars, null).CounterName(plan.Level);
        string limit = scalars.Names.Fresh("end");
        Dictionary<Node, string> starts = plan
            .Loads.Concat(plan.Scatters)
            .Select(access => access.Start)
            .Distinct()
            .ToDictionary(node => node, Offset);
        code.Block(
            $"for (nint {i} = {start}, {limit} = {end}; {i} < {limit}; {i} += {width.Count})",
            () =>
                scalars.Scope(
                    [],
                    () =>
                        vectors.Scope(
                            [],
                            () =>
                            {
                                foreach (AccessGroup access in plan.Loads.Concat(plan.Scatters))
                                {
                                    vectors.Positions[access] =
                                        (access.Stride == 1 ? i : $"{access.Stride} * {i}") + starts[access.Start];
                                }

                                for (int k = 0; updater is not null && k < Updated.Stride; k++)
                                {
                                    code.Line($"{updater}.Advance();");
                                }

                                foreach (Node node in plan.Tiled)
                                {
                                    string load = $"{width.Helpers}.Load(ref {tiles[node]}, {i} - {start})";
                                    vectors.Bind(
                                        node,
                                        Local(
                                            graph.NameOf(node) ?? "gathered",
                                            node.Kind == Kind.Bool
                                                ? $"~{width.Library}.Equals<double>({load}, {width.Zero})"
                                                : load
                                        )
                                    );
                                }

                                vectors.Scope(plan.Values, () => WriteBody($"{i} - {start}"));
                            }
                        )
                )
        );
    }

    /// <summary>The part of a start that is not known at compile time. A constant one is folded into each index.</summary>
    private string Offset(Node start) =>
        start.IsConstant ? "" : $" + {Local("offset", $"(nint)({scalars.Text(start)})")}";

    private void WriteBody(string slot)
    {
        RunRows(plan.Values);
        foreach (var sum in plan.Sums)
        {
            vectors.Accumulate(totals[sum.Sum], sum.Term);
        }

        foreach (var share in shareTiles)
        {
            code.Line($"{width.Helpers}.Store(ref {share.Value}, {slot}, {vectors.Text(share.Key)});");
        }

        // Every load comes before the first store, which could otherwise be taken to alias it.
        foreach (var store in plan.Scatters.ConvertAll(scatters.Combine))
        {
            store();
        }

        if (laneCounter is not null)
        {
            code.Line($"{laneCounter} += {width.Library}.Create<double>({width.Count});");
        }
    }

    /// <summary>The inner loops that all lanes run in step, and the effects that all lanes share.</summary>
    private void RunRows(IReadOnlyList<Node> roots)
    {
        foreach (LoopGroup group in Schedule.Loops(graph, roots, vectors.IsKnown))
        {
            foreach (var node in group.Invariants)
            {
                _ = node.VariesWith(plan.Level) ? vectors.Define(node) : scalars.Define(node);
            }

            Dictionary<Node, string> sums = group.Sums.ToDictionary(
                sum => sum,
                sum => Local(graph.NameOf(sum) ?? "sum", width.Zero)
            );
            foreach (var loop in group.Loops)
            {
                WriteSharedLoop(group.Level, loop, sums);
            }

            foreach (var sum in sums)
            {
                vectors.Bind(sum.Key, sum.Value);
            }
        }

        foreach (Node scatter in roots.Where(root => root.Op == Op.Scatter))
        {
            scalars.Scatter(
                scatter.Integer,
                scalars.Text(scatter[0]),
                $"{width.Library}.Sum<double>({vectors.Text(scatter[1])})"
            );
        }
    }

    private void WriteSharedLoop(int level, Loop loop, Dictionary<Node, string> sums)
    {
        string j = new LoopWriter(scalars, null).CounterName(level);
        code.Block(
            $"for (int {j} = {scalars.Text(loop.From)}; {j} < {scalars.Get(loop.To).Within(Precedence.Sum)}; {j}++)",
            () =>
                scalars.Scope(
                    loop.Terms,
                    () =>
                        vectors.Scope(
                            loop.Terms,
                            () =>
                            {
                                scalars.Bind(graph.Index(level), j);
                                RunRows([.. loop.Terms]);
                                foreach (var sum in loop.Sums)
                                {
                                    vectors.Accumulate(sums[sum], sum[2]);
                                }
                            }
                        )
                )
        );
    }
}
