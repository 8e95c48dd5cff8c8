using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>A grid: the solid-fuel ignition problem.</summary>
[Objective]
internal sealed partial class Combustion(int m, double lambda) : IByHand
{
    public double Value(ReadOnlySpan<double> u)
    {
        double h = 1.0 / (m + 1),
            energy = 0;
        for (int i = 0; i < m; i++)
            for (int j = 0; j < m; j++)
            {
                double c = u[i * m + j];
                double east = j + 1 < m ? u[i * m + j + 1] : 0,
                    south = i + 1 < m ? u[(i + 1) * m + j] : 0;
                energy += 0.5 * ((east - c) * (east - c) + (south - c) * (south - c)) - lambda * h * h * Exp(c);
                if (i == 0)
                    energy += 0.5 * c * c;
                if (j == 0)
                    energy += 0.5 * c * c;
            }
        return energy;
    }

    public double ByHand(ReadOnlySpan<double> v, Span<double> g)
    {
        double load = lambda / ((m + 1.0) * (m + 1)),
            f = 0;
        for (int i = 0, k = 0; i < m; i++)
            for (int j = 0; j < m; j++, k++)
            {
                double a =
                        4 * v[k]
                        - (i > 0 ? v[k - m] : 0)
                        - (i + 1 < m ? v[k + m] : 0)
                        - (j > 0 ? v[k - 1] : 0)
                        - (j + 1 < m ? v[k + 1] : 0),
                    heat = load * Exp(v[k]);
                f += 0.5 * v[k] * a - heat;
                g[k] = a - heat;
            }
        return f;
    }
}
