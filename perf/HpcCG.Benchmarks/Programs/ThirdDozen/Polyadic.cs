namespace HpcCG.Benchmarks.Programs;

/// <summary>A tensor of three ways as a sum of positive rank-one terms.</summary>
[Objective]
internal sealed partial class Polyadic(double[,,] tensor, int rank)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int l = tensor.GetLength(0),
            m = tensor.GetLength(1),
            n = tensor.GetLength(2);
        double[][] a = Factor(x, 0, l),
            b = Factor(x, l, m),
            c = Factor(x, l + m, n);
        var pair = new double[rank];
        double loss = 0;
        for (int i = 0; i < l; i++)
            for (int j = 0; j < m; j++)
            {
                for (int r = 0; r < rank; r++)
                    pair[r] = a[i][r] * b[j][r];
                for (int k = 0; k < n; k++)
                {
                    double error = tensor[i, j, k];
                    for (int r = 0; r < rank; r++)
                        error -= pair[r] * c[k][r];
                    loss += error * error;
                }
            }
        return loss;
    }

    private double[][] Factor(ReadOnlySpan<double> x, int first, int rows)
    {
        var factor = new double[rows][];
        for (int i = 0; i < rows; i++)
        {
            factor[i] = new double[rank];
            for (int r = 0; r < rank; r++)
                factor[i][r] = Math.Exp(x[(first + i) * rank + r]);
        }
        return factor;
    }

    public static Case Make() => new(new Polyadic(new double[30, 25, 40], 10), new Random(48).Normals(95 * 10, 0.3));
}
