namespace HpcCG.Tests.Generators.Planning;

public class ResidualFinderTests
{
    [Fact]
    public void An_earlier_sum_may_be_weighted_inside_a_loop_nest() =>
        Idiom.Check(
            Objectives.Compile(
                "double[] w = [1, 2, 3, 4];",
                """
                double t = 0;
                for (int k = 0; k < x.Length; k++) t += x[k] > 0.05 ? x[k] * Math.Sqrt(x[k]) : 0;
                double f = t * t;
                for (int i = 0; i < x.Length; i++) for (int j = 0; j < w.Length; j++) f += Math.Cos(x[i] * x[j]) - t * w[j];
                return f;
                """
            )
        );
}
