using HpcCG.Arguments;
using HpcCG.Mpi.Communication;
using HpcCG.Mpi.Native;
using HpcCG.Mpi.Solving;

namespace HpcCG.Mpi;

/// <summary>
/// The processes of an MPI job. Every rank must call the same methods in the same order, one thread at a time, and all
/// get the same result. The objective is always the sum of the ranks' objectives.
/// </summary>
public sealed partial class Cluster : IDisposable
{
    private readonly ICommunicator communicator;
    private readonly CallOrder order;
    private readonly int cores;
    private bool isBusy;
    private bool isDisposed;

    internal Cluster(ICommunicator communicator)
    {
        this.communicator = communicator;
        order = new CallOrder(communicator);
        cores = Cores.OfThisRank(communicator);
    }

    /// <summary>This process's number, from 0.</summary>
    public int Rank => communicator.Rank;

    /// <summary>The number of processes: 1 with no launcher.</summary>
    public int Size => communicator.Size;

    /// <summary>How long a rank that has lost step waits for the others to lose it too, before it ends the job.</summary>
    internal TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>Initialises MPI, or joins a program that has already done so.</summary>
    /// <exception cref="DllNotFoundException">There is no MPI library. The message says what to install.</exception>
    /// <exception cref="InvalidOperationException">MPI has been finalised, takes no calls from this thread, or does not suit the launcher.</exception>
    public static Cluster Start() => new(new MpiCommunicator(Launcher.Detect(Environment.GetEnvironmentVariable)));

    /// <summary>Minimises the sum of the ranks' objectives, where each holds some of the data and all of x.</summary>
    /// <param name="objective">This rank's terms. A term that belongs to no row, such as a penalty, must count once in the sum.</param>
    /// <param name="x">The start, the same on every rank. Afterwards it is the best point found.</param>
    /// <param name="method">A formula or another method; by default, <see cref="Methods.Auto"/>.</param>
    /// <param name="options">The same on every rank, but for the time limit, the token, the callback and the threads.</param>
    /// <exception cref="ArgumentException">An argument on some rank makes no sense, or differs from rank 0's. Nothing has been evaluated.</exception>
    /// <exception cref="ClusterException">The caller's code threw on some rank.</exception>
    public MinimizeResult MinimizeSum(
        IObjective objective,
        Span<double> x,
        IMethod? method = null,
        MinimizeOptions? options = null
    ) =>
        Run(
            Call.MinimizeSum,
            options,
            x,
            (lockstep, own, x) => new CollectiveSolve(lockstep, objective, method, own).MinimizeSum(x)
        );

    /// <summary>Minimises the sum of functions whose gradients are written by hand.</summary>
    /// <inheritdoc cref="MinimizeSum(IObjective, Span{double}, IMethod, MinimizeOptions)"/>
    public MinimizeResult MinimizeSum(
        GradientFunction objective,
        Span<double> x,
        IMethod? method = null,
        MinimizeOptions? options = null
    ) => MinimizeSum(Wrap(objective)!, x, method, options);

    /// <summary>Minimises the sum of the ranks' objectives, where the ranks own consecutive ranges of x in their order.</summary>
    /// <param name="objective">This rank's terms. It sees this rank's own variables, and then the ghosts.</param>
    /// <param name="x">This rank's part of the start, which may be empty. Afterwards, its part of the best point found.</param>
    /// <param name="ghosts">The global indices of the other ranks' variables that the objective reads, each once, in any order.</param>
    /// <param name="method">Any method but those with a dense matrix; by default, <see cref="Methods.Auto"/>.</param>
    /// <param name="options">As for a sum, but bounds, a preconditioner and the callback's point cover only this rank's own variables.</param>
    /// <inheritdoc cref="MinimizeSum(IObjective, Span{double}, IMethod, MinimizeOptions)" path="/exception"/>
    public MinimizeResult MinimizePartitioned(
        IObjective objective,
        Span<double> x,
        ReadOnlySpan<long> ghosts,
        IMethod? method = null,
        MinimizeOptions? options = null
    )
    {
        long[] indices = [.. ghosts];
        return Run(
            Call.MinimizePartitioned,
            options,
            x,
            (lockstep, own, x) => new CollectiveSolve(lockstep, objective, method, own).MinimizePartitioned(x, indices)
        );
    }

    /// <summary>Minimises over partitioned variables, with a gradient written by hand. It must fill the ghosts' elements too.</summary>
    /// <inheritdoc cref="MinimizePartitioned(IObjective, Span{double}, ReadOnlySpan{long}, IMethod, MinimizeOptions)"/>
    public MinimizeResult MinimizePartitioned(
        GradientFunction objective,
        Span<double> x,
        ReadOnlySpan<long> ghosts,
        IMethod? method = null,
        MinimizeOptions? options = null
    ) => MinimizePartitioned(Wrap(objective)!, x, ghosts, method, options);

    /// <summary>The Hessian of the sum, where every rank holds all of x.</summary>
    public double[,] Hessian(IObjective objective, ReadOnlySpan<double> x) =>
        Run(
            Call.Hessian,
            null,
            x,
            (lockstep, own, x) => SecondDerivatives.Hessian(SumAt(lockstep, objective, x, own), x)
        );

    /// <summary>The uncertainty of a fit by <c>MinimizeSum</c>, from the Hessian of the sum.</summary>
    /// <param name="negativeLogLikelihood">This rank's terms.</param>
    /// <param name="x">The minimum.</param>
    /// <param name="options">The options of the solve, if it had bounds.</param>
    public Uncertainty UncertaintyFromLikelihood(
        IObjective negativeLogLikelihood,
        ReadOnlySpan<double> x,
        MinimizeOptions? options = null
    ) =>
        Run(
            Call.UncertaintyFromLikelihood,
            options,
            x,
            (lockstep, own, x) => Uncertainty.FromLikelihood(SumAt(lockstep, negativeLogLikelihood, x, own), x, own)
        );

    /// <summary>The uncertainty of a fit by <c>MinimizeSum</c>, from J'J of all the ranks' residuals.</summary>
    /// <param name="sumOfSquares">This rank's terms.</param>
    /// <param name="x">The minimum.</param>
    /// <param name="observationsOnThisRank">The number of residuals in this rank's terms.</param>
    /// <param name="options">The options of the solve, if it had bounds.</param>
    public Uncertainty UncertaintyFromLeastSquares(
        IObjective sumOfSquares,
        ReadOnlySpan<double> x,
        int observationsOnThisRank,
        MinimizeOptions? options = null
    ) =>
        Run(
            Call.UncertaintyFromLeastSquares,
            options,
            x,
            (lockstep, own, x) =>
            {
                lockstep.Require(() => Require.InRange(observationsOnThisRank, 0, int.MaxValue));
                long observations = (long)lockstep.Sum(observationsOnThisRank);
                return new Statistics.FitPoint(SumAt(lockstep, sumOfSquares, x, own), x, own).LeastSquares<Uncertainty>(
                    observations
                );
            }
        );

    /// <summary>The sum of a number from each rank. No rank returns before all have called it.</summary>
    public double Sum(double value) => Run(Call.Sum, null, value, static (lockstep, _, value) => lockstep.Sum(value));

    /// <summary>The least of a number from each rank.</summary>
    public double Min(double value) => Run(Call.Min, null, value, static (lockstep, _, value) => -lockstep.Max(-value));

    /// <summary>
    /// Finalises MPI, if <see cref="Start"/> initialised it and no other cluster is in use. Ranks that are waiting for this one
    /// throw <see cref="ClusterException"/>.
    /// </summary>
    public void Dispose()
    {
        if (isDisposed)
        {
            return;
        }

        CheckIdle();
        if (communicator.IsOpen)
        {
            communicator.CheckCaller();
            order.Leave();
        }

        isDisposed = true;
        communicator.Dispose();
    }

    // A null is refused later, on every rank together.
    private static FunctionObjective? Wrap(GradientFunction? function) =>
        function is null ? null : new FunctionObjective(function);

    private static IObjective SumAt(
        Lockstep lockstep,
        IObjective objective,
        ReadOnlySpan<double> x,
        MinimizeOptions options
    ) => new CollectiveSolve(lockstep, objective, method: null, options).SumAt(x);

    private TResult Run<TState, TResult>(
        Call call,
        MinimizeOptions? options,
        TState state,
        Func<Lockstep, MinimizeOptions, TState, TResult> body
    )
        where TState : allows ref struct
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        CheckIdle();
        communicator.CheckCaller();
        order.Enter(call);
        options ??= new MinimizeOptions();
        using Lockstep lockstep = new(communicator, options);
        isBusy = true;
        try
        {
            return body(lockstep, options.Threads == 0 ? options with { Threads = cores } : options, state);
        }
        catch (Exception exception) when (exception != lockstep.SharedException)
        {
            // No reduction has told the others. Either they have all met the same exception, or nothing can reach them.
            if (!communicator.TryMeet(Patience))
            {
                communicator.Abort(
                    Require.Text($"HpcCG is ending the job, as rank {Rank} alone has thrown {exception}")
                );
            }

            throw;
        }
        finally
        {
            isBusy = false;
        }
    }

    private void CheckIdle()
    {
        if (isBusy)
        {
            throw new InvalidOperationException(
                "The cluster is in the middle of a solve. An objective or a callback may read only its Rank and Size."
            );
        }
    }
}
