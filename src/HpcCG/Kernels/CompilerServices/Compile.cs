namespace HpcCG.CompilerServices;

/// <summary>How the JIT is to compile a generated method.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Compile
{
    /// <summary>In full at once, since a solve may be over before a second compilation.</summary>
    public const MethodImplOptions Optimized = MethodImplOptions.AggressiveOptimization;

    /// <summary>The same, and with registers of its own.</summary>
    public const MethodImplOptions Apart = Optimized | MethodImplOptions.NoInlining;
}
