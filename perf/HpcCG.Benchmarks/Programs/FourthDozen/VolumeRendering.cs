namespace HpcCG.Benchmarks.Programs;

/// <summary>The densities of a slab, from the light that rays gather on their way through it.</summary>
[Objective]
internal sealed partial class VolumeRendering(double[] slopes, double[] seen, int side)
{
    public double Value(ReadOnlySpan<double> density)
    {
        double misfit = 0;
        for (int ray = 0; ray < slopes.Length; ray++)
        {
            double light = 0,
                passing = 1;
            for (int depth = 0; depth < side && passing > 1e-3; depth++)
            {
                double across = (side - 2) * (0.5 + 0.5 * Math.Sin(ray + slopes[ray] * depth / side));
                int cell = (int)across;
                double here = double.Lerp(
                    density[depth * side + cell],
                    density[depth * side + cell + 1],
                    across - cell
                );
                double opacity = 1 - Math.Exp(-here * here);
                light += passing * opacity * depth / side;
                passing *= 1 - opacity;
            }
            misfit += Math.Pow(light - seen[ray], 2);
        }
        return misfit;
    }

    public static Case Make()
    {
        Random r = new(68);
        return new(new VolumeRendering(r.Normals(500), r.Normals(500, 0.3), 40), r.Normals(1600, 0.3));
    }
}
