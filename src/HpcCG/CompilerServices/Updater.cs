using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>
/// Moves x and forms the new d inside the loop that takes the curvature along it. It stays far enough ahead that
/// its stores have landed before the loop's unaligned loads need them.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Updater<TLanes, TMode> where TLanes : struct, ILanes<TLanes> where TMode : struct, IMode
{
    private readonly nint end;
    private nint at;
    private Turner<TLanes, TMode> turner;

    [MethodImpl(AggressiveInlining)]
    public Updater(Pass pass, ref Chunk chunk, int firstRead)
    {
        pass.CatchUp<TMode>(ref chunk, firstRead);
        at = chunk.UpdateFrom;
        end = chunk.UpdateTo;
        turner = new(in pass.Turn);
    }

    [MethodImpl(AggressiveInlining)]
    public void Advance()
    {
        if (at < end)
        {
            turner.Apply(at);
            at += TLanes.Count;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Close(ref Chunk chunk)
    {
        chunk.UpdateFrom = (int)at;
        turner.AddTo(ref chunk.Products);
    }
}
