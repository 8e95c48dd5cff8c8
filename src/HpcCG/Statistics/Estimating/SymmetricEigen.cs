namespace HpcCG.Statistics;

/// <summary>The eigenvalues and eigenvectors of a symmetric matrix, by Jacobi's rotations, which keep the small ones accurate.</summary>
internal sealed class SymmetricEigen
{
    private const int MostSweeps = 60;

    private readonly double[][] rows;

    /// <summary>Takes over the rows.</summary>
    public SymmetricEigen(double[][] rows)
    {
        this.rows = rows;
        Vectors = [.. rows.Select((_, i) => rows.Select((_, j) => i == j ? 1.0 : 0).ToArray())];
        int sweeps = 0;
        while (sweeps < MostSweeps && Sweep())
        {
            sweeps++;
        }

        Values = [.. rows.Select((row, i) => row[i])];
    }

    public double[] Values { get; }

    public double[][] Vectors { get; }

    private static void Rotate(double[] a, double[] b, double cos, double sin)
    {
        for (int k = 0; k < a.Length; k++)
        {
            (a[k], b[k]) = ((cos * a[k]) - (sin * b[k]), (sin * a[k]) + (cos * b[k]));
        }
    }

    private bool Sweep()
    {
        bool hasRotated = false;
        for (int p = 0; p < rows.Length; p++)
        {
            for (int q = p + 1; q < rows.Length; q++)
            {
                if (Math.Abs(rows[p][q]) > 1e-17 * Math.Sqrt(Math.Abs(rows[p][p] * rows[q][q])))
                {
                    Annihilate(p, q);
                    hasRotated = true;
                }
            }
        }

        return hasRotated;
    }

    private void Annihilate(int p, int q)
    {
        double cotangent = (rows[q][q] - rows[p][p]) / (2 * rows[p][q]);
        double tan = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + double.Hypot(cotangent, 1));
        double cos = 1 / double.Hypot(tan, 1);
        double first = rows[p][p] - (tan * rows[p][q]);
        double second = rows[q][q] + (tan * rows[p][q]);
        Rotate(rows[p], rows[q], cos, tan * cos);
        Rotate(Vectors[p], Vectors[q], cos, tan * cos);
        rows[p][p] = first;
        rows[q][q] = second;
        rows[p][q] = 0;
        rows[q][p] = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            rows[k][p] = rows[p][k];
            rows[k][q] = rows[q][k];
        }
    }
}
