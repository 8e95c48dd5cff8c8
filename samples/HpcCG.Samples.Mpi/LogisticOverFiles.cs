namespace HpcCG.Samples.Mpi;

/// <summary>Logistic loss over one rank's rows, with its share of a ridge. The last variable is the intercept.</summary>
[Objective]
public readonly partial struct RowLoss(double[] features, double[] labels, double ridge)
{
    public double Value(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<double> w = x[..^1];
        double f = 0;
        for (int row = 0; row < labels.Length; row++)
        {
            double score = x[^1];
            for (int j = 0; j < w.Length; j++)
                score += w[j] * features[row * w.Length + j];
            f += Special.Softplus(-labels[row] * score);
        }

        foreach (double weight in w)
            f += ridge * weight * weight / 2;
        return f;
    }
}

public static class LogisticOverFiles
{
    /// <summary>The ranks take the folder's files in turn. A rank that gets none still takes part.</summary>
    public static double[] Fit(Cluster cluster, string folder, TextWriter log)
    {
        IEnumerable<string> files = Directory.GetFiles(folder, "*.csv").Order(StringComparer.Ordinal);
        (double[] features, double[] labels) = RowFiles.Read(files.Where((_, k) => k % cluster.Size == cluster.Rank));
        double ownColumns = labels.Length == 0 ? double.PositiveInfinity : features.Length / labels.Length;
        double columns = cluster.Min(ownColumns);
        if (double.IsInfinity(columns) || (labels.Length > 0 && ownColumns != columns))
        {
            throw new InvalidDataException($"'{folder}' must hold CSV files whose rows are all of one length.");
        }

        RowLoss loss = new(features, labels, ridge: 1.0 / cluster.Size);
        double[] x = new double[(int)columns + 1];
        log.WriteLine(cluster.MinimizeSum(loss, x).Message);
        double[] errors = cluster.UncertaintyFromLikelihood(loss, x).StandardErrors;
        log.WriteLine(
            $"{cluster.Sum(labels.Length)} rows on {cluster.Size} ranks give these weights, and then the intercept:"
        );
        foreach ((double weight, double error) in x.Zip(errors))
        {
            log.WriteLine($"{weight,10:F5} ± {error:F5}");
        }

        return x;
    }
}
