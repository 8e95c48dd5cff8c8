namespace HpcCG.Benchmarks.Programs;

/// <summary>Cox's partial likelihood, with the subjects sorted by their times.</summary>
[Objective]
internal sealed partial class ProportionalHazards(double[,] covariates, bool[] died)
{
    public double Value(ReadOnlySpan<double> beta)
    {
        int n = died.Length;
        double[] score = new double[n],
            atRisk = new double[n + 1];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < beta.Length; j++)
                score[i] += covariates[i, j] * beta[j];
        double highest = score.Max();
        for (int i = n - 1; i >= 0; i--)
            atRisk[i] = atRisk[i + 1] + Math.Exp(score[i] - highest);
        double loss = 0;
        for (int i = 0; i < n; i++)
            if (died[i])
                loss += Math.Log(atRisk[i]) + highest - score[i];
        return loss;
    }

    public static Case Make()
    {
        Random r = new(52);
        bool[] died = [.. Enumerable.Range(0, 5000).Select(_ => r.NextDouble() < 0.6)];
        return new(new ProportionalHazards(r.Grid(5000, 20), died), r.Normals(20, 0.2));
    }
}
