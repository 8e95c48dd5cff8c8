namespace HpcCG.Benchmarks.Programs;

/// <summary>The logarithm of a sum of exponentials, shifted by the largest.</summary>
[Objective]
internal sealed partial class SoftMaximum
{
    public double Value(ReadOnlySpan<double> x)
    {
        double largest = x[0];
        for (int i = 1; i < x.Length; i++)
        {
            if (x[i] > largest)
                largest = x[i];
        }
        double sum = 0;
        foreach (double v in x)
            sum += Math.Exp(v - largest);
        return largest + Math.Log(sum);
    }

    public static Case Make()
    {
        SoftMaximum f = new();
        return new(f, new Random(7).Normals(80_000));
    }
}
