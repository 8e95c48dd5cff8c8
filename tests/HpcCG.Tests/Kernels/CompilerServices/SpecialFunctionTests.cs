using System.Globalization;
using HpcCG.CompilerServices;

namespace HpcCG.Tests.CompilerServices;

[Trait("Category", "Kernels")]
public class SpecialFunctionTests
{
    [Fact]
    public void Scalars_and_vectors_match_values_computed_to_sixty_digits()
    {
        foreach (
            string[] row in File.ReadLines(Repository.PathOf("tests/HpcCG.Tests/Data/special-values.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
        )
        {
            double argument = double.Parse(row[1], CultureInfo.InvariantCulture);
            double expected = double.Parse(row[2], CultureInfo.InvariantCulture);

            // Digamma, and the reflection formula, are accurate beside their terms and not at their zeros.
            double scale = Math.Max(
                Math.Abs(expected),
                row[0] == "Digamma" || (argument < 0 && row[0] == "LogGamma") ? 1 : 1e-300
            );
            foreach (double found in Evaluate(row[0], argument))
            {
                Near.Equal(expected, found, 3e-15, $"{row[0]}({argument})", scale);
            }
        }
    }

    [Fact]
    public void Infinities_and_NaN_give_their_limits()
    {
        const double Infinity = double.PositiveInfinity;
        foreach (
            (string name, double low, double high) in new[]
            {
                ("Erf", -1.0, 1.0),
                ("Erfc", 2, 0),
                ("NormalCdf", 0, 1),
                ("LogNormalCdf", -Infinity, 0),
                ("Logistic", 0, 1),
                ("Softplus", 0, Infinity),
            }
        )
        {
            Assert.All(Evaluate(name, -Infinity), value => Assert.Equal(low, value));
            Assert.All(Evaluate(name, Infinity), value => Assert.Equal(high, value));
            Assert.All(Evaluate(name, double.NaN), value => Assert.Equal(double.NaN, value));
        }

        Assert.Equal([Infinity, Infinity, Infinity], new[] { 0, -3, Infinity }.Select(Special.LogGamma));
        Assert.Equal(-Infinity, Special.LogSumExp(-Infinity, -Infinity));
        Assert.Equal(double.NaN, Special.LogSumExp(double.NaN, 1));
        Assert.Equal(double.NaN, Special.LogSumExp(1, double.NaN));
        Assert.Equal(1000 + Math.Log(3), Special.LogSumExp(1000, 1000, 1000), 1e-12);
    }

    private static IEnumerable<double> Evaluate(string name, double argument)
    {
        yield return (double)
            (typeof(Special).GetMethod(name) ?? typeof(ScalarMath).GetMethod(name)).Invoke(null, [argument]);
        yield return (
            (System.Numerics.Vector<double>)
                typeof(SimdPortable).GetMethod(name).Invoke(null, [new System.Numerics.Vector<double>(argument)])
        )[0];
        if (Minimizer.VectorBits == 512)
        {
            yield return (
                (System.Runtime.Intrinsics.Vector512<double>)
                    typeof(Simd512).GetMethod(name).Invoke(null, [System.Runtime.Intrinsics.Vector512.Create(argument)])
            )[0];
        }
    }
}
