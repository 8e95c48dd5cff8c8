namespace HpcCG.Samples;

/// <summary>The energy of springs of unit length under gravity. Point k is at (x[2k], x[2k + 1]).</summary>
[Objective]
public readonly partial struct Springs(int[] from, int[] to, double stiffness)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double energy = 0;
        for (int e = 0; e < from.Length; e++)
        {
            double dx = x[2 * from[e]] - x[2 * to[e]],
                dy = x[2 * from[e] + 1] - x[2 * to[e] + 1];
            energy += stiffness * Math.Pow(Math.Sqrt(dx * dx + dy * dy) - 1, 2);
        }

        for (int k = 0; k < x.Length / 2; k++)
            energy += x[2 * k + 1];
        return energy;
    }
}

public static class SpringMesh
{
    /// <summary>The two ends of each link in a square net.</summary>
    public static (int[] From, int[] To) Net(int side)
    {
        (int From, int To)[] links =
        [
            .. Enumerable
                .Range(0, side * side)
                .SelectMany(k => new[] { (From: k, To: k + 1), (From: k, To: k + side) })
                .Where(link => link.To < side * side && (link.To - link.From == side || link.To % side > 0)),
        ];
        return ([.. links.Select(link => link.From)], [.. links.Select(link => link.To)]);
    }

    public static void Run()
    {
        const int side = 30;
        (int[] from, int[] to) = Net(side);
        double[] x = [.. Enumerable.Range(0, side * side).SelectMany(k => new double[] { k % side, -(k / side) })];

        // Equal bounds pin the two top corners.
        bool IsPinned(int i) => i / 2 is 0 or side - 1;
        MinimizeOptions pins = new()
        {
            LowerBounds = [.. x.Select((value, i) => IsPinned(i) ? value : double.NegativeInfinity)],
            UpperBounds = [.. x.Select((value, i) => IsPinned(i) ? value : double.PositiveInfinity)],
        };
        Console.WriteLine(Minimizer.Minimize(new Springs(from, to, stiffness: 500), x, pins).Message);
        Console.WriteLine($"The middle of the top edge sags by {-x[side + 1]:F2}.");
    }
}
