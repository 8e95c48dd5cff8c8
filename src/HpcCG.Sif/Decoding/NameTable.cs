using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Decoding;

/// <summary>Things of one kind by name, in the order of their declaration.</summary>
internal sealed class NameTable<T>(string kind)
    where T : class
{
    private readonly OrderedDictionary<string, T> items = [];

    public int Count => items.Count;

    public IReadOnlyList<T> All => items.Values;

    public T? Find(string name) => items.GetValueOrDefault(name);

    public T Get(Card card, string name) => Find(name) ?? throw card.Fault($"there is no {kind} '{name}'");

    public T Add(Card card, string name, T item)
    {
        if (name.Length == 0 || items.Count == SifLimits.Names)
        {
            throw card.Fault(
                name.Length == 0
                    ? $"the name of the {kind} is missing"
                    : Invariant($"there are more than the limit of {SifLimits.Names:N0} {kind}s")
            );
        }

        items.Add(name, item);
        return item;
    }
}
