namespace HpcCG.Benchmarks.Programs;

/// <summary>The negative log marginal likelihood of a Gaussian process. x holds the logs of the length scales, the signal and the noise.</summary>
[Objective]
internal sealed partial class GaussianProcess(double[][] inputs, double[] targets)
{
    public double Value(ReadOnlySpan<double> p)
    {
        int n = inputs.Length,
            d = inputs[0].Length;
        var inverseLengths = new double[d];
        for (int k = 0; k < d; k++)
            inverseLengths[k] = Math.Exp(-p[k]);
        double signal = Math.Exp(2 * p[d]),
            noise = Math.Exp(2 * p[d + 1]);

        var a = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double distance = 0;
                for (int k = 0; k < d; k++)
                {
                    double z = (inputs[i][k] - inputs[j][k]) * inverseLengths[k];
                    distance += z * z;
                }
                a[i, j] = signal * Math.Exp(-0.5 * distance);
            }
            a[i, i] += noise;
        }
        Cholesky(a);

        var whitened = new double[n];
        double sum = 0;
        for (int i = 0; i < n; i++)
        {
            double rest = targets[i];
            for (int k = 0; k < i; k++)
                rest -= a[i, k] * whitened[k];
            whitened[i] = rest / a[i, i];
            sum += 0.5 * whitened[i] * whitened[i] + Math.Log(a[i, i]);
        }
        return sum;
    }

    static void Cholesky(double[,] a)
    {
        for (int i = 0; i < a.GetLength(0); i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = a[i, j];
                for (int k = 0; k < j; k++)
                    rest -= a[i, k] * a[j, k];
                a[i, j] = i == j ? Math.Sqrt(rest) : rest / a[j, j];
            }
        }
    }

    public static Case Make()
    {
        Random random = new(11);
        double[][] inputs = random.Rows(200, 4);
        GaussianProcess f = new(inputs, [.. inputs.Select(u => Math.Sin(u[0]) + u[1] * u[2] + 0.1 * random.Normal())]);
        return new(f, [0.1, 0.3, 0.2, 0.5, 0.1, -1.5]);
    }
}
