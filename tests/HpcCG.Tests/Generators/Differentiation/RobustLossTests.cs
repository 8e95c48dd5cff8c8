namespace HpcCG.Tests.Generators.Differentiation;

public class RobustLossTests
{
    private static readonly (string Term, bool IsLoss)[] Terms =
    [
        ("s <= c * c ? s : 2 * c * Math.Sqrt(s) - c * c", true),
        ("c * c * Math.Log(1 + s / (c * c))", true),
        ("Math.Sqrt(1 + s) - 1", true),
        ("Math.Sqrt(1 + c * (c + 1) * s)", true),
        ("Math.Min(s, c)", true),
        ("c > 0 ? s : 2 * s", false),
        ("s / (c + s)", true),
        ("1 - Math.Exp(-s / c)", true),
        ("s < c ? 1 - Math.Pow(1 - s / c, 3) : 1", true),
        ("Math.Abs(r) < c ? r * r / 2 : c * (Math.Abs(r) - c / 2)", true),
        ("Math.Log(Math.Cosh(r))", true),
        ("s", false),
        ("Math.Exp(s)", false),
        ("1 / (c + s)", false),
        ("Math.Log(1 + s) - r", false),
    ];

    [Fact]
    public void Losses_are_recognised_and_keep_their_exact_Hessian()
    {
        string Declare((string Term, bool) row, int k) =>
            $$"""
                [Objective] public partial class Term{{k}}
                {
                    readonly int[] from = [0, 1, 2, 3, 5, 4], to = [2, 3, 5, 0, 1, 1];
                    readonly double c = double.Parse("4") / 10;
                    public double Value(ReadOnlySpan<double> x)
                    {
                        double f = 0;
                        for (int e = 0; e < from.Length; e++)
                        {
                            double r = x[from[e]] * x[to[e]] - 0.7, t = Math.Sin(x[from[e]]) - x[to[e]], s = r * r + t * t;
                            f += {{row.Term}};
                        }
                        return f;
                    }
                }
                """;

        var assembly = Compiler.Generate(string.Concat(Terms.Select(Declare))).Load();

        Assert.All(
            Terms.Index(),
            row =>
            {
                var objective = (IObjective)Activator.CreateInstance(assembly.GetType($"Term{row.Index}"));
                Random random = new(row.Index);
                (double[] x, double[] d, double curvature) = Passes.CheckIteration(
                    objective,
                    random.Uniform(6, 0.1, 0.9),
                    random.Uniform(6),
                    1e-8
                );
                var shape = new Passes(objective, x).Shape;

                Assert.Equal(
                    (row.Item.IsLoss, true, true),
                    (shape.IsReweighted, shape.HasExactEntries, shape.IsUnanchoredGraph)
                );
                Passes.CheckSecondDerivatives(objective, x, d, curvature, scale: 1);
            }
        );
    }
}
