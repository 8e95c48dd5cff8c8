using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime;
using HpcCG.Solving;

namespace HpcCG;

// The part that pays for compilation and allocation before the first solve that matters.
public sealed partial class Solver
{
    /// <summary>The runtime waits for 100 ms without a compilation before it counts calls to find what to optimise.</summary>
    private static readonly TimeSpan QuietSpell = TimeSpan.FromMilliseconds(300);

    /// <summary>A solve that takes longer gains little from any more rehearsal, and another thread may keep the JIT busy for ever.</summary>
    private static readonly TimeSpan LongestRehearsal = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Compiles every path that a solve of this objective may take, and then solves copies of x until the JIT has optimised the
    /// busy ones. It takes some seconds. With constraints, the next solve starts from the multipliers that it found.
    /// </summary>
    /// <param name="objective">An objective of the type that is to be solved, with data of the usual size.</param>
    /// <param name="x">A usual start. It is not changed.</param>
    /// <remarks>It ignores the time limit and does not call the callback. The cancellation token ends it early.</remarks>
    public void WarmUp<TObjective>(TObjective objective, ReadOnlySpan<double> x)
        where TObjective : IObjective
    {
        CheckIdle(x.Length);
        Bind(objective, x);
        if (RuntimeFeature.IsDynamicCodeCompiled)
        {
            CompileAll(objective);
        }

        Rehearse(objective, x);
    }

    /// <summary>Does the same for a function whose gradient is written by hand.</summary>
    /// <inheritdoc cref="WarmUp{TObjective}"/>
    public void WarmUp(GradientFunction objective, ReadOnlySpan<double> x) =>
        WarmUp(new FunctionObjective(objective), x);

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "What was trimmed away cannot run either.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "It is called only where there is a JIT.")]
    private void CompileAll<TObjective>(TObjective objective)
        where TObjective : IObjective
    {
        Func<TObjective, Span<double>, MinimizeResult> minimize = Minimize;
        Action<TObjective, ReadOnlySpan<double>> start = Start;
        Delegate?[] entries = [minimize, start, Step, () => Result.Message, () => X.Length, options.Callback];
        object?[] parts = [objective, context.Objective.Host, method, options.LineSearch, options.Preconditioner];
        CallGraph graph = new([.. parts.OfType<object>().Select(part => part.GetType())]);
        graph.AddConstructorsOf(typeof(Solver));
        graph.Compile(entries.OfType<Delegate>().Select(entry => entry.Method), options.CancellationToken);
    }

    /// <summary>A solver that shares this one's memory takes cold solves and warm ones in turn.</summary>
    private void Rehearse<TObjective>(TObjective objective, ReadOnlySpan<double> x)
        where TObjective : IObjective
    {
        long began = Stopwatch.GetTimestamp();
        MinimizeOptions quiet = GivenOptions with { Callback = null, TimeLimit = LongestRehearsal, StartedAt = began };
        Solver rehearsal = new(Dimension, method, quiet, context) { IsWarm = true };
        double[] point = new double[Dimension];
        (long compiled, long lastCompiled) = (0, began);
        MinimizeStatus status;
        do
        {
            (context.Constrained as ConstrainedSolve)?.ForgetMultipliers();
            x.CopyTo(point);
            rehearsal.Minimize(objective, point);
            rehearsal.Minimize(objective, point);
            x.CopyTo(point);
            status = rehearsal.Minimize(objective, point).Status;
            long count = JitInfo.GetCompiledMethodCount();
            (compiled, lastCompiled) = (count, count == compiled ? lastCompiled : Stopwatch.GetTimestamp());
        } while (
            status != MinimizeStatus.Cancelled
            && Stopwatch.GetElapsedTime(lastCompiled) < QuietSpell
            && Stopwatch.GetElapsedTime(began) < LongestRehearsal
        );
        stores = rehearsal.stores;
    }
}
