using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>The two programs that compute one thing.</summary>
/// <param name="Fast">Gives up where an assumption fails, and may turn a NaN that the result does not use into a NaN.</param>
/// <param name="Careful">Checks what the user's method checks, when it does. The runtime falls back on it.</param>
internal sealed record Programs(Block? Fast, Block Careful);

/// <summary>Runs the passes, from a procedure to the programs for its gradient and its curvature.</summary>
internal sealed class LoopCompiler
{
    private readonly Graph graph;
    private readonly bool dataMayChange;
    private readonly bool countsTies;
    private readonly Node scratch;
    private readonly Block careful;
    private readonly Block? fast;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="procedure">The user's method.</param>
    /// <param name="countsTies">Whether to count the ties of its minima and maxima.</param>
    /// <param name="observe">Is shown the fast program for the gradient after each pass, with the name of that.</param>
    public LoopCompiler(
        Graph graph,
        Procedure procedure,
        bool countsTies = false,
        Action<string, Block>? observe = null
    )
    {
        this.graph = graph;
        this.countsTies = countsTies;
        graph.MostNodes = int.MaxValue;
        dataMayChange = procedure.Mutation is not null;
        scratch = graph.NewBuffer("scratch", isActive: true);
        Block lowered = Normalise(new Lowering(graph, scratch).Run(procedure));
        observe?.Invoke("lower", lowered);
        careful = Apply(lowered, [new("buffers", GiveBuffers), new("accumulate", FindAccumulations)]);
        fast = dataMayChange ? null : Apply(lowered, Preparation, observe);
        Vectorisation? vectors = fast is null
            ? null
            : new(
                graph,
                Apply(
                    Work.Count(graph, fast),
                    [Precompute(number: 0), new("reverse", program => Reverse(program, graph.Multiply)), .. Scheduling],
                    observe
                )
            );
        observe?.Invoke("vectorise", vectors?.Program ?? careful);
        Gradient = new(Finish(vectors), Finish(Normalise(Reverse(Work.Count(graph, careful), Chain))));
        ScalarLoops =
            vectors?.ScalarLoops
            ??
            [
                new(
                    Descriptors.NotVectorised,
                    procedure.Mutation,
                    "this call may change an object, so the method must run as it is written"
                ),
            ];
    }

    public Programs Gradient { get; }

    /// <summary>The user's loops that no vector runs, and why.</summary>
    public Finding[] ScalarLoops { get; }

    /// <summary>What comes before differentiation. Each pass leaves the program's value as it was.</summary>
    private Pass[] Preparation =>
        [
            new("hoist values", program => Hoisting.Run(graph, program, movesLoads: false)),
            new("copy carried arrays", program => new CarriedArrays(graph, program, scratch).Run()),
            new("buffers", GiveBuffers),
            new("unroll", program => Repeatedly(program, block => SmallArrays.Unroll(graph, block))),
            new("small arrays", program => SmallArrays.ToVariables(graph, program)),
            new("hoist", program => Hoisting.Run(graph, program, movesLoads: true)),
            new("privatise", program => CopiedArrays.Run(graph, Privatisation.Run(graph, program))),
            new("accumulate", FindAccumulations),
            new("promote", program => Promotion.OfElements(graph, program)),
            new(
                "extrema",
                program => Repeatedly(program, block => Extrema.Run(graph, Activities.Mark(graph, block), countsTies))
            ),
        ];

    /// <summary>What comes between differentiation and vectors.</summary>
    private Pass[] Scheduling =>
        [
            new("drop marks", WithoutMarks),
            new("unswitch", program => Unswitching.Run(graph, program)),
            new("hoist again", program => Hoisting.Run(graph, program, movesLoads: false)),
            new("promote again", program => Promotion.OfTotals(graph, Promotion.OfElements(graph, program))),
            new("dead stores", program => DeadStores.Remove(graph, program)),
            .. Pass.BeforeVectors(graph, new Pass("share", program => new Sharing(graph, program).Run())),
        ];

    public Programs Curvature()
    {
        Block Forward(Block program, Func<Node, Node, Node> times) =>
            ForwardMode.Run(graph, Activities.Mark(graph, program), times);
        Vectorisation? vectors = fast is null
            ? null
            : new(
                graph,
                Apply(
                    fast,
                    [Precompute(number: 1), new("forward", program => Forward(program, graph.Multiply)), .. Scheduling]
                )
            );
        return new(Finish(vectors), Finish(Normalise(Forward(careful, Chain))));
    }

    private Block Apply(Block program, Pass[] passes, Action<string, Block>? observe = null) =>
        Pass.Apply(program, passes, Normalise, observe);

    private Block Repeatedly(Block program, Func<Block, Block?> pass) =>
        pass(program) is { } next ? Repeatedly(Normalise(next), pass) : program;

    private Block Normalise(Block program) => CarriedValues.Resolve(graph, program, dataMayChange);

    private Block GiveBuffers(Block program) => BufferAssignment.Run(graph, program, scratch);

    private Block FindAccumulations(Block program) => Accumulations.Find(graph, program);

    private Pass Precompute(int number) =>
        new("precompute", program => Precomputation.Run(graph, Normalise(program), number));

    private Block Reverse(Block program, Func<Node, Node, Node> times) =>
        ReverseMode.Run(graph, Activities.Mark(graph, program), times, dataMayChange, countsTies);

    private Node Chain(Node a, Node b) => graph.Function(MathFunctions.Chain, a, b);

    /// <summary>The functions that only told differentiation something.</summary>
    private Block WithoutMarks(Block program) =>
        program.MapNodes(
            new Rewriter(
                graph,
                (inner, node) =>
                    node.Op == Op.Function && MathFunctions.Get(node.Text).IsIdentity ? inner.Rewrite(node[0]) : null
            ).Rewrite
        );

    private Block? Finish(Vectorisation? vectors) => vectors is null ? null : Finishing.Run(graph, vectors.Program);

    private Block Finish(Block program) => Outlining.Run(ExpressionTrees.Build(graph, program, dataMayChange));
}
