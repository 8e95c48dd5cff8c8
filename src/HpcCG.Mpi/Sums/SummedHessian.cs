using HpcCG.LinearAlgebra;
using HpcCG.Mpi.Communication;

namespace HpcCG.Mpi.Sums;

/// <summary>Gives every rank the whole Hessian of the sum: a dense one by an all-reduce, and a sparse one entry by entry.</summary>
internal sealed unsafe class SummedHessian(Lockstep lockstep)
{
    private const int EntriesInAMessage = 1 << 16;

    private readonly EntryList recorded = new();
    private Entry[]? received;

    /// <summary>Where this rank's own entries go first.</summary>
    public MatrixBuilder BuilderFor(MatrixBuilder target)
    {
        recorded.Entries.Clear();
        return target is MatrixSurvey or DenseMatrix or DenseCholesky ? target : recorded;
    }

    public void Complete(MatrixBuilder target, int size)
    {
        switch (target)
        {
            case MatrixSurvey survey:
                Merge(survey, size);
                break;
            case DenseMatrix matrix:
                Sum(matrix);
                break;
            case DenseCholesky factor:
                Sum(factor.Matrix);
                break;
            default:
                ShareEntries(target);
                break;
        }
    }

    private void Sum(DenseMatrix matrix)
    {
        matrix.Complete();
        lockstep.SumVector(new Span<double>(matrix.Lower.Column(0), matrix.Size * matrix.Size));
    }

    private void Merge(MatrixSurvey survey, int size)
    {
        Span<double> sums = [survey.Pairs, survey.DenseAssemblyCost, survey.MayBeStencil ? 0 : 1];
        lockstep.Combine(sums, []);
        bool mayBeStencil = sums[2] == 0;
        (int, int)[] offsets = mayBeStencil ? lockstep.Communicator.Gather(survey.Offsets) : [];
        survey.Clear(size);
        survey.Merge(sums[0], sums[1], mayBeStencil, offsets);
    }

    /// <summary>Every rank takes them in the order of the ranks, so all round alike.</summary>
    private void ShareEntries(MatrixBuilder target)
    {
        // A rank whose objective threw has too few entries for the pattern.
        lockstep.Combine([], []);
        ICommunicator communicator = lockstep.Communicator;
        Span<Entry> own = CollectionsMarshal.AsSpan(recorded.Entries);
        int[] counts = communicator.Gather(own.Length);
        received ??= new Entry[EntriesInAMessage];
        for (int root = 0; root < counts.Length; root++)
        {
            for (int start = 0; start < counts[root]; start += EntriesInAMessage)
            {
                int length = Math.Min(EntriesInAMessage, counts[root] - start);
                Span<Entry> batch = root == communicator.Rank ? own.Slice(start, length) : received.AsSpan(0, length);
                communicator.Broadcast(MemoryMarshal.AsBytes(batch), root);
                target.Add(batch);
            }
        }
    }

    private sealed class EntryList : MatrixBuilder
    {
        public List<Entry> Entries { get; } = [];

        public override void Add(ReadOnlySpan<Entry> entries) => Entries.AddRange(entries);
    }
}
