namespace HpcCG.Benchmarks.Programs;

/// <summary>A cascade of second-order filters whose response to a signal should match a recording.</summary>
[Objective]
internal sealed partial class FilterDesign(double[] signal, double[] recording)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double[] wave = (double[])signal.Clone();
        for (int section = 0; section < p.Length / 5; section++)
        {
            ReadOnlySpan<double> c = p.Slice(5 * section, 5);
            double first = 0,
                second = 0;
            for (int t = 0; t < wave.Length; t++)
            {
                double input = wave[t],
                    output = c[0] * input + first;
                first = c[1] * input - c[3] * output + second;
                second = c[2] * input - c[4] * output;
                wave[t] = output;
            }
        }
        double misfit = 0;
        for (int t = 0; t < wave.Length; t++)
            misfit += Math.Pow(wave[t] - recording[t], 2);
        return misfit;
    }

    public static Case Make()
    {
        Random r = new(72);
        return new(
            new FilterDesign(r.Normals(8000), r.Normals(8000)),
            [.. r.Normals(20, 0.2).Select((v, k) => k % 5 == 0 ? 1 + v : v)]
        );
    }
}
