namespace HpcCG.CompilerServices;

/// <summary>A few values on their way between a scalar loop and a vector loop.</summary>
[InlineArray(Length)]
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Tile
{
    public const int Length = 128;

    private double first;

    [MethodImpl(AggressiveInlining)]
    public static void Reserve(out Tile tile) => Unsafe.SkipInit(out tile);

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    [MethodImpl(AggressiveInlining)]
    public ref double At(nint slot) => ref Unsafe.Add(ref first, slot & (Length - 1));
}
