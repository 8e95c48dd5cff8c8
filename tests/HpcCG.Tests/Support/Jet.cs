namespace HpcCG.Tests.Support;

/// <summary>
/// A number with its first two derivatives along a line. Running an objective's own text on these gives derivatives
/// that owe nothing to the generator.
/// </summary>
public readonly record struct Jet(double Value, double Slope, double Curvature)
{
    public static implicit operator Jet(double constant) => new(constant, 0, 0);

    public static explicit operator int(Jet a) => (int)a.Value;

    public static Jet operator +(Jet a, Jet b) => new(a.Value + b.Value, a.Slope + b.Slope, a.Curvature + b.Curvature);

    public static Jet operator -(Jet a) => new(-a.Value, -a.Slope, -a.Curvature);

    public static Jet operator -(Jet a, Jet b) => a + -b;

    public static Jet operator *(Jet a, Jet b) =>
        new(
            a.Value * b.Value,
            (a.Slope * b.Value) + (a.Value * b.Slope),
            (a.Curvature * b.Value) + (2 * a.Slope * b.Slope) + (a.Value * b.Curvature)
        );

    public static Jet operator /(Jet a, Jet b) => (a * Pow(b, -1)) with { Value = a.Value / b.Value };

    public static Jet operator %(Jet a, Jet b) => a - (Math.Truncate(a.Value / b.Value) * b);

    public static bool operator <(Jet a, Jet b) => a.Value < b.Value;

    public static bool operator >(Jet a, Jet b) => a.Value > b.Value;

    public static bool operator <=(Jet a, Jet b) => a.Value <= b.Value;

    public static bool operator >=(Jet a, Jet b) => a.Value >= b.Value;

    public static Jet Pow(Jet a, double p) =>
        a.Chain(
            Math.Pow(a.Value, p),
            p * Math.Pow(a.Value, p - 1),
            p == 1 ? 0 : p * (p - 1) * Math.Pow(a.Value, p - 2)
        );

    public static Jet Pow(Jet a, Jet b) => Exp(b * Log(a));

    public static Jet Sqrt(Jet a) => Pow(a, 0.5);

    public static Jet Cbrt(Jet a) => Math.Sign(a.Value) * Pow(Abs(a), 1.0 / 3);

    public static Jet Exp(Jet a) => a.Chain(Math.Exp(a.Value), Math.Exp(a.Value), Math.Exp(a.Value));

    public static Jet Log(Jet a) => a.Chain(Math.Log(a.Value), 1 / a.Value, -1 / (a.Value * a.Value));

    public static Jet Log(Jet a, Jet radix) => Log(a) / Log(radix);

    public static Jet Log2(Jet a) => Log(a, 2);

    public static Jet Log10(Jet a) => Log(a, 10);

    public static Jet Sin(Jet a) => a.Chain(Math.Sin(a.Value), Math.Cos(a.Value), -Math.Sin(a.Value));

    public static Jet Cos(Jet a) => a.Chain(Math.Cos(a.Value), -Math.Sin(a.Value), -Math.Cos(a.Value));

    public static (Jet Sin, Jet Cos) SinCos(Jet a) => (Sin(a), Cos(a));

    public static Jet Tan(Jet a) => Sin(a) / Cos(a);

    public static Jet Sinh(Jet a) => (Exp(a) - Exp(-a)) / 2;

    public static Jet Cosh(Jet a) => (Exp(a) + Exp(-a)) / 2;

    public static Jet Tanh(Jet a) =>
        a.Chain(
            Math.Tanh(a.Value),
            Math.Pow(Math.Cosh(a.Value), -2),
            -2 * Math.Tanh(a.Value) * Math.Pow(Math.Cosh(a.Value), -2)
        );

    public static Jet Atan(Jet a) =>
        a.Chain(Math.Atan(a.Value), 1 / (1 + (a.Value * a.Value)), -2 * a.Value / Math.Pow(1 + (a.Value * a.Value), 2));

    public static Jet Atan2(Jet a, Jet b) =>
        (Math.Abs(b.Value) > Math.Abs(a.Value) ? Atan(a / b) : -Atan(b / a)) with
        {
            Value = Math.Atan2(a.Value, b.Value),
        };

    public static Jet Asin(Jet a) => Atan2(a, Sqrt(1 - (a * a)));

    public static Jet Acos(Jet a) => (Math.PI / 2) - Asin(a);

    public static Jet Asinh(Jet a) => a.Value < 0 ? -Asinh(-a) : Log(a + Sqrt((a * a) + 1));

    public static Jet Acosh(Jet a) => Log(a + Sqrt((a * a) - 1));

    public static Jet Atanh(Jet a) => Log((1 + a) / (1 - a)) / 2;

    public static Jet Abs(Jet a) => Math.Sign(a.Value) * a;

    public static Jet Min(Jet a, Jet b) => a <= b ? a : b;

    public static Jet Max(Jet a, Jet b) => a >= b ? a : b;

    public static int Min(int a, int b) => Math.Min(a, b);

    public static int Max(int a, int b) => Math.Max(a, b);

    public static Jet Clamp(Jet a, Jet low, Jet high) => Min(Max(a, low), high);

    public static Jet Floor(Jet a) => Math.Floor(a.Value);

    public static Jet FusedMultiplyAdd(Jet a, Jet b, Jet c) => (a * b) + c;

    /// <summary>The jets of x + t d.</summary>
    public static Jet[] Along(double[] x, double[] d) => [.. x.Zip(d, (value, slope) => new Jet(value, slope, 0))];

    public static double[] Gradient(Func<Jet[], Jet> function, double[] x) =>
        [.. x.Select((_, i) => function([.. x.Select((value, j) => new Jet(value, i == j ? 1 : 0, 0))]).Slope)];

    private Jet Chain(double value, double first, double second) =>
        new(value, first * Slope, (first * Curvature) + (second * Slope * Slope));
}
