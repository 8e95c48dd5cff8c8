using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>Lends out work vectors for a solve. The next solve gets the same memory, so a warm one allocates nothing.</summary>
internal sealed unsafe class Workspace
{
    private readonly List<PinnedBuffer> buffers = [];
    private int lent;
    private long vectorLength;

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

    /// <summary>Takes back all that it has lent, for a solve whose vectors have this length.</summary>
    public void Reclaim(long vectorLength)
    {
        lent = 0;
        this.vectorLength = vectorLength;
    }

    /// <summary>An uninitialised vector.</summary>
    public double* Lend() => Lend(vectorLength);

    /// <summary>An uninitialised byte for each element of a vector.</summary>
    public byte* LendFlags() => (byte*)Lend((vectorLength / sizeof(double)) + 1);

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
