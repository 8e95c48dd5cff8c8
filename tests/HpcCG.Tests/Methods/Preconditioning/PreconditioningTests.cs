using HpcCG.Methods;
using HpcCG.Problems;
using HpcCG.Samples;
using HpcCG.Tests.Methods;

namespace HpcCG.Tests.Preconditioning;

[Trait("Category", "Kernels")]
public class PreconditioningTests
{
    [Theory]
    [InlineData("hager", 1, 1)]
    [InlineData("ext-beale", 2, 2)]
    [InlineData("ext-powell", 4, 4)]
    [InlineData("engval1", 2, 0)]
    [InlineData("wolfe", 3, 0)]
    [InlineData("cragglvy", 2, 0)]
    [InlineData("bdqrtic", 4, 0)]
    [InlineData("dixmaanf", 1, 1)]
    public void The_bands_are_those_of_the_Hessian(string id, int count, int blockSize)
    {
        const int n = 48,
            shared = 5;
        IProblem problem = Catalog.Find(id);
        double[] x = new Random(1).Uniform(n, 0.2, 0.8);
        Passes passes = new(problem, x);
        Assert.Equal((count, blockSize), (passes.Shape.Bands, passes.Shape.BlockSize));
        double[][] bands = passes.HessianBands();
        for (int i = 0; i < n - count - shared; i++)
        {
            double[] unit = [.. x.Select((_, j) => i == j ? 1.0 : 0)];
            double[] row = new double[n].Plus(
                5e5,
                problem.GradientAt(x.Plus(1e-6, unit)).Plus(-1, problem.GradientAt(x.Plus(-1e-6, unit)))
            );
            Near.Equal(row[i..(i + count)], [.. bands.Select(band => band[i])], 1e-6, $"row {i}", 1);
        }
    }

    [Fact]
    public void A_dense_rows_diagonal_is_that_of_the_Hessian()
    {
        (double[] features, double[] labels) = LogisticRegression.MakeUp(50, 20);
        double[] expected =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(j => 1 + Enumerable.Range(0, 50).Sum(row => Math.Pow(features[(row * 20) + j], 2) / 4)),
            50 / 4.0,
        ];
        Near.Equal(expected, new Passes(new LogisticLoss(features, labels), new double[21]).HessianBands()[0], 1e-12);
    }

    [Theory]
    [InlineData("power")]
    [InlineData("diagonal4")]
    [InlineData("tridia")]
    [InlineData("perturbed-tridiagonal-quadratic")]
    public void A_banded_quadratic_takes_one_step_by_any_formula_that_is_asked_to(string id) =>
        Assert.All(
            MethodTests.Formulas,
            formula =>
            {
                MinimizeResult Solve(Preconditioner preconditioner) =>
                    Minimizer.Minimize(
                        Catalog.Find(id),
                        new Random(1).Uniform(202),
                        formula,
                        new() { Preconditioner = preconditioner, MaxIterations = 1 }
                    );
                Assert.True(Solve(Preconditioner.Automatic) is { Converged: true, Preconditioned: true });
                Assert.True(Solve(null) is { Converged: false, Preconditioned: false });
            }
        );

    [Fact]
    public void A_users_scaling_is_the_same_as_changing_the_variables() =>
        Assert.All(
            MethodTests.Formulas,
            formula =>
            {
                IProblem problem = Catalog.Find("dixon3dq");
                double[] scales = new Random(1).Uniform(30, 0.5, 2);
                double[] x = new Random(2).Uniform(30);
                double[] u = [.. x.Zip(scales, (v, s) => v / s)];
                double InNewUnits(ReadOnlySpan<double> p, Span<double> g)
                {
                    double f = problem.ValueAndGradient([.. p.ToArray().Zip(scales, (v, s) => v * s)], g);
                    for (int i = 0; i < g.Length; i++)
                        g[i] *= scales[i];
                    return f;
                }

                MinimizeOptions options = new()
                {
                    MaxIterations = 5,
                    LineSearch = new ArmijoSearch(),
                    Restart = RestartRule.None,
                };
                Minimizer.Minimize(InNewUnits, u, formula, options);
                Minimizer.Minimize(
                    problem,
                    x,
                    formula,
                    options with
                    {
                        Preconditioner = Preconditioner.FromScales(scales),
                    }
                );
                Near.Equal([.. u.Zip(scales, (v, s) => v * s)], x, 1e-8, formula.Name);
            }
        );

    [Fact]
    public void The_default_method_solves_what_CG_DESCENT_solves_in_fewer_passes()
    {
        var runs = (
            from row in Repository.Rows("tests/HpcCG.Tests/Data/cg-descent-counts.csv")
            where row[4] == "true"
            group row by (Id: row[0], N: (int)Repository.Number(row[1]), Point: row[2]) into solved
            let theirs = solved.MaxBy(row => Repository.Number(row[3]))
            let problem = Catalog.Find(solved.Key.Id)
            let x = HpcCG.Harness.Starts.Create(
                problem,
                solved.Key.Point == "probe" ? "probe" : "standard",
                solved.Key.N
            )
            let ours = Minimizer.Minimize(
                problem,
                x,
                new MinimizeOptions { GradientTolerance = 1e-6, MaxIterations = 5000 }
            )
            select (
                solved.Key,
                Norm: problem.GradientAt(x).Max(Math.Abs),
                Passes: ours.Passes / Repository.Number(theirs[6]),
                Iterations: ours.Iterations / Repository.Number(theirs[5])
            )
        ).ToArray();

        Assert.Equal(211, runs.Length);
        Assert.DoesNotContain(runs, run => !(run.Norm <= 1e-6));
        Assert.InRange(Math.Exp(runs.Average(run => Math.Log(run.Passes))), 0, 0.6);

        // The longest runs hang on rounding, which differs with the vector width.
        Assert.InRange(runs.Count(run => run.Iterations > 3), 0, 5);
    }

    [Fact]
    public void A_wrong_preconditioner_is_refused_or_dropped()
    {
        Assert.Throws<ArgumentException>(() => Preconditioner.FromDiagonal([1, 0]));
        Assert.Throws<ArgumentException>(() =>
            new Solver(3, options: new() { Preconditioner = Preconditioner.FromDiagonal([1, 2]) })
        );
        Assert.Throws<ArgumentException>(() =>
            new Solver(3, new Lbfgs(), new() { Preconditioner = Preconditioner.Automatic })
        );
        Assert.True(
            Minimizer.Minimize(
                Catalog.Find("raydan2"),
                new Random(1).Uniform(9),
                new MinimizeOptions { Preconditioner = new Negative() }
            )
                is { Converged: true, Preconditioned: false }
        );
    }

    private sealed class Negative : Preconditioner
    {
        public override void Apply(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result) =>
            new double[x.Length]
                .Plus(-1, gradient.ToArray())
                .CopyTo(result);
    }
}
