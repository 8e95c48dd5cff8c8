namespace HpcCG.Benchmarks.Programs;

/// <summary>A product of three matrices, fitted to a fourth.</summary>
[Objective]
internal sealed partial class Tucker(double[,] data, int rank)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int m = data.GetLength(0),
            n = data.GetLength(1);
        double[,] fit = Product(
            Product(Matrix(x, m, rank), Matrix(x[(m * rank)..], rank, rank)),
            Matrix(x[((m + rank) * rank)..], rank, n)
        );
        double sum = 0;
        for (int i = 0; i < m; i++)
            for (int j = 0; j < n; j++)
                sum += (fit[i, j] - data[i, j]) * (fit[i, j] - data[i, j]);
        return sum;
    }

    static double[,] Matrix(ReadOnlySpan<double> x, int m, int n)
    {
        var a = new double[m, n];
        for (int i = 0; i < m; i++)
            for (int j = 0; j < n; j++)
                a[i, j] = x[i * n + j];
        return a;
    }

    static double[,] Product(double[,] a, double[,] b)
    {
        var c = new double[a.GetLength(0), b.GetLength(1)];
        for (int i = 0; i < a.GetLength(0); i++)
            for (int j = 0; j < b.GetLength(1); j++)
                for (int k = 0; k < a.GetLength(1); k++)
                    c[i, j] += a[i, k] * b[k, j];
        return c;
    }

    public static Case Make()
    {
        Tucker f = new(new double[90, 70], 18);
        return new(f, new Random(8).Normals(18 * (90 + 18 + 70), 0.3));
    }
}
