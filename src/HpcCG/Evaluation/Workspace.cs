using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>Lends out work vectors for a solve. The next solve gets the same memory, so a warm one allocates nothing.</summary>
internal sealed unsafe class Workspace
{
    private readonly List<PinnedBuffer> buffers = [];
    private int lent;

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

    public int VectorsLent => lent;

    public void Reclaim() => lent = 0;

    /// <summary>Uninitialised elements.</summary>
    public double* Lend(long length)
    {
        if (lent == buffers.Count)
        {
            buffers.Add(new PinnedBuffer(stagger: lent));
        }

        double* vector = buffers[lent].Reserve(length);
        lent++;
        return vector;
    }
}
