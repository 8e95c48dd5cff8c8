using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Lets the runtime cut the outermost independent loops into parts for its threads. A part has buffers of its own for
/// whatever two iterations may both add to, and those are added up in order, so the threads cannot change a bit.
/// </summary>
internal sealed class Sharing(Graph graph, Block program)
{
    private readonly Usage usage = new(graph, program);

    public Block Run() => program.Replace(instruction => instruction is For loop ? TryShare(loop) : null);

    private Block? TryShare(For loop)
    {
        HashSet<Node> outputs = [.. usage.OutputsOf(loop)];
        Node[] cells = [.. outputs.Where(name => name.Op == Op.Variable)];

        // A flat loop inside another is too short to hand over, and costs less than the handing.
        bool mayBeLong =
            !loop.IsRare
            && (loop.Body.HasLoop() || (usage.DepthOf(loop) == 0 && graph.Distance(loop.To, loop.From) is null));
        if (
            !mayBeLong
            || Carried.By(loop, usage).Length > 0
            || cells.Any(cell => cell.Kind != Kind.Real)
            || loop.Flatten().Any(NeedsCallingThread)
            || Spans(loop) is not { } spans
        )
        {
            return null;
        }

        LaneShapes shapes = new(graph, loop, outputs);
        Dictionary<Node, Node> apart = outputs
            .Except(cells)
            .ToDictionary(buffer => buffer, buffer => Dependence.WhenExclusive(graph, shapes, buffer));
        Node[] summed = [.. apart.Keys.Where(buffer => apart[buffer].IsFalse)];
        if (summed.SelectMany(shapes.Usage.Mentions).Any(mention => mention is not Accumulate))
        {
            return null;
        }

        Node work = graph.Select(
            graph.All(apart.Values.Where(test => !test.IsFalse)),
            Work.OfPart(graph, loop),
            graph.Zero
        );
        Node sums = graph.NewBuffer("sums", isActive: true);
        Node SumOf(Node cell) => graph.At(sums, graph.Int(Array.IndexOf(cells, cell)));
        Block part =
        [
            .. spans,
            loop with
            {
                From = Bound("First"),
                To = Bound("End"),
            },
            .. cells.Select(cell => new Accumulate(SumOf(cell), cell)),
        ];
        Routine routine = new(part.Rename(graph, [.. spans.Written(), .. cells]))
        {
            Parts = new(loop.From, loop.To, work, cells.Length == 0 ? summed : [.. summed, sums]),
        };
        return cells.Length == 0
            ? [routine]
            :
            [
                new Resize(sums, graph.Int(0), graph.Int(cells.Length), Clears: true),
                routine,
                .. cells.Select(cell => new Accumulate(cell, SumOf(cell))),
            ];
    }

    private static bool NeedsCallingThread(Instruction instruction) =>
        instruction is Effect || instruction is Let { Value.NeedsCallingThread: true };

    private Node Bound(string property) => graph.Code(Kind.Int, "", $"buffers.{property}");

    /// <summary>A span cannot pass to another thread, so each part views the collection anew. Null if it cannot.</summary>
    private Block? Spans(For loop)
    {
        IEnumerable<Node> StackOnly(IEnumerable<Node> names) =>
            names.Where(name => name.IsStackOnly && !usage.IsLocal(name, loop));
        Node[] spans =
        [
            .. Walk.Closure(StackOnly(loop.Body.Read()), span => StackOnly(usage.DefinitionOf(span)?.Names ?? [])),
        ];
        return spans.All(span => usage.DefinitionOf(span) is { Op: Op.Span or Op.Code })
            ? [.. spans.Select(span => usage.Mentions(span)[0]).OrderBy(usage.Order)]
            : null;
    }
}
