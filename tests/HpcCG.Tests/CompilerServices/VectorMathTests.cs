namespace HpcCG.Tests.CompilerServices;

[Trait("Category", "Kernels")]
public partial class VectorMathTests
{
    private static readonly Func<double, double>[] Functions =
    [
        Math.Exp,
        Math.Log,
        Math.Sin,
        Math.Cos,
        Math.Tan,
        Math.Tanh,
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
    ];

    [Theory]
    [InlineData(1e-308)]
    [InlineData(1e-6)]
    [InlineData(1)]
    [InlineData(750)]
    [InlineData(1e6)]
    [InlineData(1e300)]
    public void Vector_functions_match_the_scalar_ones(double size) =>
        Assert.All(
            Enumerable.Range(0, Functions.Length),
            which =>
            {
                double[] arguments = [.. Specials, .. new Random(which).Uniform(5000, -size, size)];
                double[] results = new Tabulate(arguments, which).GradientAt(new double[arguments.Length]);
                foreach (
                    (double expected, double actual) in arguments
                        .Select(Functions[which])
                        .Zip(results)
                        .Where(pair => !pair.First.Equals(pair.Second))
                )
                {
                    Near.Equal(
                        expected,
                        actual,
                        1e-15,
                        Functions[which].Method.Name,
                        Math.Max(Math.Abs(expected), 1e-307)
                    );
                }
            }
        );

    /// <summary>Its gradient is the function at each argument.</summary>
    [Objective]
    private readonly partial struct Tabulate(double[] a, int which)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = 0;
            for (int i = 0; i < x.Length; i++)
                f +=
                    x[i]
                    * which switch
                    {
                        0 => Math.Exp(a[i]),
                        1 => Math.Log(a[i]),
                        2 => Math.Sin(a[i]),
                        3 => Math.Cos(a[i]),
                        4 => Math.Tan(a[i]),
                        _ => Math.Tanh(a[i]),
                    };
            return f;
        }
    }
}
