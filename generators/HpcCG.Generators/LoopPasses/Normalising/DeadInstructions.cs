using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Removes the instructions on which no output and no check depends.</summary>
internal static class DeadInstructions
{
    public static Block Remove(Graph graph, Block program, bool keepsCalls = false) =>
        Keep(
            graph,
            program,
            instruction =>
                instruction is Check or Effect or Leave
                || (instruction.Output is { } output && graph.IsExternal(output))
                || (keepsCalls && instruction is Let { Value.HasCall: true })
        );

    /// <summary>Those instructions of a block that are wanted, or that a wanted one depends on.</summary>
    public static Block Keep(Graph graph, Block block, Func<Instruction, bool> isWanted)
    {
        Usage usage = new(graph, block);
        HashSet<Node> needed = [];
        HashSet<Instruction> live = Walk.Closure(
            block.Flatten().Where(isWanted),
            instruction =>
                instruction.Read().Where(needed.Add).SelectMany(usage.Writers).Concat(usage.Around(instruction).Take(1))
        );
        return Live(block);

        Block Live(Block inner) => [.. inner.Where(live.Contains).Select(i => i.Map(same => same, Live))];
    }
}
