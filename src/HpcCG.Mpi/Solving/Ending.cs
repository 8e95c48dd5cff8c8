using HpcCG.Arguments;
using HpcCG.Evaluation;
using HpcCG.Mpi.Communication;
using HpcCG.Mpi.Hosting;
using HpcCG.Results;

namespace HpcCG.Mpi.Solving;

/// <summary>Makes the result the same on every rank, and has its message name the rank that ended the solve.</summary>
internal sealed unsafe class Ending(Lockstep lockstep, CollectiveHost host, SolveContext context)
{
    private ICommunicator Communicator => lockstep.Communicator;

    public MinimizeResult Agree(MinimizeResult own)
    {
        // This reduction also reports any exception that is still waiting.
        MinimizeResult result = own with
        {
            Threads = (int)lockstep.Max(Math.Max(own.Threads, host.ThreadsUsed)),
        };
        result = context.Variables.Ranks.ArePartitioned ? ShareDoubt(NameGlobalVariable(result)) : result;
        return result.Status switch
        {
            MinimizeStatus.Cancelled or MinimizeStatus.Stopped when lockstep.Stop is var (status, rank) => result with
            {
                Status = status,
                Remark = Require.Text($" It was rank {rank} that ended the solve."),
            },
            MinimizeStatus.NonFiniteStart
            or MinimizeStatus.LineSearchFailed
            or MinimizeStatus.RoundingLimit
            or MinimizeStatus.Unbounded => result with
            {
                Remark = NameNonFiniteRank(),
            },
            _ => result,
        };
    }

    private string? NameNonFiniteRank()
    {
        double highest = lockstep.Max(host.NonFinite.Mark);
        return Communicator.FirstRankWhere(highest > 0 && host.NonFinite.Mark == highest) is { } rank
            ? Require.Text($" The last value or gradient that was not finite came from rank {rank}.")
            : null;
    }

    /// <summary>The longest Newton step that any rank has found.</summary>
    private MinimizeResult ShareDoubt(MinimizeResult result)
    {
        Doubt own = result.Detail.Doubt;
        double longest = lockstep.Max(own.Distance);
        if (longest == 0 || Communicator.FirstRankWhere(own.Distance == longest) is not { } rank)
        {
            return result;
        }

        Doubt global = own with { Variable = int.CreateSaturating(context.Variables.Ranks.First + own.Variable) };
        return result with { Detail = result.Detail with { Doubt = Communicator.BroadcastValue(global, rank) } };
    }

    /// <summary>Each rank has looked only among its own variables for the one that the ending concerns.</summary>
    private MinimizeResult NameGlobalVariable(MinimizeResult result)
    {
        (Cause cause, int variable, _) = result.Detail;
        bool hasFound =
            cause == Cause.Plateau
            || (cause is Cause.Kink or Cause.Pole or Cause.Pinch or Cause.Runaway && variable >= 0)
            || (
                cause == Cause.BadGradient
                && variable < context.Variables.Length
                && !(Math.Abs(context.Engine.G[variable]) < Tolerances.InfiniteSlope)
            );
        if (Communicator.FirstRankWhere(hasFound) is not { } rank)
        {
            return result with { Detail = result.Detail with { Variable = 0 } };
        }

        (cause, long index) = Communicator.BroadcastValue((cause, context.Variables.Ranks.First + variable), rank);
        return result with { Detail = result.Detail with { Cause = cause, Variable = int.CreateSaturating(index) } };
    }
}
