using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the methods of a batch in loop form.</summary>
internal static class BatchProgramWriter
{
    private const string Batch = DataSplit.Batch;

    public static void Write(Graph graph, CodeWriter code, TypeShell shell, BatchPrograms programs) =>
        BatchWriter.WriteClass(
            code,
            shell,
            $"Hpc::BatchCurvature.{(programs.HasMatrix ? "GaussNewton" : "None")}, streams: 1, keys: 0, rows: 0",
            () =>
            {
                WritePacking(graph, code, shell, programs.Packing);
                WriteKernel(graph, code, programs.Kernel, Width.Widest);
                WriteKernel(graph, code, programs.Kernel, Width.Portable);
            }
        );

    private static void WritePacking(Graph graph, CodeWriter code, TypeShell shell, Block packing)
    {
        ProgramWriter program = NewWriter(
            graph,
            "Packing",
            packing,
            new(Dialect.Checked, $"{shell.FullName} owner", $"Hpc::BatchData {Batch}")
        );
        code.Block(
            $"public override void Pack({shell.FullName} owner, Hpc::BatchData {Batch}, Hpc::Pass pass)",
            () => code.Line($"while ({Batch}.MustPackAgain(pass, {Call(program)})) {{ }}")
        );
        program.WriteMethods(code);
    }

    private static void WriteKernel(Graph graph, CodeWriter code, Block kernel, Width width)
    {
        ProgramWriter program = NewWriter(
            graph,
            "Kernel" + width.Name + "Part",
            kernel,
            new(Dialect.Checked, $"Hpc::BatchData {Batch}") { Width = width }
        );
        code.Line();
        code.Block(
            $"public override ({width.Type} Value, {width.Type} Doubt) Evaluate{width.Name}(Hpc::BatchData {Batch}, Hpc::Pass pass)",
            () =>
            {
                code.Line($"{Call(program)};");
                code.Line($"return {Batch}.TakeTotals<{width.Type}>();");
            }
        );
        program.WriteMethods(code);
    }

    private static ProgramWriter NewWriter(Graph graph, string name, Block program, Setting setting) =>
        new(graph, name, program, setting, firstSlot: KernelContract.TotalsSlot + 1);

    private static string Call(ProgramWriter program) =>
        $"{program.Name}({program.Setting.Arguments($"Hpc::BatchData.BuffersOf(pass, slots: {program.EndSlot})")})";
}
