namespace HpcCG.Benchmarks.Programs;

/// <summary>A convolution, rectifiers, pooling by the maximum and a linear layer.</summary>
[Objective]
internal sealed partial class ConvolutionalNetwork(double[][,] images, double[] targets, int filters)
{
    public double Value(ReadOnlySpan<double> w)
    {
        double loss = 0;
        for (int n = 0; n < images.Length; n++)
        {
            double[,] image = images[n];
            int size = image.GetLength(0) - 2,
                at = 9 * filters;
            var maps = new double[filters, size, size];
            for (int f = 0; f < filters; f++)
                for (int i = 0; i < size; i++)
                    for (int j = 0; j < size; j++)
                    {
                        double sum = 0;
                        for (int a = 0; a < 3; a++)
                            for (int b = 0; b < 3; b++)
                                sum += w[9 * f + 3 * a + b] * image[i + a, j + b];
                        maps[f, i, j] = sum > 0 ? sum : 0.1 * sum;
                    }
            double output = 0;
            for (int f = 0; f < filters; f++)
                for (int i = 0; i < size; i += 2)
                    for (int j = 0; j < size; j += 2)
                        output +=
                            w[at++]
                            * Math.Max(
                                Math.Max(maps[f, i, j], maps[f, i, j + 1]),
                                Math.Max(maps[f, i + 1, j], maps[f, i + 1, j + 1])
                            );
            loss += (output - targets[n]) * (output - targets[n]);
        }
        return loss;
    }

    public static Case Make()
    {
        Random r = new(24);
        ConvolutionalNetwork f = new([.. Enumerable.Range(0, 40).Select(_ => r.Grid(18, 18))], r.Normals(40), 4);
        return new(f, r.Normals(36 + 4 * 64, 0.3));
    }
}
