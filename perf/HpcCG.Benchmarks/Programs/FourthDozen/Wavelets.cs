namespace HpcCG.Benchmarks.Programs;

/// <summary>A signal that is near its readings and sparse in Haar's basis.</summary>
[Objective]
internal sealed partial class Wavelets(double[] readings)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double[] level = x.ToArray();
        double cost = 0;
        for (int i = 0; i < x.Length; i++)
            cost += Math.Pow(x[i] - readings[i], 2);
        while (level.Length > 1)
        {
            var coarse = new double[level.Length / 2];
            for (int i = 0; i < coarse.Length; i++)
            {
                coarse[i] = (level[2 * i] + level[2 * i + 1]) / Math.Sqrt(2);
                double detail = (level[2 * i] - level[2 * i + 1]) / Math.Sqrt(2);
                cost += 0.5 * Math.Sqrt(detail * detail + 1e-4);
            }
            level = coarse;
        }
        return cost;
    }

    public static Case Make()
    {
        Random r = new(64);
        return new(new Wavelets(r.Normals(16_384)), r.Normals(16_384));
    }
}
