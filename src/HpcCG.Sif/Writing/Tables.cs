using System.Runtime.InteropServices;
using HpcCG.Sif.Loops;

namespace HpcCG.Sif.Writing;

/// <summary>Writes the numbers of a loop's iterations as an expression, and keeps the arrays that those expressions read.</summary>
internal sealed class Tables
{
    private const double LargestWhole = 1e8;

    private readonly Dictionary<string, int> counts = [];

    public List<(string Name, Array Values)> All { get; } = [];

    public string Integer(Grid grid, int[] values, string role)
    {
        if (grid.TryAffine(values) is { } affine)
        {
            return affine.ToString();
        }

        (Affine strides, int[] rest) = grid.SplitOffStrides(values);
        string load = Load(grid, rest, role);
        return (strides with { Terms = [(load, 1), .. strides.Terms] }).ToString();
    }

    /// <summary>An expression that needs no brackets as a factor.</summary>
    public string Real(Grid grid, double[] values, string role)
    {
        if (!values.AsSpan().ContainsAnyExcept(values[0]))
        {
            return CodeText.Real(values[0]);
        }

        bool isWhole = values.All(value => Math.Abs(value) < LargestWhole && double.IsInteger(value));
        return isWhole && grid.TryAffine([.. values.Select(value => (int)value)]) is { } affine
            ? $"(double)({affine})"
            : Load(grid, values, role);
    }

    public string Add<T>(T[] values, string role)
        where T : struct
    {
        bool IsSame(Array other) =>
            other is T[] known && MemoryMarshal.AsBytes<T>(known).SequenceEqual(MemoryMarshal.AsBytes<T>(values));
        if (All.FirstOrDefault(table => IsSame(table.Values)).Name is { } name)
        {
            return name;
        }

        counts[role] = counts.GetValueOrDefault(role) + 1;
        All.Add((Invariant($"{role}{counts[role]}"), values));
        return All[^1].Name;
    }

    private string Load<T>(Grid grid, T[] values, string role)
        where T : struct, IEquatable<T>
    {
        (T[] table, Affine index) = grid.Tabulate(values);
        return $"{Add(table, role)}[{index}]";
    }
}
