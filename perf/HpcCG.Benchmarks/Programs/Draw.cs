namespace HpcCG.Benchmarks.Programs;

/// <summary>Seeded data for the programs.</summary>
internal static class Draw
{
    public static double Uniform(this Random random, double low, double high) =>
        low + (high - low) * random.NextDouble();

    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Normals(this Random random, int count, double scale = 1) =>
        [.. Enumerable.Range(0, count).Select(_ => scale * random.Normal())];

    public static double[][] Rows(this Random random, int rows, int columns, double scale = 1) =>
        [.. Enumerable.Range(0, rows).Select(_ => random.Normals(columns, scale))];

    public static double[,] Grid(this Random random, int rows, int columns)
    {
        var grid = new double[rows, columns];
        for (int k = 0; k < rows * columns; k++)
        {
            grid[k / columns, k % columns] = random.Normal();
        }

        return grid;
    }
}
