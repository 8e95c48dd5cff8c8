using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Removes the stores of a buffer's last loop that nothing reads, such as the clearing of an adjoint that has just been taken.</summary>
internal static class DeadStores
{
    public static Block Remove(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        HashSet<Instruction> dead = [.. usage.Buffers.SelectMany(Of)];
        return program.Rewrite(instruction => dead.Contains(instruction) ? [] : null);

        IEnumerable<Instruction> Of(Node buffer)
        {
            Instruction last = usage.Mentions(buffer).Last();
            if (
                usage.Around(last).OfType<Loop>().Where(around => !usage.IsLocal(buffer, around)).ToList()
                    is not [For loop]
                || loop.Body.HasLoop()
            )
            {
                return [];
            }

            bool IsReadLater(Instruction store) =>
                usage
                    .Readers(buffer)
                    .Any(read =>
                        usage.Order(read) > usage.Order(store)
                        && graph.Distance(read.Element()![1], store.Element()![1]) is null or 0
                    );
            return Dependence
                .WhenExclusive(graph, new LaneShapes(graph, loop, [.. usage.OutputsOf(loop)]), buffer)
                .IsTrue
                ? loop.Body.Where(store => store is Write && store.Output == buffer && !IsReadLater(store))
                : [];
        }
    }
}
