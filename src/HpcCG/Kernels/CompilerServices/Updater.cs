using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>
/// Moves x and forms the new d inside the loop that takes the curvature along it. It stays far enough ahead that
/// its stores have landed before the loop's unaligned loads need them.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Updater<TLanes, TMode>
    where TLanes : struct, ILanes<TLanes>
    where TMode : struct, IMode
{
    private readonly nint end;
    private nint at;
    private DirectionUpdater<TLanes, TMode> updater;

    [MethodImpl(AggressiveInlining)]
    public Updater(Pass pass, ref Chunk chunk, int firstRead)
    {
        pass.FusedUpdate.CatchUp<TMode>(ref chunk, firstRead);
        at = chunk.UpdateFrom;
        end = chunk.UpdateTo;
        updater = new(in pass.FusedUpdate.Update);
    }

    [MethodImpl(AggressiveInlining)]
    public void Advance()
    {
        if (at < end)
        {
            updater.Apply(at);
            at += TLanes.Count;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Close(ref Chunk chunk)
    {
        chunk.UpdateFrom = (int)at;
        updater.AddTo(ref chunk.UpdateProducts);
    }
}
