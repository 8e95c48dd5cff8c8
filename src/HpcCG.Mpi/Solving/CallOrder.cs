using HpcCG.Arguments;
using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Solving;

/// <summary>The collective members of a cluster.</summary>
internal enum Call
{
    Dispose,
    Sum,
    Min,
    MinimizeSum,
    MinimizePartitioned,
    Hessian,
    UncertaintyFromLikelihood,
    UncertaintyFromLeastSquares,
}

/// <summary>Every collective call opens with the same small reduction. So ranks that make different calls find out, and do not wait for ever.</summary>
internal sealed class CallOrder(ICommunicator communicator)
{
    private ClusterException? departure;

    public void Enter(Call call)
    {
        if (departure is not null)
        {
            throw new ClusterException(departure.Rank, departure.Message);
        }

        if (!IsUnanimous(call))
        {
            throw Mismatch(communicator.Gather(call));
        }
    }

    /// <summary>Tells the ranks that are waiting in another call, unless one has already left.</summary>
    public void Leave()
    {
        if (departure is null && !IsUnanimous(Call.Dispose))
        {
            communicator.Gather(Call.Dispose);
        }
    }

    private bool IsUnanimous(Call call)
    {
        Reduction reduction = default;
        reduction.Maxima[0] = (int)call;
        reduction.Maxima[1] = -(int)call;
        communicator.Reduce(ref reduction);
        return reduction.Maxima[0] == -reduction.Maxima[1];
    }

    private ClusterException Mismatch(Call[] calls)
    {
        if (Array.IndexOf(calls, Call.Dispose) is >= 0 and var gone)
        {
            return departure = new ClusterException(
                gone,
                Require.Text($"The cluster has lost rank {gone}, which disposed of it while others still needed it.")
            );
        }

        int odd = Array.FindIndex(calls, call => call != calls[0]);
        return new ClusterException(
            odd,
            Require.Text(
                $"{calls[odd]} was called on rank {odd}, and {calls[0]} on rank 0. Every rank must make the same calls, in the same order."
            )
        );
    }
}
