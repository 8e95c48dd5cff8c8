namespace HpcCG.Benchmarks.Programs;

/// <summary>An epidemic in four compartments, by the midpoint method with steps between the readings.</summary>
[Objective]
internal sealed partial class Epidemic(double[] cases, int substeps)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double[] y = [0.99, 0.005, 0.005, 0];
        double h = 0.2 / substeps,
            sum = 0;
        foreach (double seen in cases)
        {
            for (int s = 0; s < substeps; s++)
                y = Plus(y, h, Rates(Plus(y, h / 2, Rates(y, p)), p));
            sum += Math.Pow(y[2] - seen, 2);
        }
        return sum;
    }

    static double[] Rates(double[] y, ReadOnlySpan<double> p) =>
        [-p[0] * y[0] * y[2], p[0] * y[0] * y[2] - p[1] * y[1], p[1] * y[1] - p[2] * y[2], p[2] * y[2]];

    static double[] Plus(double[] y, double h, double[] k)
    {
        var r = new double[y.Length];
        for (int i = 0; i < y.Length; i++)
            r[i] = y[i] + h * k[i];
        return r;
    }

    public static Case Make()
    {
        Epidemic f = new(new Random(11).Normals(300, 0.1), 10);
        return new(f, [0.9, 0.4, 0.2]);
    }
}
