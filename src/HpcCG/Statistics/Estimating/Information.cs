namespace HpcCG.Statistics;

/// <summary>Inverts an information matrix over the directions that the data determine, whatever the units of the parameters.</summary>
internal sealed class Information
{
    /// <summary>A parameter is undetermined if a flat direction moves it by more than this share.</summary>
    private const double LeastShare = 1e-4;

    private readonly int size;
    private readonly int[] free;
    private readonly double[] scales;
    private readonly (double Value, double[] Vector)[] determined;

    /// <param name="fit">The information.</param>
    /// <param name="candidates">The parameters that are to vary.</param>
    /// <param name="point">All the parameters.</param>
    /// <param name="probe">Tests what the information predicts.</param>
    public Information(Fit fit, int[] candidates, double[] point, ErrorProbe probe)
    {
        size = point.Length;
        double[,] matrix = fit.Matrix;

        // One that has no effect of its own is set aside, or its noise would pass for a correlation with the others.
        bool IsIdle(double[] axis) => probe.IsUndetermined(axis) || probe.IsNoParabola(axis);
        int[] idle = [.. candidates.Where(i => IsIdle(Neighbourhood.Axis(size, i)))];
        free = [.. candidates.Except(idle)];
        scales = [.. free.Select(i => matrix[i, i] == 0 ? 0 : 1 / Math.Sqrt(Math.Abs(matrix[i, i])))];
        SymmetricEigen eigen = new([
            .. free.Select((i, a) => free.Select((j, b) => matrix[i, j] * scales[a] * scales[b]).ToArray()),
        ]);
        double floor = fit.Precision * eigen.Values.Append(1).Max();
        IsIndefinite = eigen.Values.Any(value => value < -Math.Max(1e-6, 100 * floor));
        determined =
        [
            .. eigen
                .Values.Zip(eigen.Vectors)
                .Where(pair => pair.First > floor && !probe.IsUndetermined(Unscale(pair.Second))),
        ];

        // Classes that a model separates are separated ever better along the parameters themselves.
        double[] ray = Normalise([.. free.Select((i, a) => scales[a] == 0 ? 0 : point[i] / scales[a])]);
        double[][] flat =
        [
            .. eigen.Vectors.Except(determined.Select(pair => pair.Vector)),
            .. probe.IsFlat(Unscale(ray)) ? [ray] : Array.Empty<double[]>(),
        ];
        Undetermined =
        [
            .. idle.Concat(free.Where((_, a) => flat.Any(vector => !(Math.Abs(vector[a]) <= LeastShare)))).Order(),
        ];
    }

    public int Rank => determined.Length;

    public bool IsIndefinite { get; }

    public int[] Undetermined { get; }

    /// <summary>The inverse over the directions that are determined, with zeros for the other parameters.</summary>
    public double[,] Inverse()
    {
        double[,] inverse = new double[size, size];
        foreach ((double value, double[] vector) in determined)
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

    private static double[] Normalise(double[] vector)
    {
        double length = vector.Aggregate(0.0, double.Hypot);
        return [.. vector.Select(element => element / length)];
    }

    /// <summary>A direction among the scaled free parameters, as a change in all of them.</summary>
    private double[] Unscale(double[] vector)
    {
        double[] direction = new double[size];
        for (int a = 0; a < free.Length; a++)
        {
            direction[free[a]] = vector[a] * scales[a];
        }

        return direction;
    }
}
