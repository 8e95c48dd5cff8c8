using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>The buffers of a solver's matrices. They keep their memory from one solve to the next.</summary>
internal sealed class BufferSet
{
    private readonly List<PinnedBuffer> buffers = [];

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

    public PinnedBuffer Add()
    {
        buffers.Add(new PinnedBuffer(stagger: buffers.Count));
        return buffers[^1];
    }
}
