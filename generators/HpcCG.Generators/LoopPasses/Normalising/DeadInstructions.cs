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
        HashSet<Instruction> live = new(Instruction.Identity);
        for (Stack<Instruction> pending = new(block.Flatten().Where(isWanted)); pending.Count > 0;)
        {
            for (Instruction? next = pending.Pop(); next is not null && live.Add(next); next = usage.OwnerOf(next))
            {
                PushWriters(next, pending);
            }
        }

        return Live(block);

        // This runs after every pass, so it is spelt out.
        void PushWriters(Instruction reader, Stack<Instruction> pending)
        {
            foreach (Node input in reader.Inputs)
            {
                foreach (Node name in input.Names)
                {
                    if (needed.Add(name))
                    {
                        usage.Mentions(name).FindAll(mention => mention.Output == name).ForEach(pending.Push);
                    }
                }
            }
        }

        Block Live(Block inner) => [.. inner.Where(live.Contains).Select(i => i.Map(same => same, Live))];
    }
}
