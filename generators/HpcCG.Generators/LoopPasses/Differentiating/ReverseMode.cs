using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>How a program is differentiated.</summary>
/// <param name="Times">Multiplies an adjoint by a partial derivative.</param>
internal sealed record ReverseSettings(Func<Node, Node, Node> Times)
{
    /// <summary>Whether a call may change the data, so that nothing that reads them may run twice.</summary>
    public bool DataMayChange { get; init; }

    /// <summary>Whether to count the ties of minima and maxima.</summary>
    public bool CountsTies { get; init; }

    /// <summary>Whether to bound what a recurrence saves.</summary>
    public bool TakesCheckpoints { get; init; }
}

/// <summary>
/// Turns a program into one that also adds its gradient. A loop is either <em>split</em> into one that goes forward and
/// one that goes back, or, if its iterations are independent, <em>joint</em>: each goes forward and straight back, so
/// that nothing is saved for longer than an iteration. The terms are those of Hascoët and Pascual (2013).
/// </summary>
internal sealed class ReverseMode
{
    private readonly Graph graph;
    private readonly Usage usage;
    private readonly ReverseSettings settings;
    private readonly LocalAdjoints adjoints;
    private readonly Preservation preservation;
    private readonly HashSet<Node> additive;
    private readonly ILookup<Block, Node> buffersByScope;

    /// <summary>The split loops around the instruction at hand.</summary>
    private readonly HashSet<Loop> split = [];

    /// <summary>The stacks of the innermost joint iteration, or of the program.</summary>
    private List<SavedValues> stacks = [];
    private int jointDepth;

    private ReverseMode(Graph graph, Block program, ReverseSettings settings)
    {
        this.graph = graph;
        this.settings = settings;
        usage = new Usage(graph, program);
        HashSet<Node> useful = Activities.Useful(graph, usage);
        adjoints = new LocalAdjoints(graph, useful, settings.Times, settings.CountsTies);
        additive = AdditiveValues.Find(graph, usage, useful);
        IEnumerable<Instruction> backward = program
            .Flatten()
            .SelectMany(i =>
                i is Assignment a ? adjoints.Differentiate(a).Backward
                : i is Check ? []
                : [i]
            );
        preservation = new Preservation(usage, backward.SelectMany(Traversal.Read));
        buffersByScope = usage.Buffers.ToLookup(buffer => usage.BlockOf(usage.Mentions(buffer)[0]));
    }

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    /// <param name="settings">How to go about it.</param>
    public static Block Run(Graph graph, Block program, ReverseSettings settings)
    {
        Sweeps sweeps = new ReverseMode(graph, program, settings).OfRegion(program);
        return [.. sweeps.Forward, .. sweeps.Backward];
    }

    private Sweeps OfRegion(Block block)
    {
        List<SavedValues> outer = stacks;
        stacks = [];
        Sweeps sweeps = OfBlock(block);
        sweeps.Forward.InsertRange(0, stacks.SelectMany(stack => stack.Open(graph)));
        stacks = outer;
        return sweeps;
    }

    private Sweeps OfBlock(Block block)
    {
        List<Sweeps> parts = block.ConvertAll(Of);
        Sweeps sweeps = new(
            [.. parts.SelectMany(p => p.Forward)],
            [.. Enumerable.Reverse(parts).SelectMany(p => p.Backward)]
        );
        foreach (Node buffer in buffersByScope[block])
        {
            Node length = ((Resize)usage.Writers(buffer).Last(write => write is Resize)).End(graph);
            if (IsTransient(buffer) && sweeps.Backward.Flatten().Any(i => i.Mentioned().Contains(buffer)))
            {
                sweeps = sweeps.Then(KeepCopy(buffer, length));
            }

            if (adjoints.HasAdjoint(buffer))
            {
                sweeps.Backward.Insert(0, new Resize(adjoints.Of(buffer), graph.Int(0), length, Clears: true));
            }
        }

        return sweeps;
    }

    private Sweeps Of(Instruction instruction) =>
        instruction switch
        {
            Assignment write when preservation.IsUndone(write) => Undo(write.Place).Then(adjoints.Differentiate(write)),
            Assignment assignment => adjoints.Differentiate(assignment),
            Branch branch => OfBranch(branch),
            Loop loop => OfLoop(loop),
            _ => new([instruction], []),
        };

    private Sweeps Undo(Node element)
    {
        Node old = graph.NewNameFor(element, "overwritten");
        return new([new Let(old, element)], [new Write(element, old)]);
    }

    private Sweeps KeepCopy(Node buffer, Node length)
    {
        var copies = SavedValues.New(graph, graph.LabelOf(buffer) + "Copies", buffer.IsActive);
        stacks.Add(copies);
        (Node pushed, Node popped, Node zero) = (
            graph.NewName("frame", Kind.Int),
            graph.NewName("frame", Kind.Int),
            graph.Int(0)
        );
        Sweeps frame = copies.Frame(graph, pushed, popped, length, width: 1);
        return new(
            [.. frame.Forward, Copies.Copy(graph, (buffer, zero), (copies.Buffer, pushed), length)],
            [
                .. frame.Backward,
                new Resize(buffer, zero, length, Clears: false),
                Copies.Copy(graph, (copies.Buffer, popped), (buffer, zero), length),
            ]
        );
    }

    private Sweeps OfBranch(Branch branch)
    {
        (Sweeps then, Sweeps otherwise) = (OfBlock(branch.Then), OfBlock(branch.Otherwise));
        return new(
            [new Branch(branch.Condition, then.Forward, otherwise.Forward)],
            then.Backward.Count + otherwise.Backward.Count == 0
                ? []
                : [new Branch(branch.Condition, then.Backward, otherwise.Backward)]
        );
    }

    private Sweeps OfLoop(Loop loop)
    {
        Node[] moving = [.. usage.OutputsOf(loop).Where(name => adjoints.HasAdjoint(name) && name != graph.Totals)];
        if (moving.Length == 0 && !loop.Flatten().Any(preservation.IsUndone))
        {
            return new([loop], []);
        }

        bool isIndependent = loop is For counted && IsIndependent(counted);
        if (isIndependent && moving.All(additive.Contains))
        {
            return Join((For)loop);
        }

        int known = stacks.Count;
        split.Add(loop);
        Sweeps body = OfBlock(loop.Body);
        Saving saving = new(graph, body, CanRepeat);
        split.Remove(loop);

        // What inner loops save would grow with all the work of the nest. Inside a joint iteration it is bounded already.
        if (isIndependent && stacks.Count > known && jointDepth == 0)
        {
            stacks.RemoveRange(known, stacks.Count - known);
            return Join((For)loop);
        }

        stacks.AddRange(saving.Stacks);
        return loop is For range
            ? Split(range, saving, [.. stacks.Skip(known)])
            : Split((Repeat)loop, saving.InEachIteration());
    }

    private Sweeps Split(For loop, Saving saving, SavedValues[] filled)
    {
        if (filled.Length > 0 && settings.TakesCheckpoints && Checkpoints.For(graph, usage, loop) is { } checkpoints)
        {
            return checkpoints.Split(saving.InEachIteration(), filled);
        }

        (Sweeps frames, Sweeps body) = saving.InOneFrame(loop, byColumns: Carried.By(loop, usage).Length == 0);
        For forward = loop with { Body = body.Forward };
        For backward = loop with { Body = body.Backward, IsBackward = !loop.IsBackward };
        return new([.. frames.Forward, forward], [.. frames.Backward, .. Apart(backward, loop, body.Forward)]);
    }

    private Sweeps Split(Repeat loop, Sweeps body)
    {
        (Node count, Node trips) = (graph.NewName("trips", Kind.Int), graph.NewName("trips", Kind.Int));
        Repeat forward = loop with { Body = [.. body.Forward, new Write(count, graph.Offset(count, 1))] };
        For backward = new(graph.NewName("trip", Kind.Int), graph.Int(0), trips, body.Backward, loop.Site);
        return new(
            [new Write(count, graph.Int(0)), forward, new Let(trips, count)],
            Apart(backward, loop, body.Forward)
        );
    }

    /// <summary>A second loop over the same iterations, with names of its own for all that belongs to one iteration.</summary>
    private Block Apart(Loop copy, Loop original, Block forward) =>
        new Block { copy }.Rename(
            graph,
            usage.LocalsOf(original).Concat(forward.Flatten().OfType<Let>().Select(let => let.Place))
        );

    /// <summary>The forward loop is left with what later code reads. Additive totals are counted on the way back.</summary>
    private Sweeps Join(For loop)
    {
        HashSet<Node> outputs = [.. usage.OutputsOf(loop)];
        bool IsOutput(Instruction instruction) => instruction.Output is { } output && outputs.Contains(output);
        Block forward = new Block { loop }.Rewrite(i => IsOutput(i) && additive.Contains(i.Output!) ? [] : null);

        jointDepth++;
        Sweeps body = OfRegion(loop.Body);
        jointDepth--;
        Node result = graph.TotalAt(KernelContract.ResultTotal);
        Block again = body.Forward.Rewrite(i =>
            !IsOutput(i) || i.Output == graph.Totals ? null
            : i is Accumulate term && additive.Contains(term.Place)
                ? [new Accumulate(result, adjoints.Weigh(term.Place, term.Value))]
            : []
        );
        For joint = loop with
        {
            Body = [.. again, .. body.Backward],
            IsBackward = outputs.Any(o => o.Op == Op.Buffer && o != graph.Totals) != loop.IsBackward,
        };
        return new(outputs.All(additive.Contains) ? [] : forward, Apart(joint, loop, again));
    }

    /// <summary>Whether no iteration reads what another wrote, and all that they read is still there on the way back.</summary>
    private bool IsIndependent(For loop)
    {
        HashSet<Node> outputs = [.. usage.OutputsOf(loop)];
        return !settings.DataMayChange
            && loop.Flatten()
                .All(i =>
                    !i.Read().Any(name => outputs.Contains(name) || (IsLost(name) && !usage.IsLocal(name, loop)))
                    && (
                        i.Output is null
                        || !outputs.Contains(i.Output)
                        || i is Accumulate or Write { IsToBuffer: true } && !preservation.IsUndone(i)
                    )
                    && (
                        i is not Let { Value: { Op: Op.Load, Args: [{ Op: Op.Buffer } buffer, ..] } } load
                        || usage.IsLocal(buffer, loop)
                        || CanReload(load)
                    )
                );
    }

    private bool CanRepeat(Let let) =>
        usage.DefinitionOf(let.Place) is not null
        && Preservation.IsCheap(let.Place, let.Value)
        && !let.Value.Names.Any(IsLost)
        && (
            let.Value is { Op: Op.Load, Args: [{ Op: Op.Buffer }, ..] }
                ? CanReload(let)
                : !(settings.DataMayChange && Purity.ReadsData(let.Value))
        );

    private bool CanReload(Let load) =>
        preservation.Survives(load)
        && (
            !IsTransient(load.Value[0])
            || (
                preservation.IsWorthCopying(load.Value[0])
                && usage.DepthOf(load) > usage.DepthOf(usage.Mentions(load.Value[0])[0])
            )
        );

    /// <summary>Whether the next iteration of a split loop makes the buffer afresh.</summary>
    private bool IsTransient(Node buffer) => IsInSplitLoop(usage.Mentions(buffer)[0]);

    /// <summary>Whether it is an object that the backward sweep can neither save nor find again.</summary>
    private bool IsLost(Node name) =>
        name is { Op: Op.Variable, Kind: Kind.Other }
        && usage.Mentions(name)[0] is Let let
        && IsInSplitLoop(let)
        && !CanRepeat(let);

    private bool IsInSplitLoop(Instruction instruction) =>
        usage.Around(instruction).OfType<Loop>().FirstOrDefault() is { } loop && split.Contains(loop);
}
