using HpcCG.CompilerServices;
using HpcCG.Constrained;
using HpcCG.Methods;
using HpcCG.Solving;

namespace HpcCG;

// The part that hands a solve to the constrained method: from the start, or once the loop has stalled on kinks.
public sealed partial class Solver
{
    private KinkWatch kinks;

    /// <summary>A warm solver writes to these in turn, so that a result can be compared with the one before.</summary>
    private (MultiplierStore? Latest, MultiplierStore? Older) stores;

    /// <summary>Whether the solve that is not the loop's has taken over from it, to remove kinks.</summary>
    private bool isRelaxing;

    /// <summary>The solve that is running or has just ended, if it is not that of the loop.</summary>
    private ConstrainedSolve? constrained;

    /// <summary>Whether one solve with constraints may start from what the last one found. If not, each result owns its multipliers.</summary>
    internal bool IsWarm { get; init; }

    private ConstrainedSolve Constrained => (ConstrainedSolve)(context.Constrained ??= new ConstrainedSolve(context));

    private MinimizeStatus Status => constrained?.Status ?? run.Status;

    /// <summary>Whether slacks can replace the objective's kinks, and the method is ours to choose.</summary>
    private bool MayRelax =>
        (context.Objective.Shape.Lagrangian & LagrangianTraits.HasKinks) != 0
        && method is Auto
        && !context.Objective.IsCollective
        && ConstraintCheck.SearchOptionIn(options) is null;

    private void RelaxIfStalled()
    {
        if (kinks.HasStalled(run.State))
        {
            SettlePoint();
            (constrained, isRelaxing) = (Constrained, true);
            constrained.BindKinks();
            constrained.Multipliers = null;
            constrained.Start(run.Best.Point, options, (run.State.Iterations, run.State.Evaluations), mayBeWarm: false);
            ResumeIfNoBetter();
        }
    }

    private void StepConstrained()
    {
        constrained!.Iterate();
        ResumeIfNoBetter();
    }

    /// <summary>Slacks fail where a weight is negative, and may lead to a higher minimum. The loop then goes on as it was.</summary>
    private void ResumeIfNoBetter()
    {
        if (isRelaxing && constrained!.Status != MinimizeStatus.Running && !constrained.HasImprovedOn(run.Best.Value))
        {
            run.CountEvaluations(constrained.Result.Evaluations);
            constrained.Release();
            (constrained, isRelaxing) = (null, false);
        }
    }

    /// <summary>Runs the loop to its end, with slacks for a while if it stalls.</summary>
    private void IterateAmongKinks()
    {
        while (Status == MinimizeStatus.Running)
        {
            if (constrained is null)
            {
                run.Iterate();
                RelaxIfStalled();
            }
            else
            {
                StepConstrained();
            }
        }
    }

    private void BeginConstrained(ReadOnlySpan<double> x)
    {
        RequireFinite(x);
        context.Deadline.Begin(options.TimeLimit, options.StartedAt, options.CancellationToken);
        context.Objective.Begin(options);
        stores = IsWarm ? (stores.Older ?? new(), stores.Latest) : (new(), null);
        constrained!.Multipliers = stores.Latest;
        hasStarted = true;
        constrained.Start(x, options, done: default, IsWarm);
    }

    private MinimizeResult SolveConstrained(Span<double> x)
    {
        ConstrainedSolve solve = constrained!;
        isBusy = true;
        try
        {
            BeginConstrained(x);
            while (solve.Status == MinimizeStatus.Running)
            {
                solve.Iterate();
            }
        }
        finally
        {
            if (hasStarted && solve.HasPoint)
            {
                solve.Point.CopyTo(x);
            }

            solve.Release();
            context.Objective.Release();
            isBusy = false;
        }

        return solve.Result;
    }
}
