namespace HpcCG.Statistics;

/// <summary>Inverts an information matrix over the directions that it determines, whatever the units of the parameters.</summary>
internal sealed class Information
{
    /// <summary>A parameter is undetermined if a flat direction moves it by more than this share.</summary>
    private const double LeastShare = 1e-4;

    private readonly int[] free;
    private readonly double[] scales;
    private readonly SymmetricEigen eigen;
    private readonly double floor;

    /// <param name="matrix">The information.</param>
    /// <param name="free">The parameters that are not on a bound.</param>
    /// <param name="precision">The relative error of the matrix.</param>
    public Information(double[,] matrix, int[] free, double precision)
    {
        this.free = free;
        scales = [.. free.Select(i => matrix[i, i] == 0 ? 0 : 1 / Math.Sqrt(Math.Abs(matrix[i, i])))];
        eigen = new SymmetricEigen([
            .. free.Select((i, a) => free.Select((j, b) => matrix[i, j] * scales[a] * scales[b]).ToArray()),
        ]);
        floor = precision * eigen.Values.Append(1).Max();
    }

    public int Rank => eigen.Values.Count(value => value > floor);

    public bool IsIndefinite => eigen.Values.Any(value => value < -Math.Max(1e-6, 100 * floor));

    public int[] Undetermined =>
        [
            .. free.Where(
                (_, a) =>
                    eigen
                        .Vectors.Where((_, k) => !(eigen.Values[k] > floor))
                        .Any(flat => !(Math.Abs(flat[a]) <= LeastShare))
            ),
        ];

    /// <summary>The inverse over the directions that are determined, with zeros for the other parameters.</summary>
    public double[,] Inverse(int size)
    {
        double[,] inverse = new double[size, size];
        foreach ((double value, double[] vector) in eigen.Values.Zip(eigen.Vectors).Where(pair => pair.First > floor))
        {
            for (int a = 0; a < free.Length; a++)
            {
                for (int b = 0; b < free.Length; b++)
                {
                    inverse[free[a], free[b]] += vector[a] * scales[a] * (vector[b] * scales[b]) / value;
                }
            }
        }

        return inverse;
    }
}
