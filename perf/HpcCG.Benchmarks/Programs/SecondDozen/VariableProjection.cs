namespace HpcCG.Benchmarks.Programs;

/// <summary>Centres of bumps, with their heights projected out by the method of Gram and Schmidt.</summary>
[Objective]
internal sealed partial class VariableProjection(double[] times, double[] readings)
{
    public double Value(ReadOnlySpan<double> x)
    {
        List<double[]> basis = [];
        double[] rest = readings.ToArray();
        foreach (double centre in x)
        {
            double[] column = times.Select(t => 1 / (1 + (t - centre) * (t - centre))).ToArray();
            foreach (double[] earlier in basis)
                Remove(earlier, column);
            double norm = Math.Sqrt(column.Sum(v => v * v));
            for (int i = 0; i < column.Length; i++)
                column[i] /= norm;
            basis.Add(column);
            Remove(column, rest);
        }
        return rest.Sum(v => v * v);
    }

    static void Remove(double[] unit, double[] v)
    {
        double along = 0;
        for (int i = 0; i < v.Length; i++)
            along += unit[i] * v[i];
        for (int i = 0; i < v.Length; i++)
            v[i] -= along * unit[i];
    }

    public static Case Make()
    {
        Random r = new(31);
        VariableProjection f = new(r.Normals(600, 8), r.Normals(600));
        return new(f, [.. Enumerable.Range(-7, 15).Select(k => 2.0 * k)]);
    }
}
