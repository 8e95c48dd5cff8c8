using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// A buffer that is overwritten whole before it is read needs no clearing, and is made just before that. So an array
/// that the user allocates once and refills for each row belongs to the row, and ties no row to another.
/// </summary>
internal static class Privatisation
{
    public static Block Run(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        Dictionary<Resize, Instruction> moves = [];
        foreach (Node buffer in usage.Buffers)
        {
            Instruction[] accesses = [.. usage.Mentions(buffer).Skip(1)];
            if (
                usage.Mentions(buffer)[0] is Resize resize
                && accesses is [Write first, ..]
                && !accesses.Any(access => access is Resize)
            )
            {
                Instruction filling = usage.FirstAround(accesses);
                Instruction[] nest = [.. usage.Around(first).Where(owner => usage.Contains(filling, owner))];
                bool IsSameElement(Instruction access) =>
                    access.Element() == first.Place && nest.Take(1).All(loop => usage.Contains(loop, access));
                if (
                    Covers(graph, first.Place[1], nest, resize.Rows)
                    && accesses.Where(access => usage.Contains(filling, access)).All(IsSameElement)
                )
                {
                    moves[resize] = filling;
                }
            }
        }

        ILookup<Instruction, Instruction> before = moves.ToLookup(
            move => move.Value,
            move => (Instruction)(move.Key with { Clears = false })
        );
        return program
            .Insert(instruction => before[instruction])
            .Rewrite(i => i is Resize resize && moves.ContainsKey(resize) ? [] : null);
    }

    /// <summary>Whether the loops, given with the innermost first, take the index through every element in turn.</summary>
    private static bool Covers(Graph graph, Node index, Instruction[] nest, Node length)
    {
        Node covered = graph.Int(1);
        foreach (For loop in nest.OfType<For>())
        {
            index = graph.Subtract(index, graph.Multiply(graph.Subtract(loop.Counter, loop.From), covered));
            covered = graph.Multiply(graph.Subtract(loop.To, loop.From), covered);
        }

        return nest.All(owner => owner is For) && index.IsZero && covered == length;
    }
}
