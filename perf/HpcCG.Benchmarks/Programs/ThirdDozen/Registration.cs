namespace HpcCG.Benchmarks.Programs;

/// <summary>The mutual information of two images, with the second warped and binned softly.</summary>
[Objective]
internal sealed partial class Registration(double[] fixedImage, double[] moving, int bins)
{
    public double Value(ReadOnlySpan<double> p)
    {
        var joint = new double[bins, bins + 1];
        for (int i = 0; i < fixedImage.Length; i++)
        {
            double level = (bins - 1) / (1 + Math.Exp(-(p[0] + p[1] * moving[i] + p[2] * i / fixedImage.Length)));
            int row = (int)(fixedImage[i] * bins),
                column = (int)level;
            joint[row, column] += (1 - (level - column)) / fixedImage.Length;
            joint[row, column + 1] += (level - column) / fixedImage.Length;
        }
        double[] rows = new double[bins],
            columns = new double[bins + 1];
        for (int a = 0; a < bins; a++)
            for (int b = 0; b <= bins; b++)
            {
                rows[a] += joint[a, b];
                columns[b] += joint[a, b];
            }
        double information = 0;
        for (int a = 0; a < bins; a++)
            for (int b = 0; b <= bins; b++)
                if (joint[a, b] > 0)
                    information += joint[a, b] * Math.Log(joint[a, b] / (rows[a] * columns[b]));
        return -information;
    }

    public static Case Make()
    {
        Random r = new(49);
        double[] levels = [.. Enumerable.Range(0, 20_000).Select(_ => r.NextDouble())];
        return new(
            new Registration(levels, [.. levels.Select(level => 4 * level - 2 + 0.5 * r.Normal())], 24),
            [0.1, 0.9, 0.2]
        );
    }
}
