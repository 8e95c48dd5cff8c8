using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes a method that runs a fast program, and the careful one if the runtime asks for it.</summary>
internal static class LoopRunWriter
{
    /// <returns>The first slot that is still free. Programs share none, since some buffers last for a solve.</returns>
    public static int Write(
        Graph graph,
        CodeWriter code,
        string name,
        Programs programs,
        int firstSlot,
        bool hasGradient
    )
    {
        Setting setting = new(Dialect.Checked);
        ProgramWriter careful = new(graph, "Careful" + name, programs.Careful, setting, firstSlot);
        ProgramWriter? fast = programs.Fast is null
            ? null
            : new(graph, "Fast" + name, programs.Fast, setting, careful.EndSlot);
        string choice = fast is null ? "" : $"run.IsFast ? {fast.Name}(pass, run.Buffers) : ";
        int slots = (fast ?? careful).EndSlot;
        code.Line();
        code.Line(KernelWriter.Optimized);
        code.Block(
            $"private double Loop{name}(Hpc::Pass pass)",
            () =>
            {
                code.Line(
                    $"var run = new Hpc::LoopRun(pass, slots: {slots}, hasGradient: {Flag(hasGradient)}, isFast: {Flag(fast is not null)});"
                );
                code.Line($"while (run.MustRepeat({choice}{careful.Name}(pass, run.Buffers))) {{ }}");
                code.Line("return run.Result;");
            }
        );
        fast?.WriteMethods(code);
        careful.WriteMethods(code);
        return slots;
    }

    private static string Flag(bool value) => value ? "true" : "false";
}
