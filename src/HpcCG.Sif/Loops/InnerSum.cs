namespace HpcCG.Sif.Loops;

/// <summary>The loop over one run of every row of a nest.</summary>
/// <param name="Grid">The counters at each term.</param>
/// <param name="Trips">The trip count, or null for sparse rows, whose counter runs on from row to row.</param>
internal sealed record InnerSum(Grid Grid, Affine? Trips)
{
    public const string Counter = "k";

    /// <summary>The generator unrolls a loop this short, and puts the rows in the lanes.</summary>
    private const int LongestUnrolled = 16;

    public static InnerSum Of(Nest nest, int[] counts)
    {
        int terms = counts.Sum();
        if (nest.Grid.TryAffine(counts) is { } trips)
        {
            Axis inner = new(Counter, [.. counts.SelectMany(count => Enumerable.Range(0, count))]);
            Axis[] outer =
            [
                .. nest.Grid.Axes.Select(axis => new Axis(
                    axis.Name,
                    [.. counts.SelectMany((count, row) => Enumerable.Repeat(axis.Values[row], count))]
                )),
            ];
            bool isUnrolled = counts.All(count => count == counts[0]) && counts[0] <= LongestUnrolled;
            Grid grid = new(isUnrolled ? [inner, .. outer] : [.. outer, inner], terms);
            if (grid.IsCompact)
            {
                return new InnerSum(grid, trips);
            }
        }

        return new InnerSum(Grid.Line(Counter, terms), null);
    }
}
