using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the methods that run one chunk of a sweep that streams: for vectors, and for the iterations that those leave.</summary>
/// <param name="graph">The objective's graph.</param>
/// <param name="code">Where to write.</param>
/// <param name="sweep">The sweep.</param>
/// <param name="tables">What its pass stores, by slot.</param>
internal sealed class KernelWriter(Graph graph, CodeWriter code, Sweep sweep, List<Node> tables)
{
    public const string Optimized = "[HpcCGCompile(Hpc::Compile.Optimized)]";
    public const string ModeConstraint = "where TMode : struct, Hpc::IMode";

    private static readonly (string, string)[] Locals =
    [
        ("x", "var x = pass.X;"),
        ("d", "var d = pass.D;"),
        ("alpha", "var alpha = pass.Alpha;"),
        ("dStart", "ref double dStart = ref pass.DirectionStart;"),
        (ScalarWriter.Gradient, $"var {ScalarWriter.Gradient} = chunk.Band(0);"),
        .. Enumerable
            .Range(0, KernelContract.FarthestBand + 1)
            .Select(band => (ScalarWriter.Band(band), $"var {ScalarWriter.Band(band)} = chunk.Band({band});")),
    ];

    private readonly bool isHessian = sweep.Name.StartsWith(nameof(ObjectivePlan.Hessian), StringComparison.Ordinal);

    public static string NameOf(string sweepName, Width? width) =>
        $"{sweepName}{(width is null ? "Scalar" : "Vector" + width.Name)}";

    /// <summary>The method, with its type arguments, that runs a sweep at a width.</summary>
    public static string CallOf(Sweep sweep, Width? width) =>
        width is not null && sweep.Vectors is { IsPlain: true }
            ? $"{NameOf(sweep.Name, Width.Any)}<TMode, {width.Lanes}>"
            : $"{NameOf(sweep.Name, width)}<TMode>";

    public void Write()
    {
        KernelSummary.Write(graph, code, sweep);
        foreach (Width width in sweep.Vectors!.IsPlain ? [Width.Any] : new[] { Width.Widest, Width.Portable })
        {
            Write(width);
            code.Line();
        }

        Write(width: null);
    }

    private void Write(Width? width)
    {
        (string lanes, string constraint) =
            width == Width.Any
                ? ($", {width.Type}", $" where {width.Type} : struct, Hpc::ILanes<{width.Type}>")
                : ("", "");
        code.Line(Optimized);
        code.Method(
            $"private void {NameOf(sweep.Name, width)}<TMode{lanes}>(Hpc::Pass pass, ref Hpc::Chunk chunk) {ModeConstraint}{constraint}",
            () => code.WithLocals(Locals, () => WriteBody(width))
        );
    }

    private void WriteBody(Width? width)
    {
        ScalarWriter scalars = new(graph, code, Dialect.Kernel) { WritesHessian = isHessian };
        ReadInputs(scalars);
        scalars.Scope(sweep.Group.Invariants, () => WriteLoops(scalars, width));
    }

    private void ReadInputs(ScalarWriter scalars)
    {
        for (int k = 0; k < sweep.ObjectInputs.Length; k++)
        {
            scalars.Bind(sweep.ObjectInputs[k], sweep.ObjectField(k));
        }

        for (int k = 0; k < sweep.Inputs.Length; k++)
        {
            Node input = sweep.Inputs[k];
            string value =
                $"{(input.Kind == Kind.Int ? "(int)" : "")}pass.Inputs[{k}]{(input.Kind == Kind.Bool ? " != 0" : "")}";
            scalars.Bind(input, scalars.Local(graph.NameOf(input) ?? "input", value));
        }

        foreach (Node table in sweep.TableInputs)
        {
            scalars.Bind(table, PassTable(scalars, table));
        }
    }

    private string PassTable(ScalarWriter scalars, Node table) =>
        scalars.Local(graph.NameOf(table) ?? "table", $"pass.Tables[{tables.IndexOf(table)}]");

    private void WriteLoops(ScalarWriter scalars, Width? width)
    {
        foreach (Node invariant in sweep.Group.Invariants)
        {
            scalars.Define(invariant);
        }

        Dictionary<Node, string> totals = sweep.Group.Sums.ToDictionary(
            sum => sum,
            sum => sum.IsStored ? PassTable(scalars, sum) : scalars.Local(graph.NameOf(sum) ?? "sum", "0.0")
        );
        if (width is null)
        {
            code.Line("var done = chunk.Done;");
            Array.ForEach(sweep.Group.Loops, loop => WriteRest(scalars, loop, totals));
        }
        else
        {
            VectorLoopWriter writer = new(scalars, sweep.Vectors!, width, sweep.Fusion)
            {
                Updated = sweep.Fusion == Fusion.Update ? sweep.UpdatedAccess!.Value : default,
            };
            code.Line($"chunk.Done = {writer.Write(totals)};");
        }

        foreach ((Node sum, int k) in sweep.Group.Sums.Where(sum => !sum.IsStored).Select((sum, k) => (sum, k)))
        {
            code.Line($"chunk.Sums[{k}] += {totals[sum]};");
        }
    }

    /// <summary>The iterations of the chunk that the vectors left, with every index checked.</summary>
    private void WriteRest(ScalarWriter scalars, Loop loop, Dictionary<Node, string> totals)
    {
        string i = scalars.CounterName(sweep.Group.Level);
        string first = $"done.Skip(int.Max({scalars.Text(loop.From)}, chunk.From))";
        string last = $"int.Min({scalars.Text(loop.To)}, chunk.To)";
        string end = scalars.Names.Fresh("end");
        code.Block(
            $"for (int {i} = {first}, {end} = {last}; {i} < {end}; {i} = done.Skip({i} + 1))",
            () => scalars.Scope(loop.Terms, () => WriteIteration(scalars, loop, i, totals))
        );
    }

    private void WriteIteration(ScalarWriter scalars, Loop loop, string i, Dictionary<Node, string> totals)
    {
        Node counter = graph.Index(sweep.Group.Level);
        scalars.Bind(counter, i);
        Array.ForEach(loop.Effects, scalars.Perform);
        foreach (Node sum in loop.Sums)
        {
            if (sum.IsStored)
            {
                code.Line(
                    $"{totals[sum]}[{scalars.Text(graph.Subtract(counter, loop.From))}] = {scalars.Text(sum[2])};"
                );
            }
            else
            {
                scalars.Accumulate(totals[sum], sum[2]);
            }
        }
    }
}
