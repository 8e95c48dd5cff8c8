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
    private readonly Node scratch;
    private readonly Block careful;
    private readonly Block? fast;

    public LoopCompiler(Graph graph, Procedure procedure)
    {
        this.graph = graph;
        graph.MostNodes = int.MaxValue;
        dataMayChange = procedure.Mutation is not null;
        scratch = graph.NewBuffer("scratch", isActive: true);
        Block lowered = Normalise(new Lowering(graph, scratch).Run(procedure));
        careful = Activities.Mark(graph, Normalise(Accumulations.Find(graph, GiveBuffers(lowered))));
        fast = dataMayChange ? null : Optimise(lowered);
        Vectorisation? vectors = fast is null ? null : Vectorise(ReverseMode.Run(graph, Precompute(Work.Count(graph, fast), number: 0), graph.Multiply, dataMayChange));
        Gradient = new(Finish(vectors), Finish(Normalise(ReverseMode.Run(graph, Work.Count(graph, careful), Chain, dataMayChange))));
        ScalarLoops = vectors?.ScalarLoops ?? [new(Descriptors.NotVectorised, procedure.Mutation, "this call may change an object, so the method must run as it is written")];
    }

    public Programs Gradient { get; }

    /// <summary>The user's loops that no vector runs, and why.</summary>
    public Finding[] ScalarLoops { get; }

    public Programs Curvature() =>
        new(Finish(fast is null ? null : Vectorise(ForwardMode.Run(graph, Precompute(fast, number: 1), graph.Multiply))), Finish(Normalise(ForwardMode.Run(graph, careful, Chain))));

    private Node Chain(Node a, Node b) => graph.Function(MathFunctions.Chain, a, b);

    private Block Normalise(Block program) => CarriedValues.Resolve(graph, program, dataMayChange);

    private Block GiveBuffers(Block program) => Normalise(BufferAssignment.Run(graph, program, scratch));

    private Block Optimise(Block program)
    {
        program = Normalise(Hoisting.Run(graph, program, movesLoads: false));
        program = GiveBuffers(Normalise(new CarriedArrays(graph, program, scratch).Run()));
        program = Repeatedly(program, block => SmallArrays.Unroll(graph, block));
        program = Normalise(SmallArrays.ToVariables(graph, program));
        program = Normalise(Hoisting.Run(graph, program, movesLoads: true));
        program = Normalise(Accumulations.Find(graph, CopiedArrays.Run(graph, Privatisation.Run(graph, program))));
        program = Activities.Mark(graph, Normalise(Promotion.OfElements(graph, program)));
        return Repeatedly(program, block => Extrema.Run(graph, block) is { } searches ? Activities.Mark(graph, Normalise(searches)) : null);
    }

    private Block Precompute(Block program, int number) => Activities.Mark(graph, Normalise(Precomputation.Run(graph, Normalise(program), number)));

    private Block Repeatedly(Block program, Func<Block, Block?> pass) => pass(program) is { } next ? Repeatedly(Normalise(next), pass) : program;

    private Vectorisation Vectorise(Block program)
    {
        Rewriter plain = new(graph, (inner, node) => node.Op == Op.Function && MathFunctions.Get(node.Text).IsIdentity ? inner.Rewrite(node[0]) : null);
        program = Normalise(Edges.Split(graph, Normalise(program.MapNodes(plain.Rewrite))));
        program = Normalise(Hoisting.Run(graph, Normalise(Unswitching.Run(graph, program)), movesLoads: false));
        program = Normalise(Promotion.OfTotals(graph, Promotion.OfElements(graph, program)));
        return new(graph, Normalise(new Sharing(graph, DeadStores.Remove(graph, program)).Run()));
    }

    private Block? Finish(Vectorisation? vectors) => vectors is null ? null : Finish(Addressing.Run(graph, vectors.Program));

    private Block Finish(Block program) => Outlining.Run(ExpressionTrees.Build(graph, program, dataMayChange));
}
