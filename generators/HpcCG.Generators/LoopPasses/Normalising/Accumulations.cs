using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Finds the stores that only add to their element, which may then run in any order.</summary>
internal static class Accumulations
{
    public static Block Find(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        return program.Rewrite(i =>
            i is Write { IsToBuffer: true } store && Term(store, store.Value) is { } term
                ? [new Accumulate(store.Place, term)]
                : null
        );

        // What the value adds to the element, if nothing else reads the element's old value or the sums on the way.
        Node? Term(Write store, Node value)
        {
            if (
                value.Op != Op.Variable
                || usage.Readers(value).Count() != 1
                || usage.DefinitionOf(value) is not { } definition
            )
            {
                return null;
            }

            Node? Through(int k) => Term(store, definition[k]);
            return definition.Op switch
            {
                Op.Load => definition == store.Place && IsCurrent(usage.Mentions(value)[0], store) ? graph.Zero : null,
                Op.Add when Through(0) is { } rest => graph.Add(rest, definition[1]),
                Op.Add when Through(1) is { } rest => graph.Add(definition[0], rest),
                Op.Subtract when definition[0] != definition[1] && Through(0) is { } rest => graph.Subtract(
                    rest,
                    definition[1]
                ),
                _ => null,
            };
        }

        bool IsCurrent(Instruction load, Write store) =>
            usage.BlockOf(load) == usage.BlockOf(store)
            && !usage
                .Writers(store.Output)
                .Any(other => usage.Order(other) > usage.Order(load) && usage.Order(other) < usage.Order(store));
    }
}
