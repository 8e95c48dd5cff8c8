namespace HpcCG.Samples;

/// <summary>Logistic loss with a ridge. The last variable is the intercept.</summary>
[Objective]
public readonly partial struct LogisticLoss(double[] features, double[] labels)
{
    public double Score(ReadOnlySpan<double> x, int row)
    {
        ReadOnlySpan<double> w = x[..^1];
        double score = x[^1];
        for (int j = 0; j < w.Length; j++)
            score += w[j] * features[row * w.Length + j];
        return score;
    }

    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int row = 0; row < labels.Length; row++)
            f += Math.Log(1 + Math.Exp(-labels[row] * Score(x, row)));
        foreach (double w in x[..^1])
            f += w * w / 2;
        return f;
    }
}

public static class LogisticRegression
{
    public static void Run()
    {
        (double[] features, double[] labels) = RealData.BreastCancer() ?? MakeUp(rows: 500, columns: 30);
        LogisticLoss loss = new(features, labels);
        double[] x = new double[features.Length / labels.Length + 1];
        Console.WriteLine(Minimizer.Minimize(loss, x).Message);
        Console.WriteLine(
            $"{labels.Where((label, row) => label * loss.Score(x, row) > 0).Count()} of {labels.Length} rows are on the right side."
        );
    }

    public static (double[] Features, double[] Labels) MakeUp(int rows, int columns)
    {
        Random random = new(1);
        double[] labels = [.. Enumerable.Range(0, rows).Select(row => row % 2 * 2.0 - 1)];
        return (
            [
                .. labels.SelectMany(label =>
                    Enumerable.Range(0, columns).Select(_ => 0.1 * label + random.NextDouble())
                ),
            ],
            labels
        );
    }
}
