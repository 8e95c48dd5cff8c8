using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>The programs that the loop form makes of the user's method: one for each derivative that the closed form does not give.</summary>
internal sealed class LoopPrograms
{
    private readonly Graph graph;
    private readonly Procedure procedure;
    private LoopCompiler? compiler;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="procedure">The user's method.</param>
    /// <param name="plan">What its closed form gives.</param>
    /// <param name="otherOutputs">Finds outputs for a Jacobian, where there are no residuals.</param>
    public LoopPrograms(
        Graph graph,
        Procedure procedure,
        ObjectivePlan plan,
        Func<Graph, Block, IOutputs?>? otherOutputs
    )
    {
        this.graph = graph;
        this.procedure = DeadCode.Remove(procedure);
        if (!plan.Form.IsComplete)
        {
            (Gradient, ScalarLoops, IsScalar) = Compiler.Gradient();
            Curvature = Compiler.Curvature();
        }
        GivesProduct = plan.SecondOrder.Product is null && !HasCallKnownBySlope;
        Careful = !plan.Form.IsComplete || GivesProduct ? Compiler.Careful() : null;
        if (!plan.SecondOrder.HasMatrix && Compiler.Jacobian(Residuals.Find) is var (program, residuals, vectors))
        {
            (Jacobian, Residuals, IsJacobianWide) = (program, residuals, vectors > 1);
        }

        if (plan.SecondOrder.Entries is { IsLeastSquares: false })
        {
            Jacobian = Compiler.Jacobian(FindRobustFit)?.Program;
            HasScores = Jacobian is not null;
        }

        Jacobian ??= otherOutputs is null ? null : Compiler.Jacobian(otherOutputs)?.Program;
    }

    public LoopCompiler Compiler => compiler ??= NewCompiler();

    /// <summary>Whether an exception from a call is the user's own method's to deal with.</summary>
    public bool CatchesExceptions => procedure.CatchesExceptions;

    public Block? Gradient { get; }

    /// <summary>Whether scalars do most of that.</summary>
    public bool IsScalar { get; }

    public Block? Curvature { get; }

    public Block? Careful { get; }

    public Block? Jacobian { get; }

    /// <summary>Whether that carries two vectors of slopes.</summary>
    public bool IsJacobianWide { get; }

    /// <summary>Null unless the Jacobian is that of a fit's residuals, and gives the solver its matrix.</summary>
    public Residuals? Residuals { get; }

    /// <summary>Whether the Jacobian is that of a robust fit with a closed form, which needs it only for sandwich errors.</summary>
    public bool HasScores { get; }

    /// <summary>Whether the Hessian's product is that of the careful program.</summary>
    public bool GivesProduct { get; }

    /// <summary>The user's loops that no vector runs when the gradient is taken, and why.</summary>
    public Finding[] ScalarLoops { get; } = [];

    /// <summary>Such a call has a curvature that nothing here can see.</summary>
    private bool HasCallKnownBySlope =>
        Walk.Reachable([.. Statement.Flatten(procedure.Body).SelectMany(s => s.Expressions), .. procedure.Results])
            .Any(node => node.Text == MathFunctions.WithSlope);

    private static Residuals? FindRobustFit(Graph graph, Block program) =>
        Residuals.Find(graph, program) is { IsReweighted: true } residuals ? residuals : null;

    private LoopCompiler NewCompiler()
    {
        (Procedure watched, bool countsTies) = TieCounter.Watch(graph, procedure);
        return new LoopCompiler(graph, watched, countsTies);
    }
}
