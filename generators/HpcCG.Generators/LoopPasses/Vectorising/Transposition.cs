using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Copies into a buffer of the iteration's own each row of data that its inner loops read more than once. With
/// iterations in the lanes, that buffer holds vectors, so the row is gathered only once.
/// </summary>
internal sealed class Transposition(Graph graph, LaneShapes shapes, Trips trips)
{
    /// <summary>A read of a row: the value in terms of a common counter, and the loop that walks it.</summary>
    private sealed record Read(Let Let, Node Element, For Loop, bool IsRepeated);

    private readonly Node position = graph.NewName("k", Kind.Int);

    /// <summary>Null if there is no such row.</summary>
    public For? Run()
    {
        Dictionary<Instruction, Block> copies = [];
        Dictionary<Instruction, Instruction> reads = [];
        foreach (
            Read[] row in Reads()
                .GroupBy(read => (read.Element, read.Loop.From, read.Loop.To), (_, same) => same.ToArray())
        )
        {
            if (row.Length > 1 || row[0].IsRepeated)
            {
                Node buffer = graph.NewBuffer("row", row[0].Let.Place.IsActive);
                Instruction nest = shapes.Usage.Around(row[0].Let).First(shapes.Loop.Body.Contains);
                copies.GetOrAdd(nest, () => []).AddRange(Copy(row[0], buffer));
                Array.ForEach(
                    row,
                    read => reads[read.Let] = read.Let with { Value = At(buffer, read.Loop, read.Loop.Counter) }
                );
            }
        }

        Block Rewrite(Instruction i) =>
            [
                .. copies.Find(i) ?? [],
                .. new Block { i }.Replace(inner => reads.Find(inner) is { } read ? [read] : null),
            ];
        return reads.Count == 0 ? null : shapes.Loop with { Body = [.. shapes.Loop.Body.SelectMany(Rewrite)] };
    }

    private Node At(Node buffer, For loop, Node counter) => graph.At(buffer, graph.Subtract(counter, loop.From));

    private Block Copy(Read read, Node buffer)
    {
        Node counter = graph.NewNameLike(read.Loop.Counter);
        trips.Note(counter, read.Loop.Counter);
        return
        [
            new Resize(buffer, graph.Int(0), graph.Count(read.Loop.From, read.Loop.To), Clears: false),
            new For(
                counter,
                read.Loop.From,
                read.Loop.To,
                [new Write(At(buffer, read.Loop, counter), read.Element.Substitute(graph, position, counter))],
                Site: null
            ),
        ];
    }

    /// <summary>Only what every iteration reads with no test before it can be read sooner.</summary>
    private IEnumerable<Read> Reads() =>
        from nest in shapes.Loop.Body.OfType<For>()
        where !nest.Flatten().Any(i => i is Check)
        let inside = new HashSet<Node>(Traversal.Written([nest]))
        from loop in nest.Flatten().OfType<For>()
        where !loop.Read().Any(inside.Contains) && shapes.Usage.Around(loop).All(owner => owner is For)
        from read in loop.Body.OfType<Let>()
        where read.Place.Kind == Kind.Real && IsGathered(read.Value)
        let element = Spell(read.Value, loop)
        where
            element is not null
            && element.Names.Contains(loop.Counter)
            && element.Names.All(name => name == loop.Counter || !inside.Contains(name))
        select new Read(read, element.Substitute(graph, loop.Counter, position), loop, loop != nest);

    private bool IsGathered(Node value) =>
        shapes.Varies(value)
        && value.Op switch
        {
            Op.Load => shapes.Varies(value[0])
                || shapes.StrideOf(value[1]) is not { IsConstant: true, Integer: 1 or -1 },
            Op.ToReal => shapes.StrideOf(value[0]) is null,
            _ => value.Op == Op.Code,
        };

    /// <summary>The value with the loop's own variables spelt out, or null if it is more than a read of data and its conversion.</summary>
    private Node? Spell(Node value, For loop)
    {
        var own = loop.Body.OfType<Let>().ToDictionary(let => let.Place, let => let.Value);
        Node whole = new Rewriter(
            graph,
            (inner, node) => own.Find(node) is { } definition ? inner.Rewrite(definition) : null
        ).Rewrite(value);
        bool IsPlain(Node node) =>
            node.Op == Op.Load
                ? node[2].IsTrue
                    && !shapes.Outputs.Contains(node[0])
                    && !(node[0].Op == Op.Buffer && shapes.Locals.Contains(node[0]))
                : node.Op is Op.Code or Op.ToReal || Simplifier.IsInline(node);
        return Walk.Reachable([whole]).All(IsPlain) ? whole : null;
    }
}
