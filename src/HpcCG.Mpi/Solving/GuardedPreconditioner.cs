using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Solving;

/// <summary>Runs the user's preconditioner on this rank's variables. The next reduction reports any exception.</summary>
internal class GuardedPreconditioner(Lockstep lockstep, Preconditioner own) : Preconditioner
{
    protected Lockstep Lockstep => lockstep;

    public override void Apply(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result) =>
        lockstep.Guard(
            "The preconditioner",
            new Call(own, x, gradient, result),
            static call =>
            {
                call.Run();
                return true;
            }
        );

    private readonly ref struct Call(
        Preconditioner own,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        Span<double> result
    )
    {
        private readonly ReadOnlySpan<double> x = x;
        private readonly ReadOnlySpan<double> gradient = gradient;
        private readonly Span<double> result = result;

        public void Run() => own.Apply(x, gradient, result);
    }
}

/// <summary>Where every rank holds all of x, results that differed would part the ranks at once. So it compares them.</summary>
internal sealed class RepeatedPreconditioner(Lockstep lockstep, Preconditioner own)
    : GuardedPreconditioner(lockstep, own)
{
    public override void Apply(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result)
    {
        base.Apply(x, gradient, result);
        ulong checksum = Checksum.Of(result);

        // A double holds 52 of its bits exactly.
        Span<double> extremes = [checksum >> 12, -(double)(checksum >> 12)];
        Lockstep.Combine([], extremes);
        if (extremes[0] != -extremes[1])
        {
            bool isAsFirst = Lockstep.Communicator.BroadcastValue(checksum, root: 0) == checksum;
            Lockstep.Require(() => RequireAsFirst(isAsFirst));
        }
    }

    private static void RequireAsFirst(bool isAsFirst)
    {
        if (!isAsFirst)
        {
            throw new ArgumentException(
                "The Preconditioner gives another result than on rank 0. In MinimizeSum it must be that of the whole sum, and the same on every rank."
            );
        }
    }
}
