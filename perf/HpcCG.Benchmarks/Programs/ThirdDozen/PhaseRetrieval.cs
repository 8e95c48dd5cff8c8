namespace HpcCG.Benchmarks.Programs;

/// <summary>A signal from the magnitudes of its spectrum, by a transform in place.</summary>
[Objective]
internal sealed partial class PhaseRetrieval(double[] magnitudes, double[] cosines, double[] sines)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = x.Length;
        double[] re = new double[n],
            im = new double[n];
        for (int i = 0, reversed = 0; i < n; i++)
        {
            re[reversed] = x[i];
            int bit = n >> 1;
            for (; (reversed & bit) != 0; bit >>= 1)
                reversed ^= bit;
            reversed |= bit;
        }
        for (int half = 1; half < n; half *= 2)
            for (int start = 0; start < n; start += 2 * half)
                for (int k = 0; k < half; k++)
                {
                    int a = start + k,
                        b = a + half,
                        turn = k * (n / (2 * half));
                    double real = re[b] * cosines[turn] + im[b] * sines[turn],
                        imaginary = im[b] * cosines[turn] - re[b] * sines[turn];
                    (re[b], im[b]) = (re[a] - real, im[a] - imaginary);
                    re[a] += real;
                    im[a] += imaginary;
                }
        double misfit = 0;
        for (int k = 0; k < n; k++)
            misfit += Math.Pow(Math.Sqrt(re[k] * re[k] + im[k] * im[k]) - magnitudes[k], 2);
        return misfit;
    }

    public static Case Make()
    {
        const int N = 4096;
        Random r = new(47);
        double[] angles = [.. Enumerable.Range(0, N / 2).Select(k => 2 * Math.PI * k / N)];
        return new(
            new PhaseRetrieval(r.Normals(N, 40), [.. angles.Select(Math.Cos)], [.. angles.Select(Math.Sin)]),
            r.Normals(N)
        );
    }
}
