namespace HpcCG.Workloads.Fits;

/// <summary>A fit whose model is a differential equation. Peers are given the same integrator.</summary>
public interface ISimulatedFit : IObjective
{
    void Residuals(ReadOnlySpan<double> p, Span<double> residuals);
}

/// <summary>Hares and lynxes, by a general Runge-Kutta step on arrays.</summary>
[Objective(Batch = true)]
public sealed partial class Predation(double[] counts) : ISimulatedFit
{
    private const int StepsInAYear = 8;

    public double Value(ReadOnlySpan<double> p)
    {
        var residuals = new double[counts.Length];
        Residuals(p, residuals);
        return residuals.Sum(r => r * r);
    }

    public void Residuals(ReadOnlySpan<double> p, Span<double> residuals)
    {
        double[] y = [30, 4];
        for (int year = 0; year < counts.Length / 2; year++)
        {
            for (int step = 0; step < StepsInAYear; step++)
                y = Step(p, y, 1.0 / StepsInAYear);
            residuals[2 * year] = y[0] - counts[2 * year];
            residuals[2 * year + 1] = y[1] - counts[2 * year + 1];
        }
    }

    private static double[] Rates(ReadOnlySpan<double> p, double[] y) =>
        [y[0] * (p[0] - p[1] * y[1]), y[1] * (p[2] * y[0] - p[3])];

    private static double[] Step(ReadOnlySpan<double> p, double[] y, double h)
    {
        double[] k1 = Rates(p, y);
        double[] k2 = Rates(p, Along(y, h / 2, k1));
        double[] k3 = Rates(p, Along(y, h / 2, k2));
        double[] k4 = Rates(p, Along(y, h, k3));
        var next = new double[y.Length];
        for (int i = 0; i < y.Length; i++)
            next[i] = y[i] + h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
        return next;
    }

    private static double[] Along(double[] y, double h, double[] k)
    {
        var moved = new double[y.Length];
        for (int i = 0; i < y.Length; i++)
            moved[i] = y[i] + h * k[i];
        return moved;
    }
}

/// <summary>The daily number of the infected, in the model of Kermack and McKendrick, by Runge-Kutta steps on tuples.</summary>
[Objective(Batch = true)]
public sealed partial class Outbreak(double[] infected) : ISimulatedFit
{
    private const double Population = 1000;
    private const int StepsInADay = 4;

    public double Value(ReadOnlySpan<double> p)
    {
        (double S, double I) y = (Population - p[2], p[2]);
        double sum = 0;
        foreach (double seen in infected)
        {
            y = NextDay(p, y);
            sum += Math.Pow(y.I - seen, 2);
        }

        return sum;
    }

    public void Residuals(ReadOnlySpan<double> p, Span<double> residuals)
    {
        (double S, double I) y = (Population - p[2], p[2]);
        for (int day = 0; day < infected.Length; day++)
        {
            y = NextDay(p, y);
            residuals[day] = y.I - infected[day];
        }
    }

    private static (double S, double I) Rates(ReadOnlySpan<double> p, double s, double i)
    {
        double infections = p[0] / Population * s * i;
        return (-infections, infections - p[1] * i);
    }

    private static (double S, double I) NextDay(ReadOnlySpan<double> p, (double S, double I) y)
    {
        const double h = 1.0 / StepsInADay;
        for (int step = 0; step < StepsInADay; step++)
        {
            var a = Rates(p, y.S, y.I);
            var b = Rates(p, y.S + h / 2 * a.S, y.I + h / 2 * a.I);
            var c = Rates(p, y.S + h / 2 * b.S, y.I + h / 2 * b.I);
            var d = Rates(p, y.S + h * c.S, y.I + h * c.I);
            y = (y.S + h / 6 * (a.S + 2 * b.S + 2 * c.S + d.S), y.I + h / 6 * (a.I + 2 * b.I + 2 * c.I + d.I));
        }

        return y;
    }
}

/// <summary>A drug that is absorbed from the gut, passes into tissue and is cleared at a rate that saturates, by Heun's method.</summary>
[Objective(Batch = true)]
public sealed partial class Dosing(double[] concentrations) : ISimulatedFit
{
    private const int StepsInASample = 10;
    private const double H = 0.05;

    public double Value(ReadOnlySpan<double> p)
    {
        Span<double> residuals = stackalloc double[concentrations.Length];
        Residuals(p, residuals);
        double sum = 0;
        foreach (double r in residuals)
            sum += r * r;
        return sum / residuals.Length;
    }

    public void Residuals(ReadOnlySpan<double> p, Span<double> residuals)
    {
        Amounts y = new(Gut: 100, Blood: 0, Tissue: 0);
        for (int sample = 0; sample < concentrations.Length; sample++)
        {
            for (int step = 0; step < StepsInASample; step++)
            {
                Amounts rates = Rates(p, y);
                y += H / 2 * (rates + Rates(p, y + H * rates));
            }

            residuals[sample] = y.Blood - concentrations[sample];
        }
    }

    private static Amounts Rates(ReadOnlySpan<double> p, Amounts y)
    {
        double absorbed = p[0] * y.Gut;
        double exchanged = p[1] * y.Blood - p[2] * y.Tissue;
        return new(-absorbed, absorbed - exchanged - p[3] * y.Blood / (p[4] + y.Blood), exchanged);
    }

    private readonly record struct Amounts(double Gut, double Blood, double Tissue)
    {
        public static Amounts operator +(Amounts a, Amounts b) =>
            new(a.Gut + b.Gut, a.Blood + b.Blood, a.Tissue + b.Tissue);

        public static Amounts operator *(double h, Amounts a) => new(h * a.Gut, h * a.Blood, h * a.Tissue);
    }
}

/// <summary>The voltage of a nerve in the model of FitzHugh and Nagumo, by the midpoint rule on local functions.</summary>
[Objective(Batch = true)]
public sealed partial class Spiking(double[] voltages) : ISimulatedFit
{
    private const int StepsInASample = 10;
    private const double H = 0.025;

    public double Value(ReadOnlySpan<double> p)
    {
        var residuals = new double[voltages.Length];
        Residuals(p, residuals);
        return 0.5 * residuals.Select(r => Math.Pow(r, 2)).Sum();
    }

    public void Residuals(ReadOnlySpan<double> p, Span<double> residuals)
    {
        (double a, double b, double c) = (p[0], p[1], p[2]);
        double Rise(double v, double w) => c * (v - v * v * v / 3 + w);
        double Recovery(double v, double w) => -(v - a + b * w) / c;

        (double v, double w) = (-1, 1);
        for (int sample = 0; sample < voltages.Length; sample++)
        {
            for (int step = 0; step < StepsInASample; step++)
            {
                (double midV, double midW) = (v + H / 2 * Rise(v, w), w + H / 2 * Recovery(v, w));
                (v, w) = (v + H * Rise(midV, midW), w + H * Recovery(midV, midW));
            }

            residuals[sample] = v - voltages[sample];
        }
    }
}

/// <summary>A chemical reaction that warms its own vessel, by Euler's method with the law of Arrhenius.</summary>
[Objective(Batch = true)]
public sealed partial class Reactor(double[] temperatures) : ISimulatedFit
{
    private const int StepsInASample = 10;
    private const double H = 0.02;
    private const double Ambient = 300;

    public double Value(ReadOnlySpan<double> p)
    {
        Span<double> residuals = stackalloc double[temperatures.Length];
        Residuals(p, residuals);
        double sum = 0;
        foreach (double r in residuals)
            sum += r * r;
        return sum;
    }

    public void Residuals(ReadOnlySpan<double> p, Span<double> residuals)
    {
        double left = 1;
        double temperature = Ambient;
        for (int sample = 0; sample < temperatures.Length; sample++)
        {
            for (int step = 0; step < StepsInASample; step++)
            {
                double rate = p[0] * Math.Exp(p[1] * (1 - Ambient / temperature)) * left;
                left -= H * rate;
                temperature += H * (p[2] * rate - p[3] * (temperature - Ambient));
            }

            residuals[sample] = temperature - temperatures[sample];
        }
    }
}
