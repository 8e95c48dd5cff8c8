using System.Diagnostics;
using HpcCG.Evaluation;
using HpcCG.Threading;

#pragma warning disable CS8500 // The caller pins the objectives and results until every thread has finished.

namespace HpcCG;

/// <summary>Hands the problems of one call to <c>MinimizeMany</c> out to the threads, and collects their results.</summary>
internal sealed unsafe class Batch<TObjective> : Job
    where TObjective : IObjective
{
    /// <summary>Threads claim problems in blocks, so that they seldom write to the same cache line.</summary>
    private const int LongestBlock = 64;

    private readonly TObjective* objectives;
    private readonly double* points;
    private readonly MinimizeResult* results;
    private readonly int count;
    private readonly Func<IterationState, bool>? callback;
    private readonly Budget budget;
    private readonly Lock gate = new();
    private int block;
    private long claimed;
    private int finished;
    private volatile bool isStopped;
    private volatile BatchException? failure;

    public Batch(
        TObjective* objectives,
        double* points,
        MinimizeResult* results,
        int count,
        int size,
        MinimizeOptions options
    )
    {
        this.objectives = objectives;
        this.points = points;
        this.results = results;
        this.count = count;
        Size = size;
        callback = options.Callback;
        Options = options with { Callback = null, StartedAt = Stopwatch.GetTimestamp() };
        Deadline deadline = new();
        deadline.Begin(Options.TimeLimit, Options.StartedAt, Options.CancellationToken);
        budget = new Budget(Options.MaxEvaluations, deadline);
    }

    public int Size { get; }

    public IMethod? Method { get; init; }

    /// <summary>The options of each problem.</summary>
    public MinimizeOptions Options { get; }

    /// <summary>Why no more work may be done, or <see cref="MinimizeStatus.Running"/>.</summary>
    public MinimizeStatus Stop => isStopped ? MinimizeStatus.Stopped : budget.Check();

    private Span<MinimizeResult> Results => MemoryMarshal.CreateSpan(ref *results, count);

    public ref readonly TObjective Objective(int problem) => ref objectives[problem];

    public Span<double> Point(int problem) => new(points + ((long)problem * Size), Size);

    public void Solve()
    {
        int threads = Math.Min(
            Options.Threads == 0 ? int.MaxValue : Options.Threads,
            Math.Min(Environment.ProcessorCount, WorkerPool.MostParts)
        );
        threads = Math.Min(threads, count);
        block = Math.Clamp(count / (16 * threads), 1, LongestBlock);
        WorkerPool.Run(this, threads, threads);
        MinimizeResult unsolved = MinimizeResult.NotBegun(
            Stop == MinimizeStatus.Running ? MinimizeStatus.Stopped : Stop
        );
        Results[(int)Math.Min(claimed, count)..].Fill(unsolved);
        if (failure is not null)
        {
            throw failure;
        }
    }

    public override void Run(int part) => new BatchWorker<TObjective>(this).Run();

    /// <summary>The next problems, or an empty range. Whoever claims one must give it a result.</summary>
    public (int From, int To) Claim()
    {
        if (failure is not null || Stop != MinimizeStatus.Running)
        {
            return default;
        }

        long end = Interlocked.Add(ref claimed, block);
        return ((int)Math.Min(end - block, count), (int)Math.Min(end, count));
    }

    /// <summary>Whether a problem is still to be solved. Those before a failure are, so that the first failure is always the one reported.</summary>
    public bool IsWanted(int problem) => !(failure?.Problem < problem);

    public void Abandon(int problem, MinimizeStatus status) => Results[problem] = MinimizeResult.NotBegun(status);

    [MethodImpl(AggressiveInlining)]
    public void Report(int problem, in MinimizeResult result)
    {
        Results[problem] = result;
        if (callback is not null)
        {
            CallBack(problem, in result);
        }
    }

    public void Fail(int problem, Exception cause)
    {
        lock (gate)
        {
            failure = IsWanted(problem) ? new BatchException(problem, cause) : failure;
        }
    }

    private void CallBack(int problem, in MinimizeResult result)
    {
        lock (gate)
        {
            finished++;
            IterationState state = new()
            {
                X = Point(problem),
                Value = result.Value,
                GradientNorm = result.GradientNorm,
                Iteration = result.Iterations,
                Evaluations = result.Evaluations,
                Problem = problem,
                Finished = finished,
            };
            try
            {
                isStopped = isStopped || !callback!(state);
            }
            catch (Exception exception)
            {
                isStopped = true;
                Fail(problem, exception);
            }
        }
    }
}
