namespace HpcCG.Sif.Loops;

/// <summary>A loop's counter, which runs from zero.</summary>
/// <param name="Name">Its name in the code.</param>
/// <param name="Values">Its value at each point of a grid.</param>
internal sealed record Axis(string Name, int[] Values)
{
    public int Extent { get; } = Values.Length == 0 ? 1 : Values.Max() + 1;
}

/// <summary>A constant plus multiples of counters.</summary>
internal sealed record Affine(long Constant, IReadOnlyList<(string Counter, long Stride)> Terms)
{
    public override string ToString()
    {
        static string Product(string counter, long stride) =>
            (stride < 0 ? " - " : " + ")
            + (Math.Abs(stride) == 1 ? counter : Invariant($"{Math.Abs(stride)} * {counter}"));
        string terms = string.Concat(
            Terms.Where(term => term.Stride != 0).Select(term => Product(term.Counter, term.Stride))
        );
        return terms.StartsWith(" + ", StringComparison.Ordinal)
            ? terms[3..] + (Constant == 0 ? "" : Invariant($" {(Constant < 0 ? '-' : '+')} {Math.Abs(Constant)}"))
            : Invariant($"{Constant}{terms}");
    }
}

/// <summary>
/// The iterations of a nest of loops. Given a number for each, it finds the cheapest expression in the counters that gives them all.
/// Every expression is checked at every point, so a pattern that only nearly holds becomes a table.
/// </summary>
/// <param name="axes">The counters. The last is the one that moves fastest through a table.</param>
/// <param name="count">The number of points.</param>
internal sealed class Grid(Axis[] axes, int count)
{
    /// <summary>A table is laid out over the box around the points. A triangle fills half of it, and a tetrahedron a sixth.</summary>
    private const int MostCellsForAPoint = 8;

    private int[]? pointAt;

    public Axis[] Axes => axes;

    public bool IsCompact =>
        axes.Aggregate(1.0, (cells, axis) => cells * axis.Extent) <= MostCellsForAPoint * (count + 1.0);

    public static Grid Line(string counter, int count) =>
        new(count == 1 ? [] : [new Axis(counter, [.. Enumerable.Range(0, count)])], count);

    public Affine? TryAffine(int[] values)
    {
        (Affine affine, int[] rest) = SplitOffStrides(values);
        return rest.AsSpan().ContainsAnyExcept(rest[0]) ? null : affine with { Constant = rest[0] };
    }

    /// <summary>The part of the values that steps evenly with some counters, and what is left.</summary>
    public (Affine Strides, int[] Left) SplitOffStrides(int[] values)
    {
        int[] rest = [.. values];
        List<(string, long)> terms = [];
        foreach (Axis axis in axes)
        {
            // In 64 bits, since the code's own arithmetic must not overflow.
            long stride = StrideAlong(axis, values);
            stride = Math.Abs(stride) * axis.Extent < int.MaxValue / (2 * axes.Length) ? stride : 0;
            terms.Add((axis.Name, stride));
            for (int point = 0; point < count; point++)
            {
                rest[point] -= (int)stride * axis.Values[point];
            }
        }

        return (new Affine(0, terms), rest);
    }

    /// <summary>The values as a table over as few counters as they depend on, and the index into it.</summary>
    public (T[] Table, Affine Index) Tabulate<T>(T[] values)
        where T : struct, IEquatable<T>
    {
        Axis[] needed = axes;
        foreach (Axis axis in axes)
        {
            Axis[] fewer = [.. needed.Where(other => other != axis)];
            needed = TryFill(fewer, values) is null ? needed : fewer;
        }

        return (
            TryFill(needed, values)!,
            new Affine(0, [.. needed.Select(axis => (axis.Name, (long)PitchOf(needed, axis)))])
        );
    }

    private static int PitchOf(Axis[] box, Axis axis) => CellsIn(box[(Array.IndexOf(box, axis) + 1)..]);

    private static int CellsIn(Axis[] box) => box.Aggregate(1, (cells, axis) => cells * axis.Extent);

    private static int CellOf(Axis[] box, int point)
    {
        int cell = 0;
        foreach (Axis axis in box)
        {
            cell = (cell * axis.Extent) + axis.Values[point];
        }

        return cell;
    }

    /// <summary>Null if two points with different values share a cell.</summary>
    private T[]? TryFill<T>(Axis[] box, T[] values)
        where T : struct, IEquatable<T>
    {
        var table = new T[CellsIn(box)];
        bool[] isFilled = new bool[table.Length];
        for (int point = 0; point < count; point++)
        {
            int cell = CellOf(box, point);
            if (isFilled[cell] && !table[cell].Equals(values[point]))
            {
                return null;
            }

            (table[cell], isFilled[cell]) = (values[point], true);
        }

        return table;
    }

    /// <summary>The difference between all neighbours along an axis, or zero if they differ.</summary>
    private long StrideAlong(Axis axis, int[] values)
    {
        pointAt ??= TryFill(axes, [.. Enumerable.Range(1, count)])!;
        int pitch = PitchOf(axes, axis);
        long? stride = null;
        for (int point = 0; point < count; point++)
        {
            int before = axis.Values[point] == 0 ? -1 : pointAt[CellOf(axes, point) - pitch] - 1;
            if (
                before >= 0
                && (stride ??= (long)values[point] - values[before]) != (long)values[point] - values[before]
            )
            {
                return 0;
            }
        }

        return stride ?? 0;
    }
}
