using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>
/// Writes a batch kernel and the scalar code that packs its data, in step. Wherever the kernel needs a value that does not depend on x,
/// the packing appends it to a stream and the kernel reads it, so the two always agree on the order.
/// </summary>
internal sealed class BatchPassWriter : VectorExpressionWriter
{
    private const string Stream = "stream";

    /// <summary>Writes the packing.</summary>
    private readonly ScalarWriter data;
    private readonly InlineLoopWriter dataLoops;

    /// <summary>Writes the kernel's counters and indices, which all lanes share.</summary>
    private readonly ScalarWriter indices;

    private string stream = Stream;
    private int depth;
    private bool hasWaitingRows;

    /// <summary>The lanes that have the current row, where they may differ.</summary>
    private string? mask;

    public BatchPassWriter(Graph graph, CodeWriter kernel, CodeWriter packing, Width width)
        : this(new ScalarWriter(graph, kernel, Dialect.Kernel), packing, width) { }

    private BatchPassWriter(ScalarWriter indices, CodeWriter packing, Width width)
        : base(indices.Graph, indices.Code, indices.Names, width)
    {
        this.indices = indices;
        data = new ScalarWriter(indices.Graph, packing, Dialect.Kernel) { MayBeOnLine = false };
        dataLoops = new InlineLoopWriter(data);
        foreach (string reserved in new[] { "batch", "matrix", Stream })
        {
            Names.Fresh(reserved);
            data.Names.Fresh(reserved);
        }
    }

    public CodeWriter Packing => data.Code;

    public int Streams { get; private set; } = 1;

    public int Keys { get; private set; }

    public override bool IsKnown(Node node) => base.IsKnown(node) || (!node.DependsOnPoint && node.Kind != Kind.Effect);

    public void Write(BatchPlan plan)
    {
        Code.Line($"var x = batch.Point<{Width.Type}>();");
        Code.Line($"var gradient = batch.Gradient<{Width.Type}>();");
        Code.Line($"var matrix = batch.Matrix<{Width.Type}>();");
        Code.Line($"var {Stream} = batch.Read<{Width.Type}>(0);");
        Packing.Line($"var {Stream} = batch.Write(0, 0);");
        indices.Bind(Graph.Length(Graph.Array(Arrays.Point)), "x.Length");
        data.Scope(plan.Checks, () => dataLoops.Prepare(plan.Checks));
        Compute(
            [plan.Value, plan.Doubt, .. plan.Effects],
            () =>
            {
                EndRows();
                Code.Line($"return ({Text(plan.Value)}, {Text(plan.Doubt)});");
            }
        );
        if (dataLoops.TableCount > 0)
        {
            Packing.Line($"{InlineLoopWriter.Tables}.Return();");
        }
    }

    protected override Expression Render(Node node) =>
        node switch
        {
            { IsConstant: true, Kind: Kind.Bool } => new($"{Width.Helpers}.Mask({indices.Text(node)})"),
            { IsConstant: true } => new($"{Library}.Create<double>({indices.Text(node)})"),
            { DependsOnPoint: false } => Datum(node),
            { Op: Op.Load } => Variable(node),
            _ => Operation(node),
        };

    /// <summary>A constant factor can wait until after the loop.</summary>
    private static (double Factor, Node Term) Unscaled(Node sum) =>
        sum[2] is { Op: Op.Multiply, Args: [{ IsConstant: true } factor, var term] }
            ? (factor.Number, term)
            : (1, sum[2]);

    /// <summary>The operands that are vectors, as against indices and ranges.</summary>
    private static IEnumerable<Node> OperandsOf(Node node) =>
        node switch
        {
            { Op: Op.Load } or { DependsOnPoint: false, Kind: not Kind.Effect } => [],
            { Op: Op.Scatter } => [node[1]],
            { Op: Op.Sum } => node.Args.Skip(2),
            _ => LaneOperations.OperandsOf(node),
        };

    private static List<Node> Under(IEnumerable<Node> roots, Func<Node, bool> enter)
    {
        HashSet<Node> seen = [];
        for (Stack<Node> pending = new(roots); pending.Count > 0;)
        {
            Node node = pending.Pop();
            foreach (Node operand in seen.Add(node) && enter(node) ? OperandsOf(node) : [])
            {
                pending.Push(operand);
            }
        }

        return [.. seen.OrderBy(node => node.Id)];
    }

    /// <summary>Whether an index of x, or the range of an inner loop, depends on a loop's counter and not only on its data.</summary>
    private bool NeedsCounter(int level, Loop loop)
    {
        bool Uses(Node integer)
        {
            List<Node> keys = BatchPlan.KeysOf(integer);
            return Walk.Reachable([integer], node => !keys.Contains(node)).Contains(Graph.Index(level));
        }

        return Under(loop.Terms, node => node.Kind == Kind.Effect || !node.IsOutside(level))
            .Any(node =>
                node switch
                {
                    { Op: Op.Scatter } => Uses(node[0]),
                    { DependsOnPoint: false, Kind: not Kind.Effect } => false,
                    { Op: Op.Load } => Uses(node[1]),
                    { Op: Op.Sum } => Uses(Graph.Subtract(node[1], node[0]))
                        || (Uses(node[0]) && NeedsCounter(node.Level, new Loop(node[0], node[1], [], [node[2]]))),
                    _ => false,
                }
            );
    }

    /// <summary>A node as the packing computes it.</summary>
    private string Packed(Node node)
    {
        dataLoops.Prepare([node]);
        return data.Text(node);
    }

    private Expression Datum(Node node)
    {
        Packing.Line($"{stream}.Add({Packed(node)});");
        string name = Local(SuggestName(node), $"{stream}.Next()");
        Bind(node, name);
        return new(name);
    }

    /// <summary>The packing reads it too, to find an index that is out of range.</summary>
    private Expression Variable(Node load)
    {
        Packing.Line($"_ = {Packed(load)};");
        return new($"Hpc::Tables.At(x, {Shared(load[1])})");
    }

    /// <summary>An integer that is the same in every lane.</summary>
    private string Shared(Node integer)
    {
        Node length = Graph.Length(Graph.Array(Arrays.Point));
        IEnumerable<Node> keys = BatchPlan
            .KeysOf(integer)
            .SelectMany(key => Walk.Reachable([key], IsArithmetic).Where(part => !IsArithmetic(part)));
        foreach (Node key in keys.Where(key => !key.IsConstant && key != length && !indices.IsKnown(key)))
        {
            bool isInteger = key.Kind == Kind.Int;
            Packing.Line(
                $"batch.SetKey({Keys}, {Packed(isInteger ? key : Graph.Select(key, Graph.Int(1), Graph.Int(0)))});"
            );
            indices.Bind(key, Local("key", $"batch.Key({Keys++}){(isInteger ? "" : " != 0")}"));
        }

        return indices.Text(integer);

        // The length of x needs no key, even as a part of one.
        bool IsArithmetic(Node node) => node.Op is Op.Linear or Op.Product && Walk.Reachable([node]).Contains(length);
    }

    /// <summary>Runs the loops that the roots need, then the roots that are effects.</summary>
    private void Compute(Node[] roots, Action finish) =>
        data.Scope(
            roots,
            () =>
                indices.Scope(
                    [],
                    () =>
                        Scope(
                            roots,
                            () =>
                            {
                                foreach ((int level, Loop loop) in Schedule.LoopsByRange(Graph, roots, IsKnown))
                                {
                                    WriteLoop(level, loop);
                                }

                                foreach (Node scatter in roots.Where(root => root.Op == Op.Scatter))
                                {
                                    Scatter(scatter);
                                }

                                finish();
                            }
                        )
                )
        );

    private void Scatter(Node scatter)
    {
        string value = mask is null ? Text(scatter[1]) : $"{mask} & {Get(scatter[1]).Within(Precedence.Atom)}";
        int row = Math.DivRem(scatter.Integer - BatchPlan.MatrixBand - 1, 2, out int endsRow);
        hasWaitingRows |= endsRow == 1;
        string target = scatter.Integer switch
        {
            0 => "gradient",
            BatchPlan.MatrixBand => "matrix",
            _ => $"batch.Row<{Width.Type}>({row})",
        };
        Code.Line(
            endsRow == 1
                ? $"batch.EndRow({row}, {value});"
                : $"Hpc::BatchData.Add({target}, {Shared(scatter[0])}, {value});"
        );
    }

    private void WriteLoop(int level, Loop loop)
    {
        DefineInvariants(level, loop);
        Dictionary<Node, string> totals = loop.Sums.ToDictionary(
            sum => sum,
            sum => Local(Graph.NameOf(sum) ?? "sum", Width.Zero)
        );
        Node count = Graph.Subtract(loop.To, loop.From);
        bool needsCounter = NeedsCounter(level, loop);
        if (depth == 0 && !needsCounter && !count.IsConstant)
        {
            WriteRows(level, loop, totals);
        }
        else
        {
            string from = needsCounter ? Shared(loop.From) : "0";
            string to = Local("end", Shared(needsCounter ? loop.To : count));
            WriteIterations(level, loop, totals, from, to, () => { });
        }

        EndRows();
        foreach (KeyValuePair<Node, string> total in totals)
        {
            if (Unscaled(total.Key).Factor is not 1 and var factor)
            {
                Code.Line($"{total.Value} *= {RealLiteral.Format(factor)};");
            }

            Bind(total.Key, total.Value);
        }
    }

    private void EndRows()
    {
        if (depth == 0 && hasWaitingRows)
        {
            Code.Line($"batch.EndRows<{Width.Type}>();");
            hasWaitingRows = false;
        }
    }

    private void DefineInvariants(int level, Loop loop)
    {
        foreach (
            Node datum in Walk.Invariants([loop.From, loop.To, .. loop.Terms], level)
                .Where(node => !node.DependsOnPoint)
        )
        {
            dataLoops.Prepare([datum]);
            data.Define(datum);
        }

        bool IsInside(Node node) => node.Kind == Kind.Effect || !node.IsOutside(level);
        foreach (Node invariant in Under(loop.Terms, IsInside).Where(node => !IsInside(node)))
        {
            Define(invariant);
        }
    }

    /// <summary>
    /// A loop over data, whose length may differ from lane to lane. It has a stream of its own. It pauses wherever
    /// some lane's rows end, to take that lane's totals, which costs less than a mask on each addition.
    /// </summary>
    private void WriteRows(int level, Loop loop, Dictionary<Node, string> totals)
    {
        Node count = Graph.Larger(Graph.Subtract(loop.To, loop.From), Graph.Int(0));
        string counts = Define(Graph.ToReal(count));
        int number = Streams++;
        stream = $"HpcCG_rows{number}";
        Packing.Line($"var {stream} = batch.Write({number}, {Packed(count)});");
        Code.Line($"var {stream} = batch.Read<{Width.Type}>({number});");
        Dictionary<Node, string> running = totals.ToDictionary(total => total.Key, _ => Local("running", Width.Zero));
        string done = Local("done", Width.Zero);
        (string from, string to) = (Names.Fresh("first"), Names.Fresh("end"));
        void BeginRow()
        {
            mask = loop.Effects.Length > 0 ? Local("hasRow", $"{Library}.LessThan<double>({done}, {counts})") : null;
            Code.Line($"{done} += {Width.Type}.One;");
        }

        Code.Block(
            $"for (int {from} = 0, {to}; ({to} = batch.NextEnd({number}, {from})) > {from}; {from} = {to})",
            () =>
            {
                WriteIterations(level, loop, running, from, to, BeginRow);
                TakeTotals($"{Library}.Equals<double>({done}, {counts})", running, totals);
            }
        );
        stream = Stream;
        mask = null;
    }

    private void TakeTotals(string lanes, Dictionary<Node, string> running, Dictionary<Node, string> totals)
    {
        string hasEnded = Names.Fresh("hasEnded");
        Code.Line($"var {hasEnded} = {lanes};");
        foreach (KeyValuePair<Node, string> total in totals)
        {
            Code.Line(
                $"{total.Value} = {Library}.ConditionalSelect<double>({hasEnded}, {running[total.Key]}, {total.Value});"
            );
        }
    }

    private void WriteIterations(
        int level,
        Loop loop,
        Dictionary<Node, string> totals,
        string from,
        string to,
        Action begin
    )
    {
        string i = indices.CounterName(level);
        string packedI = data.CounterName(level);
        string packedHeader =
            $"for (int {packedI} = {Packed(loop.From)}; {packedI} < {data.Define(loop.To)}; {packedI}++)";
        depth++;
        Packing.Block(
            packedHeader,
            () =>
                Code.Block(
                    $"for (int {i} = {from}; {i} < {to}; {i}++)",
                    () =>
                        data.Branch(() =>
                            indices.Branch(() =>
                            {
                                data.Bind(Graph.Index(level), packedI);
                                indices.Bind(Graph.Index(level), i);
                                begin();
                                Compute(
                                    [.. loop.Sums.Select(sum => Unscaled(sum).Term), .. loop.Effects],
                                    () => AddTerms(loop, totals)
                                );
                            })
                        )
                )
        );
        depth--;
    }

    private void AddTerms(Loop loop, Dictionary<Node, string> totals)
    {
        foreach (Node sum in loop.Sums)
        {
            Code.Line($"{totals[sum]} = {Plus(totals[sum], Unscaled(sum).Term)};");
        }
    }
}
