using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the members that let an objective run with a different problem in each lane.</summary>
internal static class BatchWriter
{
    private const string Name = "HpcCG_BatchKernels";

    private static readonly (string, string)[] PackingLocals =
    [
        ("x", "var x = pass.X;"),
        (InlineLoopWriter.Tables, $"var {InlineLoopWriter.Tables} = Hpc::Tables.Rent();"),
    ];

    public static void Write(Graph graph, CodeWriter code, TypeShell shell, BatchPlan plan)
    {
        BatchPassWriter widest = new(graph, code.Aside(), code.Aside(), Width.Widest);
        BatchPassWriter portable = new(graph, code.Aside(), code.Aside(), Width.Portable);
        widest.Write(plan);
        portable.Write(plan);
        string traits =
            $"Hpc::BatchCurvature.{CurvatureOf(plan)}, streams: {widest.Streams}, keys: {widest.Keys}, rows: {plan.Rows}";
        WriteClass(
            code,
            shell,
            traits,
            () =>
            {
                code.Line("// All that does not depend on x, for one problem, in the order that the kernels read it.");
                code.Line(KernelWriter.Optimized);
                code.Method(
                    $"public override void Pack({shell.FullName} owner, Hpc::BatchData batch, Hpc::Pass pass)",
                    () => code.WithLocals(PackingLocals, () => code.Append(widest.Packing))
                );
                WriteKernel(code, Width.Widest, widest);
                WriteKernel(code, Width.Portable, portable);
            }
        );
    }

    /// <summary>Writes the class that holds the packing and the kernels, and the method that makes one.</summary>
    public static void WriteClass(CodeWriter code, TypeShell shell, string traits, Action members)
    {
        code.Line();
        code.Line(
            $"Hpc::BatchKernels Hpc::IBatchObjective.CreateBatchKernels() => new {Name}(){(shell.IsUnoptimised ? " { IsUnoptimised = true }" : "")};"
        );
        code.Line();
        code.Block($"private sealed class {Name}() : Hpc::BatchKernels<{shell.FullName}>({traits})", members);
    }

    private static string CurvatureOf(BatchPlan plan) =>
        plan.Hessian switch
        {
            null => "None",
            { CanBeExact: true, HasResidualTerms: false } => "Exact",
            { IsLeastSquares: true } => "GaussNewton",
            _ => "Approximate",
        };

    private static void WriteKernel(CodeWriter code, Width width, BatchPassWriter pass)
    {
        code.Line();
        code.Line("// f(x), its gradient and its curvature, with a problem in each lane.");
        code.Line(KernelWriter.Optimized);
        code.Method(
            $"public override ({width.Type} Value, {width.Type} Doubt) Evaluate{width.Name}(Hpc::BatchData batch, Hpc::Pass pass)",
            () => code.Append(pass.Code)
        );
    }
}
