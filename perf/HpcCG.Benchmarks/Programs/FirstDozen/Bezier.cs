namespace HpcCG.Benchmarks.Programs;

/// <summary>A Bezier curve by de Casteljau's algorithm, fitted to points.</summary>
[Objective]
internal sealed partial class Bezier(double[] times, double[] heights)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var work = new double[x.Length];
        double sum = 0;
        for (int i = 0; i < times.Length; i++)
        {
            x.CopyTo(work);
            for (int level = x.Length - 1; level > 0; level--)
                for (int k = 0; k < level; k++)
                    work[k] = (1 - times[i]) * work[k] + times[i] * work[k + 1];
            sum += Math.Pow(work[0] - heights[i], 2);
        }
        return sum;
    }

    public static Case Make()
    {
        Random r = new(12);
        Bezier f = new([.. Enumerable.Range(0, 2000).Select(_ => r.NextDouble())], r.Normals(2000));
        return new(f, r.Normals(12));
    }
}
