using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Puts the iterations of loops in the lanes of vectors, at whichever level of a nest costs least. The loop itself
/// stays behind its vector form, for the iterations that fill no vector, and for all of them if a test before it fails.
/// </summary>
internal sealed class Vectorisation
{
    /// <summary>A level that loses with inner loops of both these lengths is not written, and one that wins with both is not tested.</summary>
    private static readonly int[] ShortAndLong = [4, 64];

    private readonly Graph graph;
    private readonly Usage usage;
    private readonly LaneNodes lanes;
    private readonly List<(Loop Loop, string Reason)> reasons = [];

    /// <summary>For each loop that was added, the trips that it makes for each one of its original's, and besides.</summary>
    private readonly Dictionary<Node, (Node Original, double Factor, double Constant)> parts = [];

    public Vectorisation(Graph graph, Block program)
    {
        this.graph = graph;
        usage = new Usage(graph, program);
        lanes = new LaneNodes(graph);
        Program = Run(program, mayTakeNests: true);
    }

    private sealed record Version(Node Condition, Block Before, For Loop, Block After);

    public Block Program { get; }

    /// <summary>Why each of the user's loops that has no vector form, and none around or inside it, is scalar.</summary>
    public Finding[] ScalarLoops =>
        [
            .. reasons.GroupBy(
                r => r.Loop.Site,
                (site, same) =>
                    new Finding(
                        Descriptors.NotVectorised,
                        site,
                        same.OrderBy(r => r.Loop is Repeat { IsStage: true }).First().Reason
                    )
            ),
        ];

    private Block Run(Block block, bool mayTakeNests) =>
        block.Replace(i => i is Loop loop ? Run(loop, mayTakeNests) : null);

    private Block Run(Loop loop, bool mayTakeNests)
    {
        bool isNest = loop.Body.HasLoop();
        int known = reasons.Count;
        Loop scalar = loop with { Body = Run(loop.Body, mayTakeNests) };
        string reason = "the number of iterations is not known when it starts";
        Version? version =
            loop is For { IsRare: false } counted && (mayTakeNests || !isNest) ? TryLanes(counted, out reason) : null;
        double[] gains = version is null
            ? [0]
            : [.. ShortAndLong.Select(length => Gain(version, scalar, inner => TripsOr(inner, length)).Number)];
        if (gains.All(gain => gain <= 0))
        {
            reasons.AddRange(
                isNest || loop.Site is null
                    ? []
                    :
                    [
                        (
                            loop,
                            version is null
                                ? reason
                                : "it does little but read scattered elements, which scalar code does faster"
                        ),
                    ]
            );
            return [scalar];
        }

        Node pays = graph.True;
        if (gains.Any(gain => gain <= 0))
        {
            Dictionary<Node, Node> trips = Work.TripsIn(graph, loop);
            pays = graph.Less(
                graph.Zero,
                Gain(version!, scalar, key => trips.Find(key) ?? graph.Real(Work.GuessedTrips))
            );
        }
        else if (isNest)
        {
            scalar = loop with { Body = Run(loop.Body, mayTakeNests: false) };
        }

        reasons.RemoveRange(known, reasons.Count - known);
        return Combine(version!, pays, (For)scalar);
    }

    private Node TripsOr(Node key, int guess) =>
        graph.Real(
            (usage.Mentions(key).FirstOrDefault() is For loop ? graph.Distance(loop.To, loop.From) : null) ?? guess
        );

    /// <summary>What one vector saves over its iterations as they would run otherwise.</summary>
    private Node Gain(Version version, Loop scalar, Func<Node, Node> tripsOf)
    {
        Node TripsOf(Node key) =>
            parts.TryGetValue(key, out var part)
                ? graph.Add(graph.Scale(part.Factor, TripsOf(part.Original)), graph.Real(part.Constant))
                : tripsOf(key);
        Work work = new(graph, loop => TripsOf(loop.Key));
        return graph.Subtract(graph.Scale(LaneNodes.Most, work.Of(scalar.Body)), work.Of(version.Loop.Body));
    }

    private Block Combine(Version version, Node pays, For scalar)
    {
        Node rest = graph.NewName("rest", Kind.Int);
        Node count = graph.Subtract(scalar.To, scalar.From);
        Node fills = graph.And(graph.Less(scalar.From, scalar.To), graph.Not(graph.Less(count, lanes.Count)));
        Block vectors =
        [
            new Let(
                version.Loop.To,
                graph.Subtract(scalar.To, graph.Lanes("Excess", Kind.Int, isVector: false, count))
            ),
            .. version.Before,
            version.Loop,
            .. version.After,
            new Write(rest, version.Loop.To),
        ];
        Block remainder = new Block { scalar with { From = rest, IsRare = true } }.Rename(graph, [scalar.Counter]);
        parts[version.Loop.Counter] = (scalar.Counter, 1.0 / LaneNodes.Most, 0);
        parts[((For)remainder[0]).Counter] = (scalar.Counter, 0, (LaneNodes.Most - 1) / 2.0);
        return
        [
            new Write(rest, scalar.From),
            new Branch(graph.All([lanes.AreUsable, fills, version.Condition, pays]), vectors, []),
            .. remainder,
        ];
    }

    private Version? TryLanes(For original, out string reason)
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

        LaneShapes shapes = new(graph, original, outputs);
        Node isIndependent = shapes.RunInStep ? Dependence.WhenIndependent(graph, shapes) : graph.False;
        reason = shapes.RunInStep
            ? "an iteration may touch an element that another writes"
            : "it makes a call that returns nothing, or an array of a size of its own";
        return isIndependent.IsFalse ? null : InLanes(original, outputs, searches, isIndependent);
    }

    private Version InLanes(For original, HashSet<Node> outputs, LaneSearch[] searches, Node isIndependent)
    {
        Dictionary<Node, Node> names = usage
            .LocalsOf(original)
            .ToDictionary(name => name, name => graph.NewNameLike(name));
        For loop = (For)new Block { original }.Substitute(graph, names)[0] with
        {
            To = graph.NewName("end", Kind.Int),
            IsBackward = false,
            IsInLanes = true,
        };
        foreach (Loop inner in original.Body.Flatten().OfType<Loop>())
        {
            parts[names[inner.Key]] = (inner.Key, 1, 0);
        }

        LaneShapes shapes = new(graph, loop with { To = original.To }, outputs);
        LaneSums sums = new(graph, shapes, loop.To);
        LaneBody writer = new(graph, shapes, sums);
        Block body = sums.GatherStencils(writer.Of(loop.Body, mask: null));
        Node[] searched = [.. searches.SelectMany(search => search.Cells)];
        sums.Before.AddRange(searched.Select(cell => new Write(writer.Values.VectorName(cell), lanes.Broadcast(cell))));
        sums.After.AddRange(searches.SelectMany(search => search.Finish(graph, writer.Values.VectorName)));
        foreach (Node cell in outputs.Where(name => name.Op == Op.Variable).Except(searched))
        {
            sums.AddVariable(cell, writer.Values.VectorName(cell));
        }

        HashSet<Node> kept = [.. outputs, .. sums.After.Read()];
        body = DeadInstructions.Keep(
            graph,
            body,
            i => i is Check or Effect || (i.Output is { } output && kept.Contains(output))
        );
        return new(
            graph.All(sums.Conditions.Union(writer.Values.Conditions).Append(isIndependent)),
            sums.Before,
            loop with
            {
                Body = body,
            },
            sums.After
        );
    }
}
