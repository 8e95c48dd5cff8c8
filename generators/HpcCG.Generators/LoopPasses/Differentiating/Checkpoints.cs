using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Bounds what a long recurrence saves. Its steps are cut into stages, each of which ends when its saved values reach
/// the runtime's limit. Only the state at the start of each stage is kept. On the way back, each stage but the last runs again.
/// </summary>
internal sealed class Checkpoints(
    Graph graph,
    Usage usage,
    For loop,
    Node[] cells,
    (Node Buffer, Node Length)[] buffers
)
{
    private readonly Node store = graph.NewBuffer("checkpoints", isActive: true);
    private readonly Node next = graph.NewName("next", Kind.Int);
    private readonly Node stages = graph.NewName("stages", Kind.Int);

    private Node[] Variables => [next, .. cells];

    private Node Size =>
        buffers.Aggregate(graph.Int(Variables.Length), (size, buffer) => graph.Add(size, buffer.Length));

    /// <summary>Null unless it is an outermost recurrence whose state has a fixed size, and is all numbers.</summary>
    public static Checkpoints? For(Graph graph, Usage usage, For loop)
    {
        Node[] cells = [.. Carried.By(loop, usage).Select(value => value.Cell)];
        Node[] changing =
        [
            .. loop
                .Body.Read()
                .Distinct()
                .Where(name => name.Op == Op.Buffer && !usage.IsLocal(name, loop))
                .Where(buffer => usage.Order(usage.Writers(buffer).Last()) > usage.Order(loop)),
        ];
        Resize[] sizes = [.. changing.Select(buffer => usage.Writers(buffer).OfType<Resize>().Last())];
        bool isRecurrence =
            cells.Any(cell => cell.IsActive)
            || (loop.Body.HasLoop() && changing.Intersect(usage.OutputsOf(loop)).Any());
        bool hasFixedState =
            cells.All(cell => cell.Kind != Kind.Other)
            && sizes.All(size => usage.Order(size) < usage.Order(loop))
            && loop.Body.Flatten().OfType<Resize>().All(resize => usage.IsLocal(resize.Buffer, loop));
        return isRecurrence && hasFixedState && usage.DepthOf(loop) == 0 && !loop.IsBackward
            ? new(graph, usage, loop, cells, [.. sizes.Select(size => (size.Buffer, size.End(graph)))])
            : null;
    }

    /// <param name="step">The two sweeps of one iteration.</param>
    /// <param name="stacks">What the forward one fills.</param>
    public Sweeps Split(Sweeps step, SavedValues[] stacks) => new(Forward(step, stacks), Backward(step, stacks));

    private Block Forward(Sweeps step, SavedValues[] stacks)
    {
        (Node goesOn, Node hasRoom) = (graph.NewName("goesOn", Kind.Bool), graph.NewName("hasRoom", Kind.Bool));
        Node limit = graph.NewName("limit", Kind.Int);
        Node saved = stacks.Aggregate(graph.Int(0), (count, stack) => graph.Add(count, stack.Top));
        Node remains = graph.Less(next, loop.To);

        // The first step tells what the others will save, so the stacks need not grow by copying.
        Node ToCome(SavedValues stack) =>
            graph.Code(
                Kind.Int,
                "",
                "Hpc::Buffers.ToCome({0}, {1}, {2}, {3})",
                stack.Top,
                saved,
                graph.Subtract(loop.To, next),
                limit
            );
        Branch reserve = new(
            graph.Compare(Op.Equal, loop.Counter, loop.From),
            [.. stacks.Select(stack => new Resize(stack.Buffer, stack.Top, ToCome(stack), Clears: false))],
            []
        );
        Block steps =
        [
            new Let(loop.Counter, next),
            .. step.Forward,
            new Write(next, graph.Offset(next, 1)),
            reserve,
            new Write(hasRoom, graph.And(remains, graph.Less(saved, limit))),
        ];
        Block stage =
        [
            new Resize(store, graph.Multiply(stages, Size), Size, Clears: false),
            .. Variables.Select((variable, k) => new Write(At(stages, k), graph.ToStored(variable))),
            .. Move(stages, isRestoring: false),
            .. Empty(stacks),
            new Write(hasRoom, graph.True),
            new Repeat(hasRoom, steps, loop.Site) { IsStage = true },
            new Write(stages, graph.Offset(stages, 1)),
            new Write(goesOn, remains),
        ];
        return
        [
            new Let(limit, graph.Code(Kind.Int, "", "buffers.StageLength({0})", Size)),
            new Write(next, loop.From),
            new Write(stages, graph.Int(0)),
            new Write(goesOn, remains),
            new Repeat(goesOn, stage, Site: null),
        ];
    }

    private Block Backward(Sweeps step, SavedValues[] stacks)
    {
        (Node stage, Node start, Node end) = (
            graph.NewName("stage", Kind.Int),
            graph.NewName("start", Kind.Int),
            graph.NewName("end", Kind.Int)
        );
        Node[] own = [.. usage.LocalsOf(loop), .. step.Forward.Flatten().OfType<Let>().Select(let => let.Place)];
        IEnumerable<Node> loops = step.Forward.Flatten().OfType<Loop>().Select(inner => inner.Key);
        Block Over(Block body, bool isBackward, IEnumerable<Node> names) =>
            new Block { loop with { From = start, To = end, Body = body, IsBackward = isBackward } }.Rename(
                graph,
                names
            );
        Block again =
        [
            .. cells.Select((cell, k) => new Write(cell, graph.FromStored(At(stage, k + 1), cell.Kind))),
            .. Move(stage, isRestoring: true),
            .. Empty(stacks),
            .. Over(step.Forward, isBackward: false, [.. own, .. loops]),
        ];
        Block body =
        [
            new Let(start, graph.FromStored(At(stage, 0), Kind.Int)),
            new Branch(graph.Less(graph.Offset(stage, 1), stages), again, []),
            .. Over(step.Backward, isBackward: true, own),
            new Write(end, start),
        ];
        return [new Write(end, loop.To), new For(stage, graph.Int(0), stages, body, Site: null) { IsBackward = true }];
    }

    private Node At(Node stage, int k) => graph.At(store, graph.Offset(graph.Multiply(stage, Size), k));

    private IEnumerable<Instruction> Empty(SavedValues[] stacks) =>
        stacks.Select(stack => new Write(stack.Top, graph.Int(0)));

    private IEnumerable<Instruction> Move(Node stage, bool isRestoring)
    {
        Node start = At(stage, Variables.Length)[1];
        foreach ((Node buffer, Node length) in buffers)
        {
            ((Node, Node) live, (Node, Node) kept) = ((buffer, graph.Int(0)), (store, start));
            yield return Copies.Copy(graph, isRestoring ? kept : live, isRestoring ? live : kept, length) with
            {
                IsRare = true,
            };
            start = graph.Add(start, length);
        }
    }
}
