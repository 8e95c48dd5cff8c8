namespace HpcCG.Benchmarks.Programs;

/// <summary>Pulses that steer a chain of quantum levels to its last, by split steps on complex amplitudes.</summary>
[Objective]
internal sealed partial class PulseShaping(double[] energies)
{
    public double Value(ReadOnlySpan<double> pulses)
    {
        int n = energies.Length;
        var state = new System.Numerics.Complex[n];
        state[0] = 1;
        foreach (double pulse in pulses)
        {
            for (int k = 0; k < n; k++)
                state[k] *= System.Numerics.Complex.FromPolarCoordinates(1, -0.1 * energies[k]);
            System.Numerics.Complex mix = new(0, -Math.Sin(pulse));
            double keep = Math.Cos(pulse);
            for (int k = 0; k + 1 < n; k++)
                (state[k], state[k + 1]) = (keep * state[k] + mix * state[k + 1], mix * state[k] + keep * state[k + 1]);
        }
        return 1 - Math.Pow(state[n - 1].Magnitude, 2);
    }

    public static Case Make()
    {
        Random r = new(65);
        return new(new PulseShaping(r.Normals(12)), r.Normals(500, 0.4));
    }
}
