namespace HpcCG.Tests.Api;

public sealed record Decay(double Amplitude, double Rate, double Offset)
{
    public static double[] Times { get; } = [0, 1, 2, 3, 4, 5, 6, 7];

    public static double[] Readings { get; } = [5.6, 3.4, 2.3, 1.6, 1.2, 0.9, 0.8, 0.6];

    public double HalfLife => Math.Log(2) / Rate;

    public double At(double t) => Amplitude * Math.Exp(-Rate * t) + Offset;
}

[Objective(Batch = true)]
internal readonly partial struct DecayFit(double[] t, double[] y)
{
    public static DecayFit Usual => new(Decay.Times, Decay.Readings);

    public double Value(Decay p) => t.Zip(y, (a, b) => Math.Pow(p.At(a) - b, 2)).Sum();
}

[Objective]
internal readonly partial struct DecayByIndex(double[] t, double[] y)
{
    public double Value(double[] p) => t.Zip(y, (a, b) => Math.Pow(p[0] * Math.Exp(-p[1] * a) + p[2] - b, 2)).Sum();
}

internal readonly record struct Can(double Radius, double Height);

[Objective]
internal readonly partial struct LeastTin(double volume)
{
    public double Value(Can can) => 2 * Math.PI * can.Radius * (can.Radius + can.Height);

    public void Constrain(Can can, Constraints c) => c.Equal(Math.PI * can.Radius * can.Radius * can.Height, volume);
}

/// <summary>Two cans of given volumes. The overloads that take one can come first, and are only helpers.</summary>
[Objective]
internal readonly partial struct TwoTins
{
    public double Value(Can can) => 2 * Math.PI * can.Radius * (can.Radius + can.Height);

    public void Constrain(Can can, Constraints c) => c.Equal(can.Radius * can.Radius * can.Height, 2);

    public double Value(ReadOnlySpan<double> x) => Value(new Can(x[0], x[1])) + Value(new Can(x[2], x[3]));

    public void Constrain(ReadOnlySpan<double> x, Constraints c)
    {
        Constrain(new Can(x[0], x[1]), c);
        Constrain(new Can(x[2], x[3]), c);
    }
}
