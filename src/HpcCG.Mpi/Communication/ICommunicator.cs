using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace HpcCG.Mpi.Communication;

/// <summary>The few operations of MPI that a solve needs. Every rank must make the same collective calls, in the same order.</summary>
internal interface ICommunicator : IDisposable
{
    int Rank { get; }

    int Size { get; }

    /// <summary>False once the program has finalised MPI.</summary>
    bool IsOpen { get; }

    /// <summary>Throws if the current thread may make no call.</summary>
    void CheckCaller();

    /// <summary>An all-reduce of sums, in place. Every rank gets the same bits.</summary>
    void Sum(Span<double> values);

    /// <summary>An all-reduce of a few sums and maxima together.</summary>
    void Reduce(ref Reduction reduction);

    void Broadcast(Span<byte> bytes, int root);

    /// <summary>Lays every rank's bytes end to end.</summary>
    void Gather(ReadOnlySpan<byte> own, Span<byte> all);

    /// <summary>Sends one number to each rank, and receives one from each.</summary>
    void AllToAll(ReadOnlySpan<int> sent, Span<int> received);

    /// <summary>Sends to some ranks and receives from some. Their numbers lie end to end, <paramref name="width"/> for each element.</summary>
    void Exchange(
        Neighbour[] targets,
        ReadOnlySpan<double> sent,
        Neighbour[] sources,
        Span<double> received,
        int width
    );

    /// <summary>A barrier that cannot be mistaken for any other call. False if some rank does not come in time.</summary>
    bool TryMeet(TimeSpan patience);

    /// <summary>Ends the whole job.</summary>
    [DoesNotReturn]
    void Abort(string message);
}

/// <summary>Another rank, and the number of elements that go to it or come from it.</summary>
internal readonly record struct Neighbour(int Rank, int Count);

/// <summary>The message of a small all-reduce.</summary>
internal struct Reduction
{
    public SumArray Sums;
    public MaximumArray Maxima;

    /// <summary>How many ranks have a fault or a reason to stop.</summary>
    public double Alarms;

    public void Add(in Reduction other)
    {
        for (int k = 0; k < SumArray.Length; k++)
        {
            Sums[k] += other.Sums[k];
        }

        for (int k = 0; k < MaximumArray.Length; k++)
        {
            Maxima[k] = Math.Max(Maxima[k], other.Maxima[k]);
        }

        Alarms += other.Alarms;
    }

    /// <summary>The direction pass has most: a Taylor series and two products.</summary>
    [InlineArray(Length)]
    internal struct SumArray
    {
        public const int Length = KernelContract.HighestDegree + 3;

        private double first;
    }

    [InlineArray(Length)]
    internal struct MaximumArray
    {
        public const int Length = 2;

        private double first;
    }
}
