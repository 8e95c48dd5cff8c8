namespace HpcCG.Benchmarks.Programs;

/// <summary>
/// The negative log likelihood of a Kalman filter for two coupled, damped oscillators whose positions are measured.
/// x holds two stiffnesses, a coupling, a damping, and the logs of four process and two measurement variances.
/// </summary>
[Objective]
internal sealed partial class Kalman(double[][] readings, double dt)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double[,] move =
        {
            { 1, 0, dt, 0 },
            { 0, 1, 0, dt },
            { -dt * p[0], dt * p[2], 1 - dt * p[3], 0 },
            { dt * p[2], -dt * p[1], 0, 1 - dt * p[3] },
        };
        double[,] observe =
        {
            { 1, 0, 0, 0 },
            { 0, 1, 0, 0 },
        };
        double[,] process = new double[4, 4],
            noise = new double[2, 2],
            covariance = new double[4, 4],
            state = new double[4, 1];
        for (int i = 0; i < 4; i++)
        {
            process[i, i] = Math.Exp(p[4 + i]);
            covariance[i, i] = 1;
        }
        noise[0, 0] = Math.Exp(p[8]);
        noise[1, 1] = Math.Exp(p[9]);

        double sum = 0;
        foreach (double[] reading in readings)
        {
            state = Multiply(move, state);
            covariance = Add(Multiply(Multiply(move, covariance), Transpose(move)), 1, process);

            double[,] surprise = Add(
                new[,]
                {
                    { reading[0] },
                    { reading[1] },
                },
                -1,
                Multiply(observe, state)
            );
            double[,] cross = Multiply(covariance, Transpose(observe));
            double[,] s = Add(Multiply(observe, cross), 1, noise);
            double determinant = s[0, 0] * s[1, 1] - s[0, 1] * s[1, 0];
            double[,] inverse =
            {
                { s[1, 1] / determinant, -s[0, 1] / determinant },
                { -s[1, 0] / determinant, s[0, 0] / determinant },
            };
            sum += 0.5 * (Math.Log(determinant) + Multiply(Transpose(surprise), Multiply(inverse, surprise))[0, 0]);

            double[,] gain = Multiply(cross, inverse);
            state = Add(state, 1, Multiply(gain, surprise));
            covariance = Add(covariance, -1, Multiply(gain, Multiply(observe, covariance)));
        }
        return sum;
    }

    static double[,] Multiply(double[,] a, double[,] b)
    {
        var c = new double[a.GetLength(0), b.GetLength(1)];
        for (int i = 0; i < a.GetLength(0); i++)
            for (int j = 0; j < b.GetLength(1); j++)
                for (int k = 0; k < a.GetLength(1); k++)
                    c[i, j] += a[i, k] * b[k, j];
        return c;
    }

    static double[,] Add(double[,] a, double scale, double[,] b)
    {
        var c = new double[a.GetLength(0), a.GetLength(1)];
        for (int i = 0; i < a.GetLength(0); i++)
            for (int j = 0; j < a.GetLength(1); j++)
                c[i, j] = a[i, j] + scale * b[i, j];
        return c;
    }

    static double[,] Transpose(double[,] a)
    {
        var c = new double[a.GetLength(1), a.GetLength(0)];
        for (int i = 0; i < a.GetLength(0); i++)
            for (int j = 0; j < a.GetLength(1); j++)
                c[j, i] = a[i, j];
        return c;
    }

    public static Case Make()
    {
        Random random = new(10);
        double[][] readings =
        [
            .. Enumerable
                .Range(0, 1000)
                .Select(t =>
                    new[] { Math.Sin(0.1 * t) + 0.2 * random.Normal(), Math.Cos(0.13 * t) + 0.2 * random.Normal() }
                ),
        ];
        Kalman f = new(readings, 0.1);
        return new(f, [1.1, 1.5, 0.2, 0.6, -5, -4.5, -4, -3.5, -3, -2.5]);
    }
}
