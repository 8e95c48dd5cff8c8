namespace HpcCG.Benchmarks.Programs;

[Objective]
internal sealed partial class Recurrent(double[] series, int hidden)
{
    public double Value(ReadOnlySpan<double> w)
    {
        ReadOnlySpan<double> input = w[..hidden],
            output = w.Slice(hidden, hidden),
            recurrent = w[(2 * hidden)..];
        double[] h = new double[hidden],
            next = new double[hidden];
        double loss = 0;
        for (int t = 0; t + 1 < series.Length; t++)
        {
            for (int i = 0; i < hidden; i++)
            {
                double s = input[i] * series[t];
                for (int j = 0; j < hidden; j++)
                    s += recurrent[i * hidden + j] * h[j];
                next[i] = Math.Tanh(s);
            }
            Array.Copy(next, h, hidden);
            double prediction = 0;
            for (int i = 0; i < hidden; i++)
                prediction += output[i] * h[i];
            loss += Math.Pow(prediction - series[t + 1], 2);
        }
        return loss;
    }

    public static Case Make()
    {
        Random r = new(5);
        Recurrent f = new(r.Normals(500), 24);
        return new(f, r.Normals(26 * 24, 0.15));
    }
}
