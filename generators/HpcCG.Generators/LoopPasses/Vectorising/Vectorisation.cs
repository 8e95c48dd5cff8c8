using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Puts the iterations of loops in the lanes of vectors, at whichever level of a nest costs least.</summary>
internal sealed class Vectorisation
{
    private readonly Graph graph;
    private readonly LaneNodes lanes;
    private readonly Trips trips;
    private readonly bool jams;
    private readonly List<(Loop Loop, string Reason)> reasons = [];

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program.</param>
    /// <param name="mostLanes">The lanes of its widest vectors.</param>
    /// <param name="jams">Whether it runs often enough to be worth the code that <see cref="Jamming"/> adds.</param>
    public Vectorisation(Graph graph, Block program, int mostLanes = LaneNodes.Portable, bool jams = true)
    {
        this.graph = graph;
        this.jams = jams;
        lanes = new LaneNodes(graph, mostLanes);
        trips = new Trips(graph);
        Usage usage = new(graph, program);
        Program = Run(usage, program, mayTakeNests: true);
        Cost = new LaneChoice(graph, lanes, trips, usage).CostIfLong(Program);
    }

    public Block Program { get; }

    /// <summary>What it costs if all its loops are long.</summary>
    public double Cost { get; }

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

    private Block Run(Usage usage, Block block, bool mayTakeNests) =>
        block.Replace(i =>
            i is Loop loop ? Skipping.Around(graph, loop, inner => Run(usage, inner, mayTakeNests)) : null
        );

    private Block Run(Usage usage, Loop loop, bool mayTakeNests)
    {
        bool isNest = loop.Body.HasLoop();
        int known = reasons.Count;
        Loop scalar = loop with { Body = Run(usage, loop.Body, mayTakeNests) };
        string reason = "the number of iterations is not known when it starts";
        LaneVersion? version =
            loop is For { IsRare: false } counted && (mayTakeNests || !isNest)
                ? LaneVersion.Of(graph, lanes, trips, usage, counted, jams, out reason)
                : null;
        Node pays = version is null
            ? graph.False
            : new LaneChoice(graph, lanes, trips, usage).When(loop, scalar, version.Loop);
        if (!pays.IsTrue && Jam(usage, loop, scalar) is { } jammed)
        {
            return jammed;
        }

        if (pays.IsFalse)
        {
            reason = version is null
                ? reason
                : "it does little but read scattered elements, which scalar code does faster";
            reasons.AddRange(isNest || loop.Site is null ? [] : [(loop, reason)]);
            return [scalar];
        }

        scalar = pays.IsTrue && isNest ? loop with { Body = Run(usage, loop.Body, mayTakeNests: false) } : scalar;
        reasons.RemoveRange(known, reasons.Count - known);
        return version!.With((For)scalar, pays);
    }

    /// <summary>A nest that stays scalar runs its vector loops for several rows at once. Null where that would not pay.</summary>
    private Block? Jam(Usage usage, Loop loop, Loop scalar)
    {
        bool hasVectors = jams && scalar.Flatten().Any(i => i is For { IsInLanes: true });
        if (
            !hasVectors
            || loop is not For rows
            || Jamming.OfScalars(graph, usage, rows, trips) is not var (groups, others)
        )
        {
            return null;
        }

        Usage ofGroups = new(graph, Usage.Alone(graph, groups, usage.OutputsOf(loop)));
        return
        [
            groups with
            {
                Body = Run(ofGroups, groups.Body, mayTakeNests: false),
            },
            others with
            {
                Body = scalar.Body.Substitute(graph, new() { [rows.Counter] = others.Counter }),
            },
        ];
    }
}
