namespace HpcCG.Workloads.Fits;

/// <summary>One exponential decay, as in a map of relaxation times.</summary>
[Objective(Batch = true)]
public readonly partial struct Decay(double[] t, double[] y, int first)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Math.Pow(p[0] * Math.Exp(-t[i] / p[1]) - y[first + i], 2);
        return f;
    }
}

/// <summary>A Gaussian peak on a level background.</summary>
[Objective(Batch = true)]
public readonly partial struct Peak(double[] t, double[] y, int first)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
        {
            double z = (t[i] - p[1]) / p[2];
            double r = p[0] * Math.Exp(-0.5 * z * z) + p[3] - y[first + i];
            f += r * r;
        }

        return f;
    }
}

/// <summary>A damped oscillation about a level.</summary>
[Objective(Batch = true)]
public readonly partial struct Ringing(double[] t, double[] y, int first)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
            f += Math.Pow(p[0] * Math.Exp(-p[1] * t[i]) * Math.Cos(p[2] * t[i] + p[3]) + p[4] - y[first + i], 2);
        return f;
    }
}

/// <summary>Lorentzian lines on a sloping background, as many as there are parameters for.</summary>
[Objective(Batch = true)]
public readonly partial struct Lines(double[] t, double[] y, int first)
{
    public double Value(ReadOnlySpan<double> p)
    {
        double f = 0;
        for (int i = 0; i < t.Length; i++)
        {
            double model = p[0] + p[1] * t[i];
            for (int k = 2; k < p.Length; k += 3)
                model += p[k] / (1 + Math.Pow((t[i] - p[k + 1]) / p[k + 2], 2));
            f += Math.Pow(model - y[first + i], 2);
        }

        return f;
    }
}
