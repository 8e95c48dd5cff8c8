using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>What all methods of a program are handed, and how they are spelt.</summary>
/// <param name="Dialect">What a null object or a division by zero does.</param>
/// <param name="Parameters">Their declarations, besides those of the pass and the buffers.</param>
internal sealed record Setting(Dialect Dialect, params string[] Parameters)
{
    public Width Width { get; init; } = Width.Portable;

    /// <summary>Whether each method is headed by what it computes, as those of a gradient are.</summary>
    public bool IsDescribed { get; init; }

    public IEnumerable<string> Declarations => ["Hpc::Pass pass", .. Parameters, "Hpc::Buffers buffers"];

    public string Arguments(string buffers = "buffers") =>
        string.Join(", ", ["pass", .. Parameters.Select(ArgumentFor), buffers]);

    private static string ArgumentFor(string declaration) =>
        declaration.Split(' ') is ["ref", _, var name] ? $"ref {name}" : declaration.Split(' ').Last();
}

/// <summary>Writes a program in loop form as methods, each of which returns whether it ran to its end.</summary>
internal sealed class ProgramWriter
{
    private readonly Dictionary<Node, int> slots;
    private readonly Queue<(string Name, Routine Routine)> pending = new();
    private int routines;

    public ProgramWriter(Graph graph, string name, Block program, Setting setting, int firstSlot = 0)
    {
        Routine whole = new(program);
        Graph = graph;
        Usage = new Usage(graph, [whole]);
        Name = name;
        Setting = setting;
        slots = new() { [graph.Gradient] = KernelContract.GradientSlot, [graph.Totals] = KernelContract.TotalsSlot };
        foreach (Node buffer in Usage.Buffers)
        {
            slots[buffer] = firstSlot++;
        }

        EndSlot = firstSlot;
        pending.Enqueue((name, whole));
    }

    public Graph Graph { get; }

    public Usage Usage { get; }

    public string Name { get; }

    public Setting Setting { get; }

    /// <summary>The slot after those of its buffers.</summary>
    public int EndSlot { get; }

    public int SlotOf(Node buffer) => slots[buffer];

    /// <summary>The name of the method that will be written for a routine.</summary>
    public string Schedule(Routine routine)
    {
        string method = $"{Name}{++routines}";
        pending.Enqueue((method, routine));
        return method;
    }

    /// <summary>Writes the statements that run it on the calling thread's buffers.</summary>
    public void WriteRun(CodeWriter code) =>
        WithBuffers(code, () => code.Line($"{Name}({Setting.Arguments(EndSlot == 0 ? "null" : "buffers")});"));

    /// <summary>Writes code that may use the calling thread's buffers.</summary>
    public void WithBuffers(CodeWriter code, Action body)
    {
        if (EndSlot == 0)
        {
            body();
            return;
        }

        code.Line($"var buffers = Hpc::Buffers.Rent(slots: {EndSlot});");
        body();
        code.Line("buffers.Return();");
    }

    public void WriteMethods(CodeWriter code)
    {
        while (pending.Count > 0)
        {
            (string method, Routine routine) = pending.Dequeue();
            new RoutineWriter(this, new(Graph, code, Setting), routine).Write(method);
        }
    }
}
