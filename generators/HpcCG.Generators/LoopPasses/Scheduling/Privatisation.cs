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
                && accesses is [Write, ..]
                && !accesses.Any(access => access is Resize)
                && Filling(graph, usage, accesses, resize.Rows) is { } filling
            )
            {
                moves[resize] = filling;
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

    /// <summary>The nest that starts the accesses, if it overwrites every element, one record in each iteration, and reads only that record.</summary>
    private static Instruction? Filling(Graph graph, Usage usage, Instruction[] accesses, Node length)
    {
        Instruction filling = usage.FirstAround(accesses);
        Instruction[] nest = [.. usage.Around(accesses[0]).Where(owner => usage.Contains(filling, owner))];
        Instruction[] inside = [.. accesses.Where(access => usage.Contains(filling, access))];
        Node[] record =
        [
            .. inside
                .TakeWhile(access => access is Write && usage.BlockOf(access) == usage.BlockOf(accesses[0]))
                .Select(write => write.Element()![1])
                .Distinct(),
        ];
        Node start = record.OrderBy(index => graph.Distance(index, record[0])).First();
        bool isWhole = record.All(index => graph.Distance(index, start) is >= 0 and var field && field < record.Length);
        bool keepsToRecord = inside.All(access =>
            record.Contains(access.Element()![1]) && nest.Take(1).All(loop => usage.Contains(loop, access))
        );
        return isWhole && keepsToRecord && Covers(graph, start, record.Length, nest, length) ? filling : null;
    }

    /// <summary>Whether the loops, given with the innermost first, take the index through the start of every record in turn.</summary>
    private static bool Covers(Graph graph, Node index, int width, Instruction[] nest, Node length)
    {
        Node covered = graph.Int(width);
        foreach (For loop in nest.OfType<For>())
        {
            index = graph.Subtract(index, graph.Multiply(graph.Subtract(loop.Counter, loop.From), covered));
            covered = graph.Multiply(graph.Subtract(loop.To, loop.From), covered);
        }

        return nest.All(owner => owner is For) && index.IsZero && covered == length;
    }
}
