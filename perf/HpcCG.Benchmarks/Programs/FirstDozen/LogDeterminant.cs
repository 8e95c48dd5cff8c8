namespace HpcCG.Benchmarks.Programs;

/// <summary>The log determinant of a matrix, by elimination with partial pivoting.</summary>
[Objective]
internal sealed partial class LogDeterminant(int n)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var a = new double[n][];
        for (int i = 0; i < n; i++)
            a[i] = x.Slice(i * n, n).ToArray();
        double sum = 0;
        for (int k = 0; k < n; k++)
        {
            int pivot = k;
            for (int i = k + 1; i < n; i++)
                if (Math.Abs(a[i][k]) > Math.Abs(a[pivot][k]))
                    pivot = i;
            (a[k], a[pivot]) = (a[pivot], a[k]);
            for (int i = k + 1; i < n; i++)
            {
                double factor = a[i][k] / a[k][k];
                for (int j = k + 1; j < n; j++)
                    a[i][j] -= factor * a[k][j];
            }
            sum += Math.Log(Math.Abs(a[k][k]));
        }
        return sum;
    }

    public static Case Make()
    {
        LogDeterminant f = new(80);
        return new(f, new Random(4).Normals(6400));
    }
}
