namespace HpcCG.Benchmarks.Programs;

/// <summary>
/// The log posterior of a Gaussian mixture with a Wishart prior, less its constants. x holds the log weights, the means,
/// the logs of the diagonals of the precision factors, and their lower triangles by columns.
/// </summary>
[Objective]
internal sealed partial class Gmm(double[][] points, int components, double gamma, int freedom)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int d = points[0].Length,
            below = d * (d - 1) / 2;
        ReadOnlySpan<double> logWeights = x[..components];
        ReadOnlySpan<double> means = x.Slice(components, components * d);
        ReadOnlySpan<double> logDiagonals = x.Slice(components * (1 + d), components * d);
        ReadOnlySpan<double> triangles = x[(components * (1 + 2 * d))..];

        var factors = new double[components * d, d];
        var logDeterminants = new double[components];
        double prior = 0;
        for (int k = 0; k < components; k++)
        {
            int next = k * below;
            for (int column = 0; column < d; column++)
            {
                logDeterminants[k] += logDiagonals[k * d + column];
                for (int row = column; row < d; row++)
                {
                    double entry = row == column ? Math.Exp(logDiagonals[k * d + column]) : triangles[next++];
                    factors[k * d + row, column] = entry;
                    prior -= 0.5 * gamma * gamma * entry * entry;
                }
            }
            prior += freedom * logDeterminants[k];
        }

        var centred = new double[d];
        var scores = new double[components];
        double likelihood = 0;
        foreach (double[] point in points)
        {
            for (int k = 0; k < components; k++)
            {
                for (int j = 0; j < d; j++)
                    centred[j] = point[j] - means[k * d + j];
                double distance = 0;
                for (int row = 0; row < d; row++)
                {
                    double z = 0;
                    for (int column = 0; column <= row; column++)
                        z += factors[k * d + row, column] * centred[column];
                    distance += z * z;
                }
                scores[k] = logWeights[k] + logDeterminants[k] - 0.5 * distance;
            }
            likelihood += LogSumExp(scores);
        }
        return likelihood - points.Length * LogSumExp(logWeights) + prior;
    }

    static double LogSumExp(ReadOnlySpan<double> values)
    {
        double largest = double.NegativeInfinity,
            sum = 0;
        foreach (double v in values)
            largest = Math.Max(largest, v);
        foreach (double v in values)
            sum += Math.Exp(v - largest);
        return largest + Math.Log(sum);
    }

    public static Case Make()
    {
        const int d = 10,
            k = 25;
        Random random = new(1);
        Gmm f = new(random.Rows(1000, d), k, 1, 0);
        return new(f, random.Normals(k * (1 + 2 * d + d * (d - 1) / 2), 0.3));
    }
}
