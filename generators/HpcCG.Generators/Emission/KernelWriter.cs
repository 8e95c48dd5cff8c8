using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the methods that run one chunk of a sweep, one for each vector width.</summary>
/// <param name="graph">The objective's graph.</param>
/// <param name="code">Where to write.</param>
/// <param name="sweep">The sweep.</param>
/// <param name="name">Its name.</param>
/// <param name="tables">What its pass stores, by slot.</param>
internal sealed class KernelWriter(Graph graph, CodeWriter code, Sweep sweep, string name, List<Node> tables)
{
    public const string Optimized = "[HpcServices::MethodImpl(HpcServices::MethodImplOptions.AggressiveOptimization)]";
    public const string ModeConstraint = "where TMode : struct, Hpc::IMode";

    /// <summary>What any method with loops may use.</summary>
    public static readonly (string, string)[] SharedLocals =
    [
        ("x", "var x = pass.X;"),
        ("d", "var d = pass.D;"),
        ("alpha", "var alpha = pass.Alpha;"),
        ("xStart", "ref double xStart = ref pass.PointStart;"),
        ("dStart", "ref double dStart = ref pass.DirectionStart;"),
        (ScalarWriter.RowTables, $"var {ScalarWriter.RowTables} = Hpc::Tables.Rent();"),
    ];

    private static readonly (string, string)[] Locals =
    [
        .. SharedLocals,
        (ScalarWriter.Gradient, $"var {ScalarWriter.Gradient} = chunk.Band(0);"),
        .. Enumerable
            .Range(0, KernelContract.FarthestBand + 1)
            .Select(band => (ScalarWriter.Band(band), $"var {ScalarWriter.Band(band)} = chunk.Band({band});")),
    ];

    private readonly bool isHessian = name.StartsWith(nameof(ObjectivePlan.Hessian), StringComparison.Ordinal);

    public static string NameOf(string sweepName, Width? width) =>
        $"{sweepName}{(width is null ? "Scalar" : "Vector" + width.Name)}";

    /// <summary>The field in which a pass hands an object to a sweep.</summary>
    public static string ObjectField(string sweepName, int input) => $"HpcCG_{sweepName}Input{input + 1}";

    public void Write(Width? width)
    {
        code.Line();
        foreach (
            string line in new KernelSummary(graph, isHessian ? ScalarWriter.Band(0) : ScalarWriter.Gradient).Describe(
                sweep.Group
            )
        )
        {
            code.Line($"// {line}");
        }

        code.Line(Optimized);
        code.Method(
            $"private void {NameOf(name, width)}<TMode>(Hpc::Pass pass, ref Hpc::Chunk chunk) {ModeConstraint}",
            () => code.WithLocals(Locals, () => WriteBody(width))
        );
    }

    private void WriteBody(Width? width)
    {
        if (width is not null && sweep.Group.IsSequential)
        {
            return;
        }

        ScalarWriter scalars = new(graph, code, Dialect.Kernel)
        {
            WritesHessian = isHessian,
            MayBeOnLine = sweep.Group.IsFlat,
        };
        ReadInputs(scalars);
        scalars.Scope(sweep.Group.Invariants, () => WriteLoops(scalars, width));
        if (scalars.RowTableCount > 0)
        {
            code.Line($"{ScalarWriter.RowTables}.Return();");
        }
    }

    private void ReadInputs(ScalarWriter scalars)
    {
        for (int k = 0; k < sweep.ObjectInputs.Length; k++)
        {
            scalars.Bind(sweep.ObjectInputs[k], ObjectField(name, k));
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
        // The scalar kernel of a nest runs whole rows, whose inner loops may be long.
        bool hasWholeRows = width is null && (sweep.Vectors is not null || sweep.Group.IsSequential);
        LoopWriter loops = new(scalars, hasWholeRows ? Width.Portable : width);
        Dictionary<Node, string> totals = loops.DeclareTotals(sweep.Group, table => PassTable(scalars, table));
        if (sweep.Group.IsSequential)
        {
            loops.WriteInOrder(sweep.Group, totals);
        }
        else if (width is null)
        {
            code.Line("var done = chunk.Done;");
            loops.WriteLoops(sweep.Group, totals, isChunked: true, "done");
        }
        else if (sweep.Vectors is { } plan)
        {
            VectorLoopWriter writer = new(scalars, plan, width, sweep.Fusion)
            {
                Updated = sweep.Fusion == Fusion.Update ? sweep.UpdatedAccess!.Value : default,
            };
            code.Line($"chunk.Done = {writer.Write(totals, isChunked: true)};");
        }
        else
        {
            loops.WriteLoops(sweep.Group, totals, isChunked: true, done: null);
            code.Line("chunk.Done = new Hpc::Interior(chunk.From, chunk.To);");
        }

        foreach ((Node sum, int k) in sweep.Group.Sums.Where(sum => !sum.IsStored).Select((sum, k) => (sum, k)))
        {
            code.Line($"chunk.Sums[{k}] += {totals[sum]};");
        }
    }
}
