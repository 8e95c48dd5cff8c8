using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Makes the programs of a <see cref="Lagrangian"/>, each for one of the runtime's <c>LagrangianGoal</c>s.</summary>
internal sealed class LagrangianCompiler
{
    private readonly Graph graph;
    private readonly LoopCompiler compiler;
    private readonly Kinks kinks;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="procedure">The Lagrangian.</param>
    /// <param name="kinks">Its kinks.</param>
    public LagrangianCompiler(Graph graph, Procedure procedure, Kinks kinks)
    {
        this.graph = graph;
        this.kinks = kinks;
        compiler = new(graph, procedure, lowered: kinks.Results.Count > 0 ? kinks.WithSlacks() : null);
    }

    /// <summary>With no loop and no choice, a program assumes nothing and computes nothing in vain. One version of it is then enough.</summary>
    private bool IsStraight =>
        compiler.Plain is not null
        && compiler.Plain.TrueForAll(i => i is not (Loop or Branch) && !(i is Let let && Partials.IsChoice(let.Value)));

    private Block CarefulGradient => field ??= Differentiate(compiler.AsWritten, IsStraight ? Times : Chain);

    public static Kinks FindKinks(Graph graph, Procedure procedure)
    {
        Block program = Activities.Mark(graph, LoopCompiler.WithBuffers(graph, procedure));
        Block spelt = Choices.ToFunctions(graph, program);
        bool dataMayChange = procedure.Mutation is not null;
        return new Kinks(
            graph,
            spelt.IsSameAs(program)
                ? program
                : Activities.Mark(graph, CarriedValues.Resolve(graph, spelt, dataMayChange))
        );
    }

    public IEnumerable<(string Goal, Block Program)> Programs()
    {
        if (compiler.Plain is { } plain)
        {
            yield return ("Gradient", compiler.Vectorise(compiler.Reverse(Precompute(plain, number: 0), Times)));
        }

        if (compiler.Plain is not null && !IsStraight)
        {
            Block products = Products(Differentiate(Precompute(compiler.Plain, number: 1), Times), isCareful: false);
            yield return ("Products", Finishing.Run(graph, JacobianProgram.Widen(graph, compiler.Hoist(products))));
        }

        Block careful = Products(CarefulGradient, isCareful: true);
        yield return ("CarefulProducts", compiler.FinishInOrder(JacobianProgram.Widen(graph, careful)));
        yield return ("Pattern", compiler.FinishInOrder(Simplify(Dependencies.Run(graph, CarefulGradient))));
        if (kinks.Results.Count > 0)
        {
            yield return ("Kinks", compiler.FinishInOrder(Simplify(kinks.Listing())));
        }
    }

    private Block Precompute(Block program, int number) =>
        compiler.Normalise(Precomputation.Run(graph, program, number));

    private Block Simplify(Block program) => compiler.Normalise(compiler.WithoutMarks(program));

    private Block Differentiate(Block program, Func<Node, Node, Node> times) =>
        Activities.Mark(graph, compiler.Normalise(compiler.Reverse(program, times)));

    /// <summary>Multipliers are often zero, and must then hide a partial derivative that is infinite.</summary>
    private Node Times(Node adjoint, Node partial) =>
        Walk.Reachable([partial]).Any(node => node is { Op: Op.Divide or Op.Function, IsActive: true })
            ? Chain(adjoint, partial)
            : graph.Multiply(adjoint, partial);

    private Node Chain(Node adjoint, Node partial) => graph.Function(MathFunctions.Chain, adjoint, partial);

    /// <summary>Forward mode over the gradient, which multiplies the Hessian by the seeds. The careful program gives that gradient too.</summary>
    private Block Products(Block gradient, bool isCareful)
    {
        ForwardMode forward = new(graph, orders: 1, load => graph.At(graph.Seeds, load[1]))
        {
            IsCareful = isCareful && !IsStraight,
        };
        forward.KeepSlopeIn(
            graph.Gradient,
            graph.ExternalBuffer("products", "pass.Lagrangian.Products", isActive: true)
        );
        return Simplify(
            gradient.Rewrite(instruction =>
                !isCareful && (instruction.Output == graph.Gradient || instruction.Output == graph.Totals)
                    ? forward.Following(instruction)
                    : [instruction, .. forward.Following(instruction)]
            )
        );
    }
}
