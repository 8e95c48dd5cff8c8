using HpcCG.Generators.Model;
using HpcCG.Generators.Planning;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the method that runs one chunk of a sweep at one vector width.</summary>
internal static class KernelWriter
{
    public const string Optimized = "[HpcServices::MethodImpl(HpcServices::MethodImplOptions.AggressiveOptimization)]";
    public const string ModeConstraint = "where TMode : struct, Hpc::IMode";

    private static readonly (string, string)[] Locals =
    [
        ("x", "var x = pass.X;"),
        ("d", "var d = pass.D;"),
        ("alpha", "var alpha = pass.Alpha;"),
        (ScalarWriter.Gradient, $"var {ScalarWriter.Gradient} = chunk.Band(0);"),
        .. Enumerable
            .Range(0, KernelContract.FarthestBand + 1)
            .Select(band => (ScalarWriter.Band(band), $"var {ScalarWriter.Band(band)} = chunk.Band({band});")),
    ];

    public static string NameOf(string sweepName, Width? width) =>
        $"{sweepName}{(width is null ? "Scalar" : "Vector" + width.Name)}";

    public static void Write(Graph graph, CodeWriter code, Sweep sweep, string name, Width? width)
    {
        bool isHessian = name.StartsWith(nameof(ObjectivePlan.Hessian), StringComparison.Ordinal);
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
            () =>
                code.WithLocals(
                    Locals,
                    () =>
                    {
                        ScalarWriter scalars = new(graph, code, Dialect.Kernel) { WritesHessian = isHessian };
                        ReadInputs(scalars, sweep, name);
                        scalars.Scope(sweep.Group.Invariants, () => WriteBody(scalars, sweep, width));
                    }
                )
        );
    }

    /// <summary>The field in which a pass hands an object to a sweep.</summary>
    public static string ObjectField(string sweepName, int input) => $"HpcCG_{sweepName}Input{input + 1}";

    private static void ReadInputs(ScalarWriter scalars, Sweep sweep, string sweepName)
    {
        for (int k = 0; k < sweep.ObjectInputs.Length; k++)
        {
            scalars.Bind(sweep.ObjectInputs[k], ObjectField(sweepName, k));
        }

        for (int k = 0; k < sweep.Inputs.Length; k++)
        {
            Node input = sweep.Inputs[k];
            string name = scalars.Names.Fresh(scalars.Graph.NameOf(input) ?? "input");
            scalars.Code.Line(
                $"var {name} = {(input.Kind == Kind.Int ? "(int)" : "")}pass.Inputs[{k}]{(input.Kind == Kind.Bool ? " != 0" : "")};"
            );
            scalars.Bind(input, name);
        }
    }

    private static void WriteBody(ScalarWriter scalars, Sweep sweep, Width? width)
    {
        LoopWriter loops = new(scalars, width);
        Dictionary<Node, string> totals = loops.DeclareTotals(sweep.Group);
        if (width is null)
        {
            scalars.Code.Line("var done = chunk.Done;");
            loops.WriteLoops(sweep.Group, totals, isChunked: true, "done");
        }
        else if (sweep.Vectors is { } plan)
        {
            VectorLoopWriter writer = new(scalars, plan, width, sweep.Fusion)
            {
                Updated = sweep.Fusion == Fusion.Update ? sweep.UpdatedAccess!.Value : default,
            };
            scalars.Code.Line($"chunk.Done = {writer.Write(totals, isChunked: true)};");
        }
        else
        {
            loops.WriteLoops(sweep.Group, totals, isChunked: true, done: null);
            scalars.Code.Line("chunk.Done = new Hpc::Interior(chunk.From, chunk.To);");
        }

        foreach ((Node sum, int k) in sweep.Group.Sums.Select((sum, k) => (sum, k)))
        {
            scalars.Code.Line($"chunk.Sums[{k}] += {totals[sum]};");
        }
    }
}
