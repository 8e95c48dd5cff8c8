namespace HpcCG.Benchmarks.Programs;

/// <summary>The first heights of a periodic basin, from the last, through the linear shallow-water equations.</summary>
[Objective]
internal sealed partial class ShallowWater(double[,] seen, int steps)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int rows = seen.GetLength(0),
            columns = seen.GetLength(1);
        double[,] h = new double[rows, columns],
            u = new double[rows, columns],
            v = new double[rows, columns];
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < columns; j++)
                h[i, j] = x[i * columns + j];
        for (int t = 0; t < steps; t++)
        {
            for (int i = 0; i < rows; i++)
                for (int j = 0; j < columns; j++)
                {
                    u[i, j] -= 0.2 * (h[i, (j + 1) % columns] - h[i, j]) + 0.01 * u[i, j] * Math.Abs(u[i, j]);
                    v[i, j] -= 0.2 * (h[(i + 1) % rows, j] - h[i, j]);
                }
            for (int i = 0; i < rows; i++)
                for (int j = 0; j < columns; j++)
                    h[i, j] -= 0.2 * (u[i, j] - u[i, (j + columns - 1) % columns] + v[i, j] - v[(i + rows - 1) % rows, j]);
        }
        double misfit = 0;
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < columns; j++)
                misfit += Math.Pow(h[i, j] - seen[i, j], 2);
        return misfit;
    }

    public static Case Make()
    {
        Random r = new(43);
        return new(new ShallowWater(r.Grid(48, 64), 30), r.Normals(48 * 64));
    }
}
