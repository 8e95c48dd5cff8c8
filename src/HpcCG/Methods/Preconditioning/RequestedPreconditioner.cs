using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>A generated preconditioner that the options ask for. It falls back on the bands where the objective has no other.</summary>
internal sealed unsafe class RequestedPreconditioner(SolveContext context, Preconditioner request) : PreconditionerState
{
    /// <summary>Someone who asks for a preconditioner expects a long solve without one.</summary>
    private const double SupposedIterations = 300;

    private readonly BandPreconditioner bands = new(context, isOptional: false);
    private readonly HessianSolver hessian = new(context);
    private readonly MatrixPlanner planner = new(context);
    private MatrixPreconditioner? matrix;
    private PreconditionerState? chosen;

    public override string Description => (chosen ?? bands).Description;

    public override void Begin()
    {
        chosen = null;
        bands.Begin();
        hessian.Begin();
        matrix?.Begin();
        planner.Begin();
    }

    public override bool IsOn(in StepProducts step, bool isRestart) =>
        (chosen ??= (PreconditionerState?)TryMatrix() ?? bands).IsOn(in step, isRestart) && !context.Deadline.HasPassed;

    public override bool IsStale(in StepProducts step) => chosen!.IsStale(in step);

    public override bool TryWriteBoundedStep() => chosen!.TryWriteBoundedStep();

    public override bool TryMultiply(double* vector, double* result) => chosen?.TryMultiply(vector, result) ?? false;

    public override void Reserve() => chosen!.Reserve();

    public override PreconditionedProducts Apply(in PreconditionedGradient vectors, in StepProducts step) =>
        chosen!.Apply(in vectors, in step);

    private MatrixPreconditioner? TryMatrix()
    {
        MatrixSolver? solver =
            request == Preconditioner.Bands ? null
            : request == Preconditioner.Multigrid ? planner.PlanMultigrid()
            : request == Preconditioner.Cholesky ? planner.PlanCholesky()
            : planner.Plan(SupposedIterations * planner.IterationCost);
        if (solver is null)
        {
            return null;
        }

        hessian.Solver = solver;
        return matrix ??= new MatrixPreconditioner(context, hessian);
    }
}
