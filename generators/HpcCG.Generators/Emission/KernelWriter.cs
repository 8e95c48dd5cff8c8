using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the methods that run one chunk of a sweep that streams: one for each vector width, and one for the other iterations.</summary>
/// <param name="graph">The objective's graph.</param>
/// <param name="code">Where to write.</param>
/// <param name="sweep">The sweep.</param>
/// <param name="tables">What its pass stores, by slot.</param>
internal sealed class KernelWriter(Graph graph, CodeWriter code, Sweep sweep, List<Node> tables)
{
    public const string Optimized = "[HpcServices::MethodImpl(HpcServices::MethodImplOptions.AggressiveOptimization)]";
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

    public void Write(Width? width)
    {
        KernelSummary.Write(graph, code, sweep);
        code.Line(Optimized);
        code.Method(
            $"private void {NameOf(sweep.Name, width)}<TMode>(Hpc::Pass pass, ref Hpc::Chunk chunk) {ModeConstraint}",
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
