using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>The vectors of one owner, which takes them in the same order for each solve and so allocates only once.</summary>
internal sealed unsafe class VectorPool(MatrixResources resources)
{
    private readonly List<PinnedBuffer> buffers = [];
    private int taken;

    public void Reclaim() => taken = 0;

    /// <summary>It holds whatever it held before.</summary>
    public double* Take(long length)
    {
        if (taken == buffers.Count)
        {
            buffers.Add(resources.NewBuffer());
        }

        return buffers[taken++].Reserve(length + 1);
    }

    public T* Take<T>(long length)
        where T : unmanaged => (T*)Take(length * sizeof(T) / sizeof(double));

    public T* TakeCleared<T>(long length)
        where T : unmanaged
    {
        T* items = Take<T>(length);
        NativeMemory.Clear(items, (nuint)(length * sizeof(T)));
        return items;
    }
}
