using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>A sweep in loop form: a program for each width of vector that runs one chunk, and one that only traces it.</summary>
internal sealed class SweepProgram
{
    /// <summary>A second program doubles what is built, so it must take no more than this part of the time.</summary>
    private const double LeastWideGain = 0.85;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="sweep">The sweep.</param>
    /// <param name="tables">What its pass stores, by slot.</param>
    /// <param name="isFrequent">Whether it runs in every iteration of a solve.</param>
    /// <param name="observe">Is shown the program after each pass, with the name of that.</param>
    public SweepProgram(
        Graph graph,
        Sweep sweep,
        List<Node> tables,
        bool isFrequent,
        Action<string, Block>? observe = null
    )
    {
        SweepLowering lowering = new(graph, sweep, tables);
        Block lowered = lowering.Run();
        Block InChunk(Block program) => sweep.Group.IsSequential ? program : SweepLowering.InChunk(graph, program);
        observe?.Invoke("lower", lowered);
        Block scheduled = Pass.Apply(
            lowered,
            Pass.BeforeVectors(graph, new Pass("chunk", InChunk)),
            program => Simplifier.Run(graph, program),
            observe
        );
        Vectorisation vectors = new(graph, scheduled, jams: isFrequent);
        observe?.Invoke("vectorise", vectors.Program);
        InLanes =
        [
            .. vectors
                .Program.Flatten()
                .OfType<For>()
                .Where(loop => loop.IsInLanes)
                .Select(loop => (loop.Site, loop.Body.HasLoop())),
        ];
        ScalarLoops = [.. vectors.ScalarLoops.Where(finding => InLanes.All(loop => loop.Site != finding.Site))];
        Portable = Finishing.Run(graph, vectors.Program);
        Vectorisation? wide = isFrequent && InLanes.Count > 0 ? new(graph, scheduled, LaneNodes.Widest) : null;
        Widest = wide?.Cost < LeastWideGain * vectors.Cost ? Finishing.Run(graph, wide.Program) : null;
        Trace = sweep is { Group.HasEffects: true, IsSerial: false }
            ? Finishing.Run(graph, Simplifier.Run(graph, InChunk(lowering.Trace(lowered))))
            : null;
    }

    /// <summary>It also runs where there are no vectors.</summary>
    public Block Portable { get; }

    /// <summary>Null where eight lanes would gain too little.</summary>
    public Block? Widest { get; }

    /// <summary>Tells the pass which elements the chunk adds to, so that chunks can be coloured. Null if they never are.</summary>
    public Block? Trace { get; }

    /// <summary>The user's loops that run in the lanes, and whether their inner loops then run in step.</summary>
    public HashSet<(Site? Site, bool IsNest)> InLanes { get; }

    public Finding[] ScalarLoops { get; }
}
