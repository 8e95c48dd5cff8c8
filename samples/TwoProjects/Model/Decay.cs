using HpcCG;

namespace Model;

public readonly record struct Decay(double Amplitude, double Rate)
{
    public double At(double t) => Amplitude * Math.Exp(-Rate * t);
}

/// <summary>It is in the model's own project, where the generator can read <see cref="Decay.At"/>.</summary>
[Objective]
public readonly partial struct DecayFit(double[] t, double[] y)
{
    public double Value(Decay p) => t.Zip(y, (time, seen) => Math.Pow(p.At(time) - seen, 2)).Sum();
}
