using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Runs the passes, from a procedure to the programs for its derivatives. All but one are <em>fast</em>: they give up where
/// an assumption fails, and may turn a NaN that the result does not use into a NaN.
/// </summary>
internal sealed class LoopCompiler
{
    private readonly Graph graph;
    private readonly bool dataMayChange;
    private readonly bool countsTies;
    private readonly Site? mutation;
    private readonly Action<string, Block>? observe;
    private readonly Node scratch;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="procedure">The user's method.</param>
    /// <param name="countsTies">Whether to count the ties of its minima and maxima.</param>
    /// <param name="observe">Is shown the fast program for the gradient after each pass, with the name of that.</param>
    /// <param name="lowered">The procedure's program, if another pass has had to lower it already.</param>
    public LoopCompiler(
        Graph graph,
        Procedure procedure,
        bool countsTies = false,
        Action<string, Block>? observe = null,
        Block? lowered = null
    )
    {
        this.graph = graph;
        this.countsTies = countsTies;
        this.observe = observe;
        graph.MostNodes = int.MaxValue;
        mutation = procedure.Mutation;
        dataMayChange = mutation is not null;
        scratch = graph.NewBuffer("scratch", isActive: true);
        lowered = Normalise(lowered ?? new Lowering(graph, scratch).Run(procedure));
        observe?.Invoke("lower", lowered);
        AsWritten = Apply(lowered, [new("buffers", GiveBuffers), new("accumulate", FindAccumulations)]);
        Plain = dataMayChange ? null : Apply(lowered, Preparation, observe);
    }

    /// <summary>The program for the value that checks what the user's method checks, when it does.</summary>
    public Block AsWritten { get; }

    /// <summary>The fast program for the value. Null if the method must run as it is written.</summary>
    public Block? Plain { get; }

    /// <summary>The same, with its extrema as searches.</summary>
    private Block? Prepared => field ??= Plain is null ? null : Apply(Plain, [Searches], observe);

    /// <summary>The careful program, before it is put on dual numbers.</summary>
    public Block CarefulGradient => field ??= Normalise(Reverse(Work.Count(graph, AsWritten), Chain));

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
        ];

    private Pass Searches =>
        new(
            "extrema",
            program => Repeatedly(program, block => Extrema.Run(graph, Activities.Mark(graph, block), countsTies))
        );

    /// <summary>What comes between differentiation and vectors.</summary>
    private Pass[] Scheduling =>
        [
            new("drop marks", WithoutMarks),
            new("unswitch", program => Unswitching.Run(graph, program)),
            HoistAgain,
            new("promote again", program => Promotion.OfTotals(graph, Promotion.OfElements(graph, program))),
            new("dead stores", program => DeadStores.Remove(graph, program)),
            .. Pass.BeforeVectors(graph, new Pass("share", program => new Sharing(graph, program).Run())),
        ];

    private Pass HoistAgain => new("hoist again", program => Hoisting.Run(graph, program, movesLoads: false));

    /// <summary>The procedure as a simplified program in which each array has a buffer.</summary>
    public static Block WithBuffers(Graph graph, Procedure procedure)
    {
        graph.MostNodes = int.MaxValue;
        Block Simplify(Block program) => CarriedValues.Resolve(graph, program, procedure.Mutation is not null);
        Node scratch = graph.NewBuffer("scratch", isActive: true);
        Block lowered = Simplify(new Lowering(graph, scratch).Run(procedure));
        return Pass.Apply(
            lowered,
            [new("buffers", program => BufferAssignment.Run(graph, program, scratch))],
            Simplify
        );
    }

    /// <summary>Takes a fast program that has been differentiated through the remaining passes.</summary>
    public Block Vectorise(Block program) =>
        Finishing.Run(graph, new Vectorisation(graph, Apply(Normalise(program), Scheduling)).Program);

    public Block Hoist(Block program) => Apply(program, [HoistAgain]);

    /// <summary>The program that adds the gradient; the user's loops that no vector runs in it; and whether scalars do most of its work.</summary>
    public (Block Program, Finding[] ScalarLoops, bool IsScalar) Gradient()
    {
        if (Prepared is null)
        {
            const string reason = "this call may change an object, so the method must run as it is written";
            return (FinishInOrder(CarefulGradient), [new(Descriptors.NotVectorised, mutation, reason)], true);
        }

        Pass reverse = new("reverse", program => Reverse(program, graph.Multiply));
        Vectorisation vectors = new(
            graph,
            Apply(Work.Count(graph, Prepared), [Precompute(number: 0), reverse, .. Scheduling], observe)
        );
        observe?.Invoke("vectorise", vectors.Program);
        return (
            Finishing.Run(graph, vectors.Program),
            vectors.ScalarLoops,
            !Work.IsMostlyInLanes(graph, vectors.Program)
        );
    }

    /// <summary>
    /// The <em>careful</em> program, which checks what the user's method checks, when it does. It gives the gradient
    /// and the Hessian's product with a direction, and the runtime falls back on it.
    /// </summary>
    public Block Careful() => FinishInOrder(DualNumbers.Run(graph, Activities.Mark(graph, CarefulGradient)));

    /// <summary>The program whose result is the second Taylor coefficient along d, if there is a fast one.</summary>
    public Block? Curvature()
    {
        Pass forward = new("forward", program => ForwardMode.Curvature(graph, Activities.Mark(graph, program)));
        return Prepared is null
            ? null
            : Finishing.Run(
                graph,
                new Vectorisation(graph, Apply(Prepared, [Precompute(number: 1), forward, .. Scheduling])).Program
            );
    }

    /// <summary>The program that records the Jacobian of some outputs, if it has any.</summary>
    /// <param name="find">Finds them in a simplified program whose activities are marked.</param>
    public (Block Program, T Outputs, int Vectors)? Jacobian<T>(Func<Graph, Block, T?> find)
        where T : class, IOutputs
    {
        // Most objectives have none, which shows before any work is done on data.
        if (find(graph, Activities.Mark(graph, Prepared ?? AsWritten)) is null)
        {
            return null;
        }

        Block counted = Work.Count(graph, Prepared ?? AsWritten);
        Block program = Activities.Mark(graph, Prepared is null ? counted : Apply(counted, [Precompute(number: 2)]));
        if (find(graph, program) is not { } outputs)
        {
            return null;
        }

        Block scalar = Normalise(WithoutMarks(JacobianProgram.Differentiate(graph, WithTies(program), outputs)));
        Block finished = Prepared is null
            ? FinishInOrder(JacobianProgram.Widen(graph, scalar))
            : Finishing.Run(graph, JacobianProgram.Widen(graph, Hoist(scalar)));
        return (finished, outputs, JacobianProgram.VectorsFor(program));
    }

    /// <summary>The program that adds the gradient with no branch on x, and whether it adds the Gauss-Newton matrix to a buffer too.</summary>
    public (Block Program, bool HasMatrix) ForBatch(Node matrix)
    {
        Block straight = Activities.Mark(graph, Normalise(Predication.Run(graph, Plain!)));
        Block? fit = ForwardFit.Run(graph, WithTies(straight), matrix);

        // An arm that does not count may be NaN.
        bool selects = straight.Flatten().Any(instruction => instruction is Let { Value.Op: Op.Select });
        Block program =
            fit ?? ReverseMode.Run(graph, straight, new(selects ? Chain : graph.Multiply) { CountsTies = countsTies });
        return (Hoist(Normalise(WithoutMarks(program))), fit is not null);
    }

    /// <summary>Forward mode cannot tell which ties have a weight in f, and so counts them all.</summary>
    private Block WithTies(Block program) =>
        program.Insert(instruction =>
            countsTies
            && instruction is Let { Value: { Op: Op.Function, IsActive: true } call }
            && Partials.IsChoice(call)
                ? [LocalAdjoints.CountTie(graph, graph.Compare(Op.Equal, call[0], call[1]))]
                : []
        );

    private Block Apply(Block program, Pass[] passes, Action<string, Block>? observe = null) =>
        Pass.Apply(program, passes, Normalise, observe);

    private Block Repeatedly(Block program, Func<Block, Block?> pass) =>
        pass(program) is { } next ? Repeatedly(Normalise(next), pass) : program;

    public Block Normalise(Block program) => CarriedValues.Resolve(graph, program, dataMayChange);

    private Block GiveBuffers(Block program) => BufferAssignment.Run(graph, program, scratch);

    private Block FindAccumulations(Block program) => Accumulations.Find(graph, program);

    private Pass Precompute(int number) =>
        new("precompute", program => Precomputation.Run(graph, Normalise(program), number));

    public Block Reverse(Block program, Func<Node, Node, Node> times) =>
        ReverseMode.Run(
            graph,
            Activities.Mark(graph, program),
            new(times)
            {
                DataMayChange = dataMayChange,
                CountsTies = countsTies,
                TakesCheckpoints = !dataMayChange,
            }
        );

    private Node Chain(Node a, Node b) => graph.Function(MathFunctions.Chain, a, b);

    /// <summary>The functions that only told differentiation something.</summary>
    public Block WithoutMarks(Block program) =>
        program.MapNodes(
            new Rewriter(
                graph,
                (inner, node) =>
                    node.Op == Op.Function && MathFunctions.Get(node.Text).IsIdentity ? inner.Rewrite(node[0]) : null
            ).Rewrite
        );

    public Block FinishInOrder(Block program) => Outlining.Run(ExpressionTrees.Build(graph, program, dataMayChange));
}
