using System.Collections.Concurrent;
using HpcCG.Mpi.Communication;

namespace HpcCG.Tests.Mpi;

/// <summary>Stands in for MPI, with a thread for each rank. It counts calls, and fails where ranks make different ones.</summary>
internal sealed class ThreadCommunicator(ThreadCommunicator.World world, int rank) : ICommunicator
{
    public int Rank => rank;

    public int Size => world.Size;

    public int Collectives { get; private set; }

    public int Exchanges { get; private set; }

    public bool IsOpen => true;

    public void CheckCaller() { }

    public void Sum(Span<double> values)
    {
        double[][] all = Share($"Sum of {values.Length}", values.ToArray());
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = all.Sum(terms => terms[i]);
        }
    }

    public void Reduce(ref Reduction reduction)
    {
        Reduction[] all = Share(nameof(Reduce), reduction);
        reduction = all[0];
        foreach (Reduction other in all.Skip(1))
        {
            reduction.Add(in other);
        }
    }

    public void Broadcast(Span<byte> bytes, int root) =>
        Share($"Broadcast of {bytes.Length} from {root}", bytes.ToArray())[root].CopyTo(bytes);

    public void Gather(ReadOnlySpan<byte> own, Span<byte> all) =>
        Share($"Gather of {own.Length}", own.ToArray()).SelectMany(bytes => bytes).ToArray().CopyTo(all);

    public void AllToAll(ReadOnlySpan<int> sent, Span<int> received) =>
        Share(nameof(AllToAll), sent.ToArray()).Select(row => row[rank]).ToArray().CopyTo(received);

    public void Exchange(
        Neighbour[] targets,
        ReadOnlySpan<double> sent,
        Neighbour[] sources,
        Span<double> received,
        int width
    )
    {
        Exchanges++;
        foreach ((int target, int count) in targets)
        {
            world.Mailbox(rank, target).Add(sent[..(width * count)].ToArray());
            sent = sent[(width * count)..];
        }

        foreach ((int source, int count) in sources)
        {
            double[] message = world.Mailbox(source, rank).Take(world.Ended.Token);
            Assert.Equal(width * count, message.Length);
            message.CopyTo(received);
            received = received[message.Length..];
        }
    }

    public bool TryMeet(TimeSpan patience) => world.Meeting.SignalAndWait(patience, world.Ended.Token);

    public void Abort(string message) => throw world.End(new InvalidOperationException(message));

    public void Dispose() { }

    private T[] Share<T>(string call, T own)
    {
        Collectives++;
        world.Slots[rank] = (call, own);
        world.Collective.SignalAndWait(world.Ended.Token);
        (string Call, object Value)[] all = [.. world.Slots];
        world.Collective.SignalAndWait(world.Ended.Token);
        return all.All(slot => slot.Call == call)
            ? [.. all.Select(slot => (T)slot.Value)]
            : throw world.End(
                new InvalidOperationException($"Ranks called {string.Join(", ", all.Select(slot => slot.Call))}.")
            );
    }

    internal sealed class World(int size) : IDisposable
    {
        private readonly ConcurrentDictionary<(int, int), BlockingCollection<double[]>> mailboxes = new();
        private Exception failure;

        public int Size => size;

        public (string, object)[] Slots { get; } = new (string, object)[size];

        public Barrier Collective { get; } = new(size);

        public Barrier Meeting { get; } = new(size);

        public CancellationTokenSource Ended { get; } = new();

        public Exception Failure => failure;

        public BlockingCollection<double[]> Mailbox(int from, int to) => mailboxes.GetOrAdd((from, to), _ => []);

        /// <summary>Keeps the first failure, and wakes every rank that is waiting.</summary>
        public Exception End(Exception exception)
        {
            Interlocked.CompareExchange(ref failure, exception, null);
            Ended.Cancel();
            return exception;
        }

        public void Dispose()
        {
            Collective.Dispose();
            Meeting.Dispose();
            Ended.Dispose();
        }
    }
}
