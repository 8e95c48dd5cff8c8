namespace HpcCG.Solving;

/// <summary>Keeps a thread's work vectors between one-off solves, since fresh pages cost more than several passes.</summary>
internal static class EngineCache
{
    private const long LargestKeptBytes = 8 << 20;

    [ThreadStatic]
    private static Engine? small;

    [ThreadStatic]
    private static WeakReference<Engine?>? large;

    /// <summary>Taken, not shared, since an objective may run a solve of its own.</summary>
    public static Engine Take()
    {
        Engine? engine = small;
        small = null;
        if (engine is null && large is not null && large.TryGetTarget(out engine))
        {
            large.SetTarget(null);
        }

        return engine ?? new Engine();
    }

    public static void Keep(Engine engine)
    {
        if (engine.Bytes <= LargestKeptBytes)
        {
            small = engine;
        }
        else
        {
            (large ??= new(null)).SetTarget(engine);
        }
    }
}
