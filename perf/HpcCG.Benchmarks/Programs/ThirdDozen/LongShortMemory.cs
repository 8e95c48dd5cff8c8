namespace HpcCG.Benchmarks.Programs;

/// <summary>A long short-term memory cell that predicts the next reading.</summary>
[Objective]
internal sealed partial class LongShortMemory(double[][] inputs, double[] targets, int hidden)
{
    public double Value(ReadOnlySpan<double> w)
    {
        int width = inputs[0].Length + hidden;
        double[] h = new double[hidden],
            c = new double[hidden],
            joined = new double[width],
            gates = new double[4 * hidden];
        double loss = 0;
        for (int t = 0; t < inputs.Length; t++)
        {
            inputs[t].CopyTo(joined, 0);
            h.CopyTo(joined, inputs[t].Length);
            for (int g = 0; g < gates.Length; g++)
            {
                double sum = w[g * (width + 1) + width];
                for (int j = 0; j < width; j++)
                    sum += w[g * (width + 1) + j] * joined[j];
                gates[g] = sum;
            }
            for (int i = 0; i < hidden; i++)
            {
                c[i] = Sigmoid(gates[i]) * c[i] + Sigmoid(gates[hidden + i]) * Math.Tanh(gates[2 * hidden + i]);
                h[i] = Sigmoid(gates[3 * hidden + i]) * Math.Tanh(c[i]);
            }
            loss += Math.Pow(h[0] - targets[t], 2);
        }
        return loss;
    }

    private static double Sigmoid(double z) => 1 / (1 + Math.Exp(-z));

    public static Case Make()
    {
        Random r = new(41);
        return new(new LongShortMemory(r.Rows(200, 6), r.Normals(200), 16), r.Normals(64 * 23, 0.2));
    }
}
