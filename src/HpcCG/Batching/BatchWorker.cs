using System.Numerics;
using HpcCG.Batching;
using HpcCG.CompilerServices;
using HpcCG.Evaluation;

namespace HpcCG;

/// <summary>One thread's share of a batch. It keeps the lanes full, and solves singly whatever they cannot take or give up.</summary>
internal sealed unsafe class BatchWorker<TObjective>(Batch<TObjective> batch)
    where TObjective : IObjective
{
    private readonly bool mayUseLanes = LaneSolver.CanRun(batch.Size, batch.Method, batch.Options);
    private readonly int[] problems = new int[Vectors.Hardware.VectorBits / 64];
    private readonly Pass pass = new();
    private Solver? single;
    private LaneSolver? lanes;

    /// <summary>Runs the user's own method, if the lanes are to be compared with it.</summary>
    private ObjectiveHost? checkedHost;

    /// <summary>A bit for each lane that holds a problem.</summary>
    private int occupied;

    private int AllLanes => (1 << problems.Length) - 1;

    [MethodImpl(AggressiveOptimization)]
    public void Run()
    {
        for ((int from, int to) = batch.Claim(); from < to; (from, to) = batch.Claim())
        {
            for (int problem = from; problem < to; problem++)
            {
                Begin(problem);
            }
        }

        Drain();
    }

    private static bool IsFinite(ReadOnlySpan<double> x)
    {
        double total = 0;
        foreach (double element in x)
        {
            total += 0 * element;
        }

        return total == 0;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Begin(int problem)
    {
        while (occupied == AllLanes)
        {
            Advance();
        }

        if (!IsFinite(batch.Point(problem)))
        {
            batch.Report(problem, MinimizeResult.NotBegun(MinimizeStatus.NonFiniteStart));
        }
        else if (!(mayUseLanes && HasKernelsFor(in batch.Objective(problem)) && TryBeginInLane(problem)))
        {
            SolveSingly(problem);
        }
    }

    /// <summary>Objectives of several types may share a batch. A derived type's kernels are not those that it inherits.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool HasKernelsFor(in TObjective objective)
    {
        if (
            lanes is not null
            && (typeof(TObjective).IsValueType || objective?.GetType() == lanes.Kernels.ObjectiveType)
        )
        {
            return true;
        }

        if (
            objective is not IBatchObjective
            || ((IBatchObjective)objective).CreateBatchKernels() is not { } kernels
            || kernels.ObjectiveType != objective.GetType()
        )
        {
            return false;
        }

        Drain();
        lanes = LaneSolver.Create(kernels, batch.Size, batch.Options);
        ObjectiveHost host = Hosts.Bind(null, objective);
        checkedHost = KernelCheck.IsWanted(batch.Options, host.Shape) ? host : null;
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private bool TryBeginInLane(int problem)
    {
        int lane = BitOperations.TrailingZeroCount(~occupied);
        if (!TryPack(problem, lane))
        {
            lanes!.Data.Release(lane);
            return false;
        }

        if (!lanes!.Data.HasSameKeys)
        {
            // The others finish in their own layout, which must not see this problem's rows.
            lanes.Data.Release(lane);
            Drain();
            TryPack(problem, lane);
            lanes.Data.AdoptKeys();
        }

        lanes.Begin(lane, batch.Point(problem));
        problems[lane] = problem;
        occupied |= 1 << lane;
        return true;
    }

    /// <summary>False if the data cannot be read. A single solve then raises the user's own exception.</summary>
    private bool TryPack(int problem, int lane)
    {
        BatchData data = lanes!.Data;
        data.BeginPacking(lane);
        pass.Begin(batch.Size, threads: 0);
        pass.Point = (double*)Unsafe.AsPointer(ref batch.Point(problem)[0]);
        try
        {
            if (lanes.Kernels is BatchKernels<TObjective> typed)
            {
                typed.Pack(batch.Objective(problem), data, pass);
            }
            else
            {
                lanes.Kernels.PackObject(batch.Objective(problem), data, pass);
            }
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            return false;
        }

        return !data.IsIrregular && !pass.Faults.MustEvaluateOriginal(default);
    }

    private void Drain()
    {
        while (occupied != 0)
        {
            Advance();
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Advance()
    {
        MinimizeStatus stop = batch.Stop;
        bool isRunning = stop == MinimizeStatus.Running;
        int ended = isRunning ? lanes!.Advance(pass) & occupied : occupied;
        occupied &= ~ended;
        for (; ended != 0; ended &= ended - 1)
        {
            int lane = BitOperations.TrailingZeroCount(ended);
            lanes!.Data.Release(lane);
            if (isRunning && lanes.HasGivenUp(lane))
            {
                SolveSingly(problems[lane]);
            }
            else
            {
                Finish(problems[lane], lane, stop);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Finish(int problem, int lane, MinimizeStatus stop)
    {
        if (checkedHost is null)
        {
            batch.Report(problem, lanes!.Finish(lane, batch.Point(problem), stop));
        }
        else
        {
            FinishChecked(problem, lane, stop);
        }
    }

    /// <summary>Where a lane and the user's method differ, a single solve starts again, and tells rounding from a fault.</summary>
    private void FinishChecked(int problem, int lane, MinimizeStatus stop)
    {
        Span<double> answer = stackalloc double[batch.Size];
        batch.Point(problem).CopyTo(answer);
        MinimizeResult result = lanes!.Finish(lane, answer, stop);
        checkedHost = Hosts.Bind(checkedHost, batch.Objective(problem));
        LaneCheck check = new(checkedHost, batch.Options);
        if (result.Evaluations > 0 && !check.Agrees(batch.Point(problem), lanes.StartValue(lane), answer, result.Value))
        {
            SolveSingly(problem);
            return;
        }

        answer.CopyTo(batch.Point(problem));
        batch.Report(problem, in result);
    }

    private void SolveSingly(int problem)
    {
        MinimizeStatus stop = batch.IsWanted(problem) ? batch.Stop : MinimizeStatus.Stopped;
        batch.Abandon(problem, stop == MinimizeStatus.Running ? MinimizeStatus.Stopped : stop);
        try
        {
            if (stop == MinimizeStatus.Running)
            {
                single ??= new Solver(batch.Size, batch.Method, batch.Options) { IsWarm = false };
                batch.Report(problem, single.Minimize(batch.Objective(problem), batch.Point(problem)));
            }
        }
        catch (Exception exception)
        {
            batch.Fail(problem, exception);
        }
    }
}
