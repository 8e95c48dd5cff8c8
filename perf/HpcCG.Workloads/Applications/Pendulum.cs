using static System.Math;

namespace HpcCG.Workloads.Applications;

/// <summary>Optimal control by single shooting: the torques that raise a pendulum.</summary>
[Objective]
internal sealed partial class Pendulum(double step) : IByHand
{
    public double Value(ReadOnlySpan<double> p)
    {
        double angle = 0,
            speed = 0,
            cost = 0;
        for (int t = 0; t < p.Length; t++)
        {
            speed += step * (p[t] - Sin(angle) - 0.1 * speed);
            angle += step * speed;
            cost += step * (Pow(angle - 1, 2) + 0.1 * speed * speed + 0.05 * p[t] * p[t]);
        }
        return cost + 10 * Pow(angle - 1, 2);
    }

    public double ByHand(ReadOnlySpan<double> p, Span<double> g)
    {
        Span<double> angles = stackalloc double[p.Length],
            speeds = stackalloc double[p.Length],
            cosines = stackalloc double[p.Length];
        double angle = 0,
            speed = 0,
            f = 0;
        for (int t = 0; t < p.Length; t++)
        {
            (double sin, cosines[t]) = SinCos(angle);
            speeds[t] = speed += step * (p[t] - sin - 0.1 * speed);
            angles[t] = angle += step * speed;
            f += step * ((angle - 1) * (angle - 1) + 0.1 * speed * speed + 0.05 * p[t] * p[t]);
        }
        double byAngle = 20 * (angle - 1),
            bySpeed = 0;
        for (int t = p.Length - 1; t >= 0; t--)
        {
            byAngle += 2 * step * (angles[t] - 1);
            bySpeed += 0.2 * step * speeds[t] + step * byAngle;
            g[t] = step * (bySpeed + 0.1 * p[t]);
            byAngle -= step * cosines[t] * bySpeed;
            bySpeed *= 1 - 0.1 * step;
        }
        return f + 10 * (angle - 1) * (angle - 1);
    }
}
