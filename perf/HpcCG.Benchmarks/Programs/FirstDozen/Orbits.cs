namespace HpcCG.Benchmarks.Programs;

/// <summary>Starting velocities that bring gravitating bodies to their targets, by leapfrog.</summary>
[Objective]
internal sealed partial class Orbits(Vec3[] starts, Vec3[] targets, double[] masses, int steps)
{
    public double Value(ReadOnlySpan<double> x)
    {
        int n = starts.Length;
        Vec3[] p = new Vec3[n],
            v = new Vec3[n];
        for (int i = 0; i < n; i++)
            (p[i], v[i]) = (starts[i], Vec3.At(x, 3 * i));
        for (int t = 0; t < steps; t++)
        {
            var force = new Vec3[n];
            for (int i = 0; i < n; i++)
                for (int j = i + 1; j < n; j++)
                {
                    Vec3 d = p[j] - p[i];
                    double r2 = d.Dot(d) + 0.1,
                        s = 1 / (r2 * Math.Sqrt(r2));
                    force[i] += masses[j] * s * d;
                    force[j] -= masses[i] * s * d;
                }
            for (int i = 0; i < n; i++)
            {
                v[i] += 0.01 * force[i];
                p[i] += 0.01 * v[i];
            }
        }
        double sum = 0;
        for (int i = 0; i < n; i++)
            sum += (p[i] - targets[i]).Dot(p[i] - targets[i]);
        return sum;
    }

    public static Case Make()
    {
        Random r = new(7);
        Vec3[] Points() => [.. r.Rows(48, 3).Select(a => Vec3.At(a, 0))];
        Orbits f = new(Points(), Points(), [.. r.Normals(48).Select(Math.Abs)], 50);
        return new(f, r.Normals(144));
    }
}
