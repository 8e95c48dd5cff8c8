using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Generators;

/// <summary>Generated code grows with the source, and not with the lengths of its constant loops.</summary>
public class SizeTests
{
    private const string Brick = """
        for (int e = 0; e < corners.Length / 8; e++)
        for (int a = 0; a < 8; a++) for (int b = 0; b < 8; b++) for (int i = 0; i < 3; i++) for (int j = 0; j < 3; j++)
            f += 0.5 * x[3 * corners[8 * e + a] + i] * k[(3 * a + i) * 24 + 3 * b + j] * x[3 * corners[8 * e + b] + j];
        """;

    private const string NonlinearBrick = """
        for (int e = 0; e < corners.Length / 8; e++)
        for (int q = 0; q < 8; q++)
        {
            var g = new double[3, 3];
            for (int a = 0; a < 8; a++) for (int i = 0; i < 3; i++) for (int j = 0; j < 3; j++)
                g[i, j] += x[3 * corners[8 * e + a] + i] * k[(q * 8 + a) * 3 + j];
            for (int i = 0; i < 3; i++) for (int j = 0; j < 3; j++)
                f += Math.Log(1 + Math.Pow(g[i, j] + g[j, i], 2));
        }
        """;

    [Theory]
    [InlineData(Brick)]
    [InlineData(NonlinearBrick)]
    public void A_brick_element_generates_under_half_a_megabyte(string loops) =>
        Assert.InRange(Compiler.Generate(Declare(loops)).Text.Length, 1000, 500_000);

    [Fact]
    public void An_integrator_is_no_longer_for_more_steps()
    {
        static int Length(int steps) =>
            Compiler
                .Generate(
                    Declare(
                        $$"""
                        double u = 1, v = 0;
                        foreach (double seen in k)
                        {
                            for (int step = 0; step < {{steps}}; step++) (u, v) = (u + 0.1 * x[0] * v, v - 0.1 * x[1] * u * u);
                            f += (u - seen) * (u - seen);
                        }
                        """
                    )
                )
                .Text.Length;
        Assert.InRange(Length(12), 1000, 1.05 * Length(4));
    }

    [Fact]
    public void A_debug_build_gets_no_second_version_of_a_nest()
    {
        var release = Compiler.Create(
            Declare(
                "foreach (int row in corners) { double s = 0; for (int j = 0; j < x.Length; j++) s += k[row + j] * x[j]; f += Math.Exp(s); }"
            )
        );
        Assert.Contains("WideLoops", Compiler.Generate(release).Text);
        Assert.DoesNotContain(
            "WideLoops",
            Compiler.Generate(release.WithOptions(release.Options.WithOptimizationLevel(OptimizationLevel.Debug))).Text
        );
    }

    private static string Declare(string loops) =>
        $"[Objective] partial class F(int[] corners, double[] k) {{ public double Value(ReadOnlySpan<double> x) {{ double f = 0; {loops} return f; }} }}";
}
