namespace HpcCG.Sif.Loops;

/// <summary>The loops around a family's rows.</summary>
/// <param name="Members">The rows, in the order of the iterations.</param>
/// <param name="Grid">The counters at each row.</param>
/// <param name="Trips">The trip count of each loop, in the counters outside it.</param>
internal sealed record Nest(Member[] Members, Grid Grid, Affine[] Trips)
{
    private static readonly string[] Counters = ["i", "j", "l", "m", "p", "q", "r", "t"];

    /// <summary>The file's own loops if their limits are affine, and else one loop.</summary>
    public static Nest Of(Family family) =>
        (family.HasOneOrigin && family.Members.Count > 1 ? TryFileLoops(family.Members) : null) ?? Flat(family.Members);

    public static Nest Flat(IReadOnlyCollection<Member> members) =>
        new(
            [.. members],
            Grid.Line(Counters[0], members.Count),
            members.Count == 1 ? [] : [new Affine(members.Count, [])]
        );

    private static Nest? TryFileLoops(List<Member> members)
    {
        int[] levels =
        [
            .. Enumerable
                .Range(0, members[0].Row.Origin.Counters.Length)
                .OrderByDescending(level => Stride(members, level)),
        ];
        if (levels.Length < 2)
        {
            return null;
        }

        IOrderedEnumerable<Member> sorted = members.OrderBy(_ => 0);
        Member[] ordered =
        [
            .. levels.Aggregate(sorted, (rows, level) => rows.ThenBy(m => m.Row.Origin.Counters[level])),
        ];
        Axis[] axes =
        [
            .. Ordinals(ordered, levels)
                .Where(values => values.Max() > 0)
                .Select((values, k) => new Axis(Counters[k], values)),
        ];
        Grid grid = new(axes, ordered.Length);
        Affine?[] trips = grid.IsCompact ? [.. axes.Select((_, level) => TripsAt(axes, level))] : [null];
        return trips.Contains(null) ? null : new Nest(ordered, grid, trips!);
    }

    /// <summary>How far a step of one loop moves through x. The loop that moves least goes innermost, where it can use vectors.</summary>
    private static long Stride(List<Member> members, int level)
    {
        Member middle = members[members.Count / 2];
        int[] here = middle.Row.Origin.Counters;
        Member? neighbour = members
            .Where(m =>
                m != middle
                && Enumerable.Range(0, here.Length).All(k => k == level || m.Row.Origin.Counters[k] == here[k])
            )
            .MinBy(m => Math.Abs((long)m.Row.Origin.Counters[level] - here[level]));
        return neighbour
                ?.Runs.Zip(
                    middle.Runs,
                    (a, b) =>
                        Enumerable
                            .Range(0, a[0].VariableCount)
                            .Sum(v => (long)Math.Abs(a[0].VariableAt(v) - b[0].VariableAt(v)))
                )
                .Sum()
            ?? long.MaxValue;
    }

    /// <summary>For each level, the number of the iteration at each row, from zero.</summary>
    private static int[][] Ordinals(Member[] ordered, int[] levels)
    {
        int[][] ordinals = [.. levels.Select(_ => new int[ordered.Length])];
        for (int row = 1; row < ordered.Length; row++)
        {
            (int[] before, int[] now) = (ordered[row - 1].Row.Origin.Counters, ordered[row].Row.Origin.Counters);
            int moved = Array.FindIndex(levels, level => before[level] != now[level]) is >= 0 and var k
                ? k
                : levels.Length - 1;
            for (int level = 0; level <= moved; level++)
            {
                ordinals[level][row] = ordinals[level][row - 1] + (level == moved ? 1 : 0);
            }
        }

        return ordinals;
    }

    private static Affine? TripsAt(Axis[] axes, int level)
    {
        int rows = axes[0].Values.Length;
        int[] lastRows =
        [
            .. Enumerable
                .Range(0, rows)
                .Where(row =>
                    row == rows - 1 || axes.Take(level).Any(axis => axis.Values[row] != axis.Values[row + 1])
                ),
        ];
        Grid outer = new(
            [.. axes[..level].Select(axis => new Axis(axis.Name, [.. lastRows.Select(row => axis.Values[row])]))],
            lastRows.Length
        );
        return outer.TryAffine([.. lastRows.Select(row => axes[level].Values[row] + 1)]);
    }
}
