using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// A loop with its iterations in the lanes. The loop itself stays behind it, for the iterations at the edges, for
/// those that fill no vector, and for all of them if a test before it fails.
/// </summary>
internal sealed class LaneVersion
{
    private readonly Graph graph;
    private readonly LaneNodes lanes;
    private readonly Trips trips;
    private readonly Narrowing interior;
    private readonly LaneSums sums;
    private readonly Node condition;

    /// <summary>The first iteration that no vector has run.</summary>
    private readonly Node rest;
    private readonly bool hasTail;

    private LaneVersion(
        Graph graph,
        LaneNodes lanes,
        Trips trips,
        Narrowing interior,
        LaneShapes shapes,
        LaneSearch[] searches,
        bool isInner
    )
    {
        this.graph = graph;
        this.lanes = lanes;
        this.trips = trips;
        this.interior = interior;
        rest = graph.NewName("rest", Kind.Int);
        sums = new LaneSums(graph, lanes, shapes, rest);
        LaneBody writer = new(graph, lanes, shapes, sums);
        Block body = writer.Of(shapes.Loop.Body, mask: null);

        // What is carried past the last vector is in range only if there was one.
        body = body.Any(i => i is Leave) ? body : sums.GatherStencils(body);
        ShareOutCells(shapes, searches, writer.Values);
        HashSet<Node> kept = [.. shapes.Outputs, .. sums.After.Read()];
        Loop = shapes.Loop with
        {
            To = graph.NewName("end", Kind.Int),
            Body = DeadInstructions.Keep(graph, body, i => i is Check or Effect or Leave || kept.Contains(i.Output!)),
            IsBackward = false,
            IsInLanes = true,
        };
        condition = graph.All(sums.Conditions.Union(writer.Values.Conditions));

        // Up to three plain scalar iterations cost less than a masked vector, whose loads must wait for earlier stores.
        bool isRestDear =
            lanes.Most > LaneNodes.Portable
            || interior.HasTests
            || Loop.Body.Any(i => i is Let let && Purity.IsDear(let.Value));
        hasTail = isInner && isRestDear && MaskedTail.Fits(Loop);
    }

    /// <summary>The loop over whole vectors.</summary>
    public For Loop { get; }

    private Node IsIndependent { get; init; } = null!;

    private bool Jams { get; init; }

    /// <summary>Null, with the reason, if its iterations cannot run side by side.</summary>
    public static LaneVersion? Of(
        Graph graph,
        LaneNodes lanes,
        Trips trips,
        Usage usage,
        For original,
        bool jams,
        out string reason
    )
    {
        HashSet<Node> outputs = [.. usage.OutputsOf(original)];
        LaneSearch[]? searches = LaneSearch.Of(graph, usage, original);
        if (searches is null || outputs.Any(name => name.Kind is Kind.Int or Kind.Bool))
        {
            string? name = Carried
                .By(original, usage)
                .Select(value => graph.LabelOf(value.Cell))
                .FirstOrDefault(label => label.Length > 0);
            reason = $"{(name is null ? "a value" : $"'{name}'")} is carried from one iteration to the next";
            return null;
        }

        reason = "it makes a call that returns nothing, or an array of a size of its own";
        LaneShapes whole = new(graph, original, outputs);
        if (!whole.RunInStep)
        {
            return null;
        }

        // The iterations at the edges run out of turn, so this asks of the loop as it is, and not of its interior.
        Node isIndependent = Dependence.WhenIndependent(graph, whole);
        reason = "an iteration may touch an element that another writes";
        if (isIndependent.IsFalse)
        {
            return null;
        }

        Loop[] around = [.. usage.Around(original).OfType<Loop>()];
        Narrowing interior = new(
            graph,
            Copy(graph, trips, usage, original),
            outputs,
            around,
            mustBeWhole: searches.Length > 0
        );
        LaneShapes shapes = new(graph, interior.Loop, outputs);
        shapes = new Transposition(graph, shapes, trips).Run() is { } transposed
            ? new(graph, Simplifier.Run(graph, transposed, outputs), outputs)
            : shapes;
        shapes = jams ? JamInnerNests(graph, trips, shapes) : shapes;
        return new(graph, lanes, trips, interior, shapes, searches, isInner: around.Length > 0)
        {
            IsIndependent = isIndependent,
            Jams = jams && searches.Length == 0,
        };
    }

    /// <summary>What takes the loop's place.</summary>
    /// <param name="pays">When to use the vectors.</param>
    /// <param name="scalar">The loop for all other iterations.</param>
    public Block With(For scalar, Node pays)
    {
        Node? lead = interior.First == scalar.From ? null : graph.NewName("lead", Kind.Int);
        trips.Note(Loop.Counter, scalar.Counter, 1.0 / lanes.Most);
        Node Runs(Node first, Node last) =>
            graph.All([
                lanes.AreUsable,
                graph.Less(first, last),
                hasTail ? graph.True : graph.Not(graph.Less(graph.Subtract(last, first), lanes.Count)),
                condition,
                IsIndependent,
                pays,
            ]);
        Block SetLead(Node end) => lead is null ? [] : [new Write(lead, end)];
        return
        [
            .. SetLead(scalar.From),
            new Write(rest, scalar.From),
            .. interior.Guard(Runs, (first, last) => [.. SetLead(first), .. Vectors(first, last)]),
            Remainder(scalar, lead),
        ];
    }

    private static LaneShapes JamInnerNests(Graph graph, Trips trips, LaneShapes shapes)
    {
        Usage usage = new(graph, Usage.Alone(graph, shapes.Loop, shapes.Outputs));
        Block body = shapes.Loop.Body.Replace(i =>
            i is For inner && Jamming.OfScalars(graph, usage, inner, trips) is var (groups, rest)
                ? [groups, rest]
                : null
        );
        return body.IsSameAs(shapes.Loop.Body) ? shapes : new(graph, shapes.Loop with { Body = body }, shapes.Outputs);
    }

    private static For Copy(Graph graph, Trips trips, Usage usage, For original)
    {
        Dictionary<Node, Node> names = usage
            .LocalsOf(original)
            .ToDictionary(name => name, name => graph.NewNameLike(name));
        foreach (Loop inner in original.Body.Flatten().OfType<Loop>())
        {
            trips.Note(names[inner.Key], inner.Key);
        }

        return (For)new Block { original }.Substitute(graph, names)[0];
    }

    /// <summary>Gives each lane its own sum, or its own best so far.</summary>
    private void ShareOutCells(LaneShapes shapes, LaneSearch[] searches, LaneValues values)
    {
        Node[] searched = [.. searches.SelectMany(search => search.Cells)];
        sums.Before.AddRange(searched.Select(cell => new Write(values.VectorName(cell), lanes.Broadcast(cell))));
        sums.After.AddRange(searches.SelectMany(search => search.Finish(graph, lanes, values.VectorName)));
        foreach (Node cell in shapes.Outputs.Where(name => name.Op == Op.Variable).Except(searched))
        {
            sums.AddVariable(cell, values.VectorName(cell));
        }
    }

    private Block Vectors(Node first, Node last)
    {
        For loop = Loop with { From = first };
        Write next = new(rest, graph.Add(loop.Counter, lanes.Count));
        Block run = loop.Body.Any(i => i is Leave)
            ? [new Write(rest, first), loop with { Body = [.. loop.Body, next] }]
            :
            [
                .. Jammed(loop),
                .. hasTail ? MaskedTail.Of(graph, lanes, loop, last) : [],
                new Write(rest, hasTail ? last : loop.To),
            ];
        Node excess = graph.Lanes("Excess", Kind.Int, isVector: false, graph.Subtract(last, first));
        return [new Let(loop.To, graph.Subtract(last, excess)), .. sums.Before, .. run, .. sums.After];
    }

    private Block Jammed(For loop)
    {
        HashSet<Node> outputs = [.. sums.Before.Written(), .. loop.Body.Written().Where(name => name.Op == Op.Buffer)];
        bool carries = loop.Body.OfType<Write>().Any(write => !write.IsToBuffer && outputs.Contains(write.Place));
        int copies = Jams && !carries ? Jamming.CopiesOf(graph, loop) : 1;
        if (copies == 1)
        {
            return [loop];
        }

        (For groups, For left) = Jamming.Split(graph, loop, outputs, lanes.Count, copies, trips);
        return [groups, left];
    }

    /// <summary>One copy of the loop serves both sides of the vectors.</summary>
    private For Remainder(For scalar, Node? lead)
    {
        Node side = graph.NewName("side", Kind.Int);
        Node isAfter = lead is null ? graph.True : graph.Less(graph.Int(0), side);
        For loop = scalar with
        {
            From = graph.Select(isAfter, rest, scalar.From),
            To = graph.Select(isAfter, scalar.To, lead ?? scalar.To),
            IsRare = true,
        };
        loop = (For)new Block { loop }.Rename(graph, [scalar.Counter])[0];
        trips.Note(loop.Counter, scalar.Counter, 0, hasTail ? 0 : (lanes.Most - 1) / 2.0);
        return lead is null ? loop : new For(side, graph.Int(0), graph.Int(2), [loop], Site: null) { IsRare = true };
    }
}
