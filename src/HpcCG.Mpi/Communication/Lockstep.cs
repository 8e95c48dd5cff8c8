using System.Diagnostics;

namespace HpcCG.Mpi.Communication;

/// <summary>
/// The reductions of one collective call. A rank that meets an exception, or a reason to stop, goes on to the next
/// reduction and raises an alarm in it. All the ranks then throw, or stop, at the same point.
/// </summary>
internal sealed class Lockstep(ICommunicator communicator, MinimizeOptions options) : IDisposable
{
    private readonly CancellationTokenSource stopped = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private double[] message = [];
    private Exception? fault;
    private string? faultSource;
    private bool hasCallbackRefused;

    public ICommunicator Communicator => communicator;

    /// <summary>It is cancelled on every rank in the same reduction.</summary>
    public CancellationToken StopToken => stopped.Token;

    /// <summary>Why the ranks have agreed to stop, and which was the first to ask.</summary>
    public (MinimizeStatus Status, int Rank)? Stop { get; private set; }

    /// <summary>The last exception that all the ranks threw together.</summary>
    public Exception? SharedException { get; private set; }

    public bool HasFault => fault is not null;

    private MinimizeStatus OwnStop =>
        Stop is not null ? MinimizeStatus.Running
        : hasCallbackRefused ? MinimizeStatus.Stopped
        : options.CancellationToken.IsCancellationRequested ? MinimizeStatus.Cancelled
        : options.TimeLimit >= TimeSpan.Zero && Stopwatch.GetElapsedTime(started) >= options.TimeLimit
            ? MinimizeStatus.TimeLimit
        : MinimizeStatus.Running;

    private double OwnAlarm => HasFault || OwnStop != MinimizeStatus.Running ? 1 : 0;

    /// <summary>Runs the user's code, and keeps any exception for the next reduction. After one, it runs nothing more.</summary>
    /// <param name="source">Whose code it is, such as "The objective".</param>
    /// <param name="state">Its argument.</param>
    /// <param name="code">It must not communicate.</param>
    public TResult? Guard<TState, TResult>(string source, TState state, Func<TState, TResult> code)
        where TState : allows ref struct
    {
        try
        {
            return HasFault ? default : code(state);
        }
        catch (Exception exception)
        {
            (fault, faultSource) = (exception, source);
            return default;
        }
    }

    /// <summary>Asks every rank's callback, and tells whether all want to go on.</summary>
    public bool AskCallback(IterationState state)
    {
        hasCallbackRefused = options.Callback is { } callback && !Guard("The callback", state, callback);
        Combine([], []);
        return Stop is not { Status: MinimizeStatus.Stopped };
    }

    public void Combine(Span<double> sums, Span<double> maxima)
    {
        Reduction reduction = new() { Alarms = OwnAlarm };
        sums.CopyTo(reduction.Sums);
        maxima.CopyTo(reduction.Maxima);
        communicator.Reduce(ref reduction);
        reduction.Sums[..sums.Length].CopyTo(sums);
        reduction.Maxima[..maxima.Length].CopyTo(maxima);
        Answer(reduction.Alarms);
    }

    public double Sum(double own)
    {
        Combine(new Span<double>(ref own), []);
        return own;
    }

    public double Max(double own)
    {
        Combine([], new Span<double>(ref own));
        return own;
    }

    public bool Any(bool own) => Sum(own ? 1 : 0) > 0;

    /// <summary>Sums a long vector, and a few numbers with it, in one all-reduce.</summary>
    public void SumVector(Span<double> vector, Span<double> others = default)
    {
        int length = vector.Length + others.Length + 1;
        message = message.Length < length ? new double[length] : message;
        vector.CopyTo(message);
        others.CopyTo(message.AsSpan(vector.Length));
        message[length - 1] = OwnAlarm;
        communicator.Sum(message.AsSpan(0, length));
        message.AsSpan(0, vector.Length).CopyTo(vector);
        message.AsSpan(vector.Length, others.Length).CopyTo(others);
        Answer(message[length - 1]);
    }

    /// <summary>Runs each rank's check of its arguments. If any throws, all do.</summary>
    public void Require(Action check)
    {
        Exception? refusal = null;
        try
        {
            check();
        }
        catch (ArgumentException exception)
        {
            refusal = exception;
        }

        if (communicator.FirstRankWhere(refusal is not null) is { } rank)
        {
            string reason = communicator.BroadcastText(refusal?.Message, rank);
            throw SharedException = new ArgumentException(Arguments.Require.Text($"On rank {rank}: {reason}"), refusal);
        }
    }

    public void Dispose() => stopped.Dispose();

    private void Answer(double alarms)
    {
        if (alarms == 0)
        {
            return;
        }

        if (communicator.FirstRankWhere(HasFault) is { } faulty)
        {
            throw ShareFault(faulty);
        }

        MinimizeStatus own = OwnStop;
        int rank = communicator.FirstRankWhere(own != MinimizeStatus.Running)!.Value;
        Stop = (communicator.BroadcastValue(own, rank), rank);
        stopped.Cancel();
    }

    private Exception ShareFault(int rank)
    {
        string own = Arguments.Require.Text(
            $"{faultSource} on rank {rank} threw {fault?.GetType().Name}: {fault?.Message}"
        );
        SharedException = new ClusterException(rank, communicator.BroadcastText(own, rank), fault);
        fault = null;
        return SharedException;
    }
}
