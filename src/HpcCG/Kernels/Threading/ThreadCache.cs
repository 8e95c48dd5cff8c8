namespace HpcCG.Threading;

/// <summary>
/// Keeps one object for each thread between calls, since fresh pages cost more than several passes.
/// A large one is held weakly, so that the collector can take it back.
/// </summary>
internal static class ThreadCache<T>
    where T : class, new()
{
    private const long LargestKeptBytes = 8 << 20;

    [ThreadStatic]
    private static T? small;

    [ThreadStatic]
    private static WeakReference<T?>? large;

    /// <summary>Taken, not shared, since an objective may evaluate or solve another.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Take()
    {
        T? kept = small;
        small = null;
        return kept ?? TakeLarge();
    }

    [MethodImpl(AggressiveInlining)]
    public static void Keep(T item, long bytes)
    {
        if (bytes <= LargestKeptBytes)
        {
            small = item;
        }
        else
        {
            (large ??= new(null)).SetTarget(item);
        }
    }

    private static T TakeLarge()
    {
        if (large is null || !large.TryGetTarget(out T? kept))
        {
            return new T();
        }

        large.SetTarget(null);
        return kept;
    }
}
