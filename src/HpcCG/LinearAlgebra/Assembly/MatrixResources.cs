using HpcCG.Threading;
using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>The memory, the threads and the time that a solver's matrices may use. Buffers keep their memory from one solve to the next.</summary>
internal sealed unsafe class MatrixResources(Scheduler scheduler, Deadline deadline)
{
    /// <summary>A few milliseconds of fresh pages.</summary>
    private const long ClearedAtOnce = 1 << 20;

    private readonly List<PinnedBuffer> buffers = [];

    public Scheduler Scheduler => scheduler;

    public Deadline Deadline => deadline;

    public long Bytes
    {
        get
        {
            long bytes = 0;
            foreach (PinnedBuffer buffer in buffers)
            {
                bytes += buffer.Bytes;
            }

            return bytes;
        }
    }

    public PinnedBuffer NewBuffer()
    {
        buffers.Add(new PinnedBuffer(stagger: buffers.Count));
        return buffers[^1];
    }

    public PinnedList<T> NewList<T>()
        where T : unmanaged => new(NewBuffer());

    /// <summary>Zeros, unless the deadline passes. Whatever reads them must then give up too.</summary>
    public double* ClearInTime(PinnedBuffer buffer, long length)
    {
        double* elements = buffer.Reserve(length);
        for (long done = 0; done < length && (done == 0 || !deadline.HasPassed); done += ClearedAtOnce)
        {
            NativeMemory.Clear(elements + done, (nuint)(Math.Min(ClearedAtOnce, length - done) * sizeof(double)));
        }

        return elements;
    }
}
