namespace HpcCG.Tests.CompilerServices;

[Trait("Category", "Kernels")]
public class VectorMathTests
{
    // Each function, with the largest relative difference from the scalar one.
    private static readonly (string Call, double Tolerance)[] Functions =
    [
        .. "Exp Log Sin Cos Tan Tanh Exp2 Exp10 Log2 Log10 Cbrt Sinh Cosh Asinh Acosh Atanh Asin Acos Atan"
            .Split(' ')
            .Select(name => ($"double.{name}(a[i])", 1e-15)),
        ("double.Pow(a[i], b[i])", 1e-15),
        ("double.Pow(double.Abs(a[i]), b[i] / (1 + double.Abs(b[i])) * 9)", 1e-15),
        ("double.Atan2(a[i], b[i])", 1e-15),
        ("double.SinPi(a[i])", 1e-15),
        ("double.CosPi(a[i])", 1e-15),
        ("double.TanPi(a[i])", 2e-15),
        ("(a[i] % b[i])", 0),
        ("double.Ieee754Remainder(a[i], b[i])", 0),
        ("double.BitIncrement(a[i])", 0),
        ("double.BitDecrement(a[i])", 0),
    ];

    private static readonly double[] Specials =
    [
        0,
        double.NaN,
        double.PositiveInfinity,
        double.NegativeInfinity,
        double.Epsilon,
        -745,
        Math.PI,
        709.7,
        710,
        1,
        -1,
        0.5,
    ];

    // The gradient of each is its function at every argument, by vectors. Its static method is the scalar function.
    private static readonly Lazy<System.Reflection.Assembly> Compiled = new(() =>
        Compiler
            .Generate(
                string.Concat(
                    Functions.Select(
                        (function, k) =>
                            $$"""
                                [Objective] partial class F{{k}}(double[] a, double[] b)
                                {
                                    public static double At(double[] a, double[] b, int i) => {{function.Call}};
                                    public double Value(ReadOnlySpan<double> x) { double f = 0; for (int i = 0; i < x.Length; i++) f += x[i] * At(a, b, i); return f; }
                                }
                                """
                    )
                )
            )
            .Load()
    );

    [Theory]
    [InlineData(1e-308)]
    [InlineData(1e-6)]
    [InlineData(1)]
    [InlineData(20)]
    [InlineData(750)]
    [InlineData(1e6)]
    [InlineData(1e300)]
    public void Vector_functions_match_the_scalar_ones(double size) =>
        Assert.All(
            Enumerable.Range(0, Functions.Length),
            which =>
            {
                Random random = new(which);
                double[] a =
                [
                    .. Specials.SelectMany(special => Specials.Select(_ => special)),
                    .. random.Uniform(3000, -size, size),
                    .. random.Uniform(2000, 0, size),
                ];
                double[] b = [.. Specials.SelectMany(_ => Specials), .. random.Uniform(5000, -size, size)];
                Check(which, a, b, Functions[which].Tolerance);
            }
        );

    [Fact]
    public void Exact_powers_roots_and_logarithms_come_out_exact()
    {
        static int Find(string name) =>
            Array.FindIndex(
                Functions,
                function => function.Call.StartsWith($"double.{name}(", StringComparison.Ordinal)
            );
        static double[] Each(Func<int, double> make) => [.. Enumerable.Range(0, 160).Select(make)];

        Check(Find("Pow"), Each(k => 2 + (k / 10)), Each(k => k % 10), 0);
        Check(Find("Pow"), Each(k => (k + 1.0) * (k + 1)), Each(_ => 0.5), 0);
        Check(Find("Pow"), Each(k => (k / 10) - 8), Each(k => k % 10), 0);
        Check(Find("Pow"), Each(k => k % 3 == 0 ? -4 : 4), Each(k => (k % 11 / 2.0) - 2), 0);
        Check(Find("Exp2"), Each(k => k - 80), [], 0);
        Check(Find("Exp10"), Each(k => k % 20), [], 0);
        Check(Find("Log10"), Each(k => Math.Pow(10, k % 20)), [], 0);
        // With no vectors the kernels call the framework's root, which is not always exact.
        double[] cubes = Each(k => Math.Pow(k + 1, 3));
        double[] roots = Minimizer.VectorBits > 64 ? Each(k => k + 1) : Array.ConvertAll(cubes, Math.Cbrt);
        Assert.Equal(roots, Evaluate(Find("Cbrt"), cubes, []));
    }

    private static double[] Evaluate(int which, double[] a, double[] b) =>
        ((IObjective)Activator.CreateInstance(Compiled.Value.GetType($"F{which}"), a, b)).GradientAt(
            new double[a.Length]
        );

    private static void Check(int which, double[] a, double[] b, double tolerance)
    {
        var scalar = Compiled
            .Value.GetType($"F{which}")
            .GetMethod("At")
            .CreateDelegate<Func<double[], double[], int, double>>();
        double[] results = Evaluate(which, a, b);
        foreach (int i in Enumerable.Range(0, a.Length).Where(i => !scalar(a, b, i).Equals(results[i])))
        {
            double expected = scalar(a, b, i);
            Near.Equal(
                expected,
                results[i],
                tolerance,
                $"{Functions[which].Call} at {a[i]:R}",
                Math.Max(Math.Abs(expected), 1e-307)
            );
        }
    }
}
