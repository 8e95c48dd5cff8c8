using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>A range of a sweep's iterations, and what running it produced.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public unsafe struct Chunk
{
    internal double* SumStorage;
    internal int SumCount;
    internal double* Target;
    internal int Length;
    internal nint BandStride;

    /// <summary>The stretch of the gradient that the vector loop wrote.</summary>
    internal Zone Zone;

    /// <summary>The elements of x and d that this chunk has yet to update.</summary>
    internal int UpdateFrom;
    internal int UpdateTo;
    internal DirectionProducts UpdateProducts;
    internal int CarryCount;
    internal CarryList Carries;

    public int From { get; internal set; }

    public int To { get; internal set; }

    /// <summary>The iterations that the vector loop ran.</summary>
    public Interior Done { get; set; }

    public readonly Span<double> Sums => new(SumStorage, SumCount);

    /// <summary>The gradient, or a band of the Hessian.</summary>
    public readonly Span<double> Band(int band) => MemoryMarshal.CreateSpan(ref Target[band * BandStride], Length);

    /// <summary>Keeps a share for an element beyond the zone, which another thread may still be writing.</summary>
    public void Carry(int distance, double share) => Carries[CarryCount++] = (distance, share);

    [MethodImpl(AggressiveInlining)]
    internal void Begin(int from, int to, Pass pass, double* sums, int sumCount)
    {
        From = from;
        To = to;
        Done = default;
        UpdateFrom = 0;
        UpdateTo = 0;
        Target = pass.Target;
        Length = pass.Length;
        BandStride = pass.BandStride;
        SumStorage = sums;
        SumCount = sumCount;
        for (int sum = 0; sum < sumCount; sum++)
        {
            sums[sum] = 0;
        }
    }

    [InlineArray(KernelContract.MostCarries)]
    internal struct CarryList
    {
        private (int Distance, double Share) first;
    }
}

/// <summary>A stretch of the gradient that one vector loop wrote, and the part of it that its products cover.</summary>
internal struct Zone
{
    public int From;
    public int To;
    public int MeasuredFrom;
    public int MeasuredTo;
    public GradientProducts Products;
}
