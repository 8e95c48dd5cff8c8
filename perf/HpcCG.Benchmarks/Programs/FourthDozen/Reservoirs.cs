namespace HpcCG.Benchmarks.Programs;

/// <summary>A cascade of reservoirs that overflow, fitted to the flow of a river.</summary>
[Objective]
internal sealed partial class Reservoirs(double[] rain, double[] flow, int tanks)
{
    public double Value(ReadOnlySpan<double> p)
    {
        var store = new double[tanks];
        double misfit = 0;
        for (int day = 0; day < rain.Length; day++)
        {
            double inflow = rain[day],
                river = 0;
            for (int k = 0; k < tanks; k++)
            {
                store[k] += inflow;
                double spill = Math.Max(store[k] - p[2 * k], 0);
                store[k] -= spill;
                inflow = p[2 * k + 1] * store[k];
                store[k] -= inflow;
                river += spill;
            }
            misfit += Math.Pow(river + inflow - flow[day], 2);
        }
        return misfit;
    }

    public static Case Make()
    {
        Random r = new(66);
        double[] Positive() => [.. r.Normals(5000).Select(Math.Abs)];
        return new(
            new Reservoirs(Positive(), Positive(), 6),
            [.. Enumerable.Range(0, 12).Select(k => k % 2 == 0 ? r.Uniform(2, 4) : r.Uniform(0.1, 0.3))]
        );
    }
}
