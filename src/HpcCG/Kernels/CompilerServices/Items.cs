namespace HpcCG.CompilerServices;

/// <summary>The items of any sequence in one piece of memory. An array or a list is not copied.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Items<T>(IEnumerable<T>? sequence)
{
    private readonly IEnumerable<T>? items = sequence is null or T[] or List<T> ? sequence : sequence.ToArray();

    internal bool IsNull => items is null;

    internal ReadOnlySpan<T> Span => items is List<T> list ? CollectionsMarshal.AsSpan(list) : (T[]?)items;
}
