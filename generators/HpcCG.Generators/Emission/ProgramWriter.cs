using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes a program in loop form as methods, each of which returns whether it ran to its end.</summary>
internal sealed class ProgramWriter
{
    private readonly Dictionary<Node, int> slots;
    private readonly Queue<(string Name, Routine Routine)> pending = new();
    private readonly string name;
    private int routines;

    private ProgramWriter(Graph graph, string name, Routine program, int firstSlot)
    {
        Graph = graph;
        Usage = new Usage(graph, [program]);
        this.name = name;
        slots = new() { [graph.Gradient] = KernelContract.GradientSlot, [graph.Totals] = KernelContract.TotalsSlot };
        foreach (Node buffer in Usage.Buffers)
        {
            slots[buffer] = firstSlot++;
        }

        EndSlot = firstSlot;
        pending.Enqueue((name, program));
    }

    public Graph Graph { get; }

    public Usage Usage { get; }

    private int EndSlot { get; }

    /// <summary>Writes a method that runs the fast program, and the careful one if the runtime asks for it.</summary>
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
        ProgramWriter careful = new(graph, "Careful" + name, new Routine(programs.Careful), firstSlot);
        ProgramWriter? fast = programs.Fast is null
            ? null
            : new(graph, "Fast" + name, new Routine(programs.Fast), careful.EndSlot);
        string choice = fast is null ? "" : $"run.IsFast ? {fast.name}(pass, run.Buffers) : ";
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
                code.Line($"while (run.MustRepeat({choice}{careful.name}(pass, run.Buffers))) {{ }}");
                code.Line("return run.Result;");
            }
        );
        fast?.WriteMethods(code);
        careful.WriteMethods(code);
        return slots;
    }

    public int SlotOf(Node buffer) => slots[buffer];

    /// <summary>The name of the method that will be written for a routine.</summary>
    public string Schedule(Routine routine)
    {
        string method = $"{name}{++routines}";
        pending.Enqueue((method, routine));
        return method;
    }

    private static string Flag(bool value) => value ? "true" : "false";

    private void WriteMethods(CodeWriter code)
    {
        while (pending.Count > 0)
        {
            (string method, Routine routine) = pending.Dequeue();
            new RoutineWriter(this, code, routine).Write(method);
        }
    }
}
