namespace HpcCG.Benchmarks.Programs;

/// <summary>The cost of a linear feedback, by carrying the covariance of the state forward.</summary>
[Objective]
internal sealed partial class Riccati(double[][] plant, int steps)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = plant.Length;
        double[][] closed = Zeros(n),
            covariance = Zeros(n);
        for (int i = 0; i < n; i++)
        {
            covariance[i][i] = 1;
            for (int j = 0; j < n; j++)
                closed[i][j] = plant[i][j] - x[i * n + j];
        }
        double cost = 0;
        for (int t = 0; t < steps; t++)
        {
            double[][] half = Zeros(n),
                next = Zeros(n);
            for (int i = 0; i < n; i++)
                for (int k = 0; k < n; k++)
                    for (int j = 0; j < n; j++)
                        half[i][j] += closed[i][k] * covariance[k][j];
            for (int i = 0; i < n; i++)
                for (int j = 0; j < n; j++)
                    for (int k = 0; k < n; k++)
                        next[i][j] += half[i][k] * closed[j][k];
            for (int i = 0; i < n; i++)
                cost += next[i][i] += 0.1;
            covariance = next;
        }
        return cost;
    }

    static double[][] Zeros(int n)
    {
        var rows = new double[n][];
        for (int i = 0; i < n; i++)
            rows[i] = new double[n];
        return rows;
    }

    public static Case Make()
    {
        Random r = new(21);
        Riccati f = new(r.Rows(12, 12, 0.15), 60);
        return new(f, r.Normals(144, 0.1));
    }
}
