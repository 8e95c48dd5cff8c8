namespace HpcCG.Benchmarks.Programs;

/// <summary>The sum of squared distances from each point to its nearest centre.</summary>
[Objective]
internal sealed partial class KMeans(double[][] points)
{
    public double Value(ReadOnlySpan<double> centres)
    {
        double cost = 0;
        foreach (double[] point in points)
        {
            double nearest = double.MaxValue;
            for (int k = 0; k < centres.Length / point.Length; k++)
            {
                double distance = SquaredDistance(point, centres.Slice(k * point.Length, point.Length));
                if (distance < nearest)
                    nearest = distance;
            }
            cost += nearest;
        }
        return cost;
    }

    static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        return sum;
    }

    public static Case Make()
    {
        Random random = new(5);
        KMeans f = new(random.Rows(1000, 16));
        return new(f, random.Normals(100 * 16));
    }
}
