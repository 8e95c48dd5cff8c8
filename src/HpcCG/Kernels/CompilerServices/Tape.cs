namespace HpcCG.CompilerServices;

/// <summary>The storage of a scalar gradient in libraries that were built against an earlier release.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Tape
{
    private double[] reals = [];
    private int[] ints = [];
    private double[] values = [];
    private double[] slopes = [];
    private double[] curvatures = [];
    private int allocated;
    private int[] listCapacities = [];

    public Span<double> Reals => reals;

    public Span<int> Ints => ints;

    public Span<double> Scratch => values;

    internal int Length { get; private set; }
    internal long Bytes =>
        (sizeof(double) * ((long)reals.Length + values.Length + slopes.Length + curvatures.Length))
        + (sizeof(int) * (long)ints.Length);

    /// <summary>Stores the value if there is room, and counts it either way.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Push<T>(Span<T> stack, ref int count, T value)
    {
        if ((uint)count < (uint)stack.Length)
        {
            stack[count] = value;
        }

        count = checked(count + 1);
    }

    [MethodImpl(AggressiveInlining)]
    public static double Scale(double adjoint, double partial) => ScalarMath.Chain(adjoint, partial);

    /// <summary>The room that a list made by the objective starts with.</summary>
    public int ListCapacity(int list) => list < listCapacities.Length ? listCapacities[list] : 0;

    /// <summary>Gives a list more room, for a run that must then start again.</summary>
    public void GrowList(int list)
    {
        Grow(ref listCapacities, list + 1);
        listCapacities[list] = checked((2 * listCapacities[list]) + 8);
    }

    public Tape Rewind()
    {
        allocated = 0;
        return this;
    }

    /// <summary>Makes room for what a run counted, and tells whether it had to.</summary>
    public bool Grow(int realCount, int intCount)
    {
        Length = Math.Max(realCount, intCount);
        return Grow(ref reals, realCount) | Grow(ref ints, intCount);
    }

    [MethodImpl(AggressiveInlining)]
    public int Allocate(int length, ref Span<double> scratch)
    {
        int offset = Reserve(length, withDerivatives: false);
        scratch = values;
        return offset;
    }

    [MethodImpl(AggressiveInlining)]
    public int Allocate(int length, ref Span<double> scratch, ref Span<double> slope, ref Span<double> curvature)
    {
        int offset = Reserve(length, withDerivatives: true);
        scratch = values;
        slope = slopes;
        curvature = curvatures;
        return offset;
    }

    public Span<double> ClearedAdjoints() => Clear(ref slopes, 0, allocated);

    private static bool Grow<T>(ref T[] array, int length)
    {
        if (length <= array.Length)
        {
            return false;
        }

        Array.Resize(ref array, Math.Max(length, (int)Math.Min(Array.MaxLength, 2L * array.Length)));
        return true;
    }

    private static Span<double> Clear(ref double[] array, int offset, int length)
    {
        Grow(ref array, offset + length);
        Span<double> part = array.AsSpan(offset, length);
        part.Clear();
        return part;
    }

    private int Reserve(int length, bool withDerivatives)
    {
        int offset = allocated;
        allocated = checked(offset + length);
        Clear(ref values, offset, length);
        if (withDerivatives)
        {
            Clear(ref slopes, offset, length);
            Clear(ref curvatures, offset, length);
        }

        return offset;
    }
}
