namespace HpcCG.Benchmarks.Programs;

// Pairs of objectives that compute the same thing, spelled in two ways.

[Objective]
internal sealed partial class CopiedGrid(int n)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var u = new double[n, n];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                u[i, j] = x[i * n + j];
        double sum = 0;
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                sum += Math.Pow(u[i - 1, j] + u[i + 1, j] + u[i, j - 1] + u[i, j + 1] - 4 * u[i, j], 2);
        return sum;
    }
}

[Objective]
internal sealed partial class IndexedGrid(int n)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                sum += Math.Pow(
                    x[(i - 1) * n + j] + x[(i + 1) * n + j] + x[i * n + j - 1] + x[i * n + j + 1] - 4 * x[i * n + j],
                    2
                );
        return sum;
    }
}

[Objective]
internal sealed partial class Ranking(double[][] features, int[] winners, int[] losers)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var scores = new double[features.Length];
        for (int i = 0; i < scores.Length; i++)
            for (int j = 0; j < x.Length; j++)
                scores[i] += features[i][j] * x[j];
        double sum = 0;
        for (int e = 0; e < winners.Length; e++)
            sum += Math.Pow(1 - (scores[winners[e]] - scores[losers[e]]), 2);
        return sum;
    }
}

[Objective]
internal sealed partial class WovenResiduals(double[] t, double[] u, double[] v)
{
    public double Value(ReadOnlySpan<double> p)
    {
        var r = new double[2 * t.Length];
        for (int i = 0; i < t.Length; i++)
        {
            r[2 * i] = p[0] * Math.Exp(p[1] * t[i]) - u[i];
            r[2 * i + 1] = p[2] + p[3] * t[i] - v[i];
        }
        double sum = 0;
        foreach (double residual in r)
            sum += residual * residual;
        return sum;
    }
}

[Objective]
internal sealed partial class TwoResiduals(double[] t, double[] u, double[] v)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double[] r = new double[t.Length],
            s = new double[t.Length];
        for (int i = 0; i < t.Length; i++)
        {
            r[i] = p[0] * Math.Exp(p[1] * t[i]) - u[i];
            s[i] = p[2] + p[3] * t[i] - v[i];
        }
        double sum = 0;
        for (int i = 0; i < t.Length; i++)
            sum += r[i] * r[i] + s[i] * s[i];
        return sum;
    }
}

[Objective]
internal sealed partial class YearlyLag(double[] y)
{
    public double Value(ReadOnlySpan<double> p)
    {
        var e = new double[y.Length];
        double sum = 0;
        for (int i = 12; i < y.Length; i++)
        {
            e[i] = y[i] - p[0] * y[i - 1] - p[1] * e[i - 12];
            sum += e[i] * e[i];
        }
        return sum;
    }
}

[Objective]
internal sealed partial class QuarterlyLag(double[] y)
{
    public double Value(ReadOnlySpan<double> p)
    {
        var e = new double[y.Length];
        double sum = 0;
        for (int i = 4; i < y.Length; i++)
        {
            e[i] = y[i] - p[0] * y[i - 1] - p[1] * e[i - 4];
            sum += e[i] * e[i];
        }
        return sum;
    }
}

[Objective]
internal sealed partial class RowsOutside(double[,] a, double[] b)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var r = new double[a.GetLength(0)];
        for (int i = 0; i < r.Length; i++)
            for (int j = 0; j < x.Length; j++)
                r[i] += a[i, j] * x[j];
        double sum = 0;
        for (int i = 0; i < r.Length; i++)
            sum += (r[i] - b[i]) * (r[i] - b[i]);
        return sum;
    }
}

[Objective]
internal sealed partial class ColumnsOutside(double[,] a, double[] b)
{
    public double Value(ReadOnlySpan<double> x)
    {
        var r = new double[a.GetLength(0)];
        for (int j = 0; j < x.Length; j++)
            for (int i = 0; i < r.Length; i++)
                r[i] += a[i, j] * x[j];
        double sum = 0;
        for (int i = 0; i < r.Length; i++)
            sum += (r[i] - b[i]) * (r[i] - b[i]);
        return sum;
    }
}
