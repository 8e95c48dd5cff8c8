using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>A buffer that only ever holds a run of x or of the data, in its own order, is read where that lies.</summary>
internal static class CopiedArrays
{
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A program in which a buffer that is not cleared is overwritten whole.</param>
    public static Block Run(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        Dictionary<Node, (Node Array, Node Shift)> originals = [];
        foreach (Node buffer in usage.Buffers)
        {
            if (
                usage.Writers(buffer).ToList() is [Resize { Clears: false } resize, Write fill]
                && usage.DefinitionOf(fill.Value) is { Op: Op.Load, Args: [{ Op: not Op.Buffer } array, var index, ..] }
            )
            {
                Node shift = graph.Subtract(index, fill.Place[1]);
                if (
                    array
                        .Names.Concat(shift.Names)
                        .All(name => usage.Order(usage.Mentions(name)[0]) < usage.Order(resize))
                )
                {
                    originals[buffer] = (array, shift);
                }
            }
        }

        return program.Rewrite(instruction =>
            instruction is Let { Value.Op: Op.Load } read && originals.TryGetValue(read.Value[0], out var original)
                ? [read with { Value = graph.At(original.Array, graph.Add(read.Value[1], original.Shift)) }]
                : null
        );
    }
}
