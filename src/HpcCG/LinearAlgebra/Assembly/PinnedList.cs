using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>A list whose memory is counted, and kept from one solve to the next.</summary>
internal sealed unsafe class PinnedList<T>(PinnedBuffer buffer)
    where T : unmanaged
{
    private int capacity;

    /// <summary>They move when the list grows.</summary>
    public T* Items { get; private set; }

    public int Count { get; set; }

    public Span<T> Span => new(Items, Count);

    public ref T this[int index] => ref Items[index];

    [MethodImpl(AggressiveInlining)]
    public void Add(T item) => *Append(1) = item;

    /// <summary>Room at the end. It holds whatever the list once had there.</summary>
    [MethodImpl(AggressiveInlining)]
    public T* Append(int count)
    {
        if ((long)Count + count > capacity)
        {
            Grow(checked(Count + count));
        }

        Count += count;
        return Items + Count - count;
    }

    /// <summary>Gives it so many items, which hold whatever the list once had there.</summary>
    public void Resize(int count)
    {
        Count = 0;
        Append(count);
    }

    private void Grow(int needed)
    {
        capacity = (int)Math.Clamp(2L * capacity, Math.Max(needed, 16), int.MaxValue);
        Items = (T*)buffer.Extend(((long)capacity * sizeof(T) / sizeof(double)) + 1);
    }
}
