using System.Collections;
using System.Text.Json.Serialization;
using HpcCG.CompilerServices;
using HpcCG.Results;

namespace HpcCG;

/// <summary>The multipliers of one solve. A <see cref="Solver"/> writes those of a later one over them.</summary>
internal sealed class MultiplierStore
{
    public double[] Values { get; private set; } = [];

    public int Version { get; private set; }

    public Span<double> Overwrite(int count)
    {
        Version++;
        return Values = Values.Length == count ? Values : new double[count];
    }
}

/// <summary>
/// A multiplier for each constraint, in the order of the calls. Away from any bound, the gradient of f is the sum of each
/// multiplier times the gradient of its constraint's left side less its right.
/// </summary>
/// <remarks>
/// A <see cref="Solver"/> keeps those of its last two solves only. Reading older ones throws
/// <see cref="InvalidOperationException"/>, so copy any that must last.
/// </remarks>
[JsonConverter(typeof(MultiplierJsonConverter))]
public readonly struct MultiplierList : IReadOnlyList<double>
{
    private readonly MultiplierStore? store;
    private readonly int version;

    internal MultiplierList(MultiplierStore? store, int version) => (this.store, this.version) = (store, version);

    /// <summary>The number of constraints.</summary>
    public int Count => Values.Length;

    /// <inheritdoc cref="Count"/>
    public int Length => Count;

    private double[] Values =>
        store is null ? []
        : store.Version == version ? store.Values
        : throw new InvalidOperationException(
            "The Solver has reused these multipliers for a later solve. Copy them with ToArray to keep them."
        );

    /// <summary>The rate at which the least value of f grows with the right side of a constraint.</summary>
    public double this[int index] => Values[index];

    /// <summary>A copy.</summary>
    public double[] ToArray() => [.. Values];

    /// <summary>The first few, as text.</summary>
    public override string ToString() => Messages.List(this, names: null);

    /// <inheritdoc/>
    public IEnumerator<double> GetEnumerator() => ((IEnumerable<double>)ToArray()).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
