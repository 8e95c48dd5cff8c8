using HpcCG.Problems;

namespace HpcCG.Tests.Problems;

[Trait("Category", "Kernels")]
public class CatalogTests
{
    private static readonly ILookup<string, string[]> Reference = Repository
        .Rows("tests/HpcCG.Tests/Data/reference-values.csv")
        .ToLookup(row => row[0]);

    public static TheoryData<string> IdsWithMinimum =>
        [
            .. Catalog
                .All.Where(problem => problem.Info.Minimum(problem.Info.Sizes.Nearest(12)) is not null)
                .Select(problem => problem.Info.Id),
        ];

    public static TheoryData<string> Ids => [.. Catalog.All.Select(problem => problem.Info.Id)];

    [Fact]
    public void The_catalogue_and_the_reference_values_cover_the_same_functions()
    {
        Assert.Equal(125, Catalog.All.Count);
        Assert.Equal(478, Catalog.All.Sum(problem => Reference[problem.Info.Id].Count()));
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void Value_and_gradient_match_the_reference(string id)
    {
        IProblem problem = Catalog.Find(id);
        Assert.All(
            Reference[id],
            row =>
            {
                double[] x = (row[2] == "probe" ? problem.Info.Start.Probe() : problem.Info.Start).Create(
                    (int)Repository.Number(row[1])
                );
                double[] g = new double[x.Length];
                double f = Repository.Number(row[3]);
                double norm = Repository.Number(row[4]);
                Near.Equal(f, problem.ValueAndGradient(x, g), 1e-11);
                Near.Equal(f, problem.Value(x), 1e-11);
                Near.Equal(norm, Math.Sqrt(g.Dot(g)), 1e-11, "norm");
                Near.Equal(
                    Repository.Number(row[5]),
                    g.Select((v, i) => v * Math.Cos(i + 1)).Sum(),
                    1e-11,
                    "g.w",
                    norm
                );
            }
        );
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void Kernels_agree_with_Value_at_every_length(string id)
    {
        const double h = 1e-5;
        IProblem problem = Catalog.Find(id);
        Random random = new Random(1);
        foreach (int n in Enumerable.Range(1, 70).Append(1031).Append(1032).Where(problem.Info.Sizes.Allows))
        {
            (double[] x, double[] d, double curvature) = Passes.CheckIteration(
                problem,
                random.Uniform(n, 0.1, 0.6),
                random.Uniform(n),
                1e-11
            );
            double[] ahead = x.Plus(h, d);
            double[] behind = x.Plus(-h, d);
            double[] g = problem.GradientAt(x);
            double scale = Math.Abs(problem.Value(x)) + Math.Sqrt(g.Dot(g) * n) + Math.Abs(curvature);
            Near.Equal(
                (problem.Value(ahead) - problem.Value(behind)) / (2 * h),
                g.Dot(d),
                1e-6,
                $"slope at n = {n}",
                scale
            );
            Near.Equal(
                (problem.GradientAt(ahead).Dot(d) - problem.GradientAt(behind).Dot(d)) / (2 * h),
                2 * curvature,
                1e-5,
                $"curvature at n = {n}",
                scale
            );
        }
    }

    [LongTheory]
    [MemberData(nameof(Ids))]
    public void Passes_that_are_cut_into_chunks_agree_with_Value(string id)
    {
        IProblem problem = Catalog.Find(id);
        Random random = new Random(2);
        int n = problem.Info.Sizes.Nearest(70_003);
        Passes.CheckIteration(problem, random.Uniform(n, 0.1, 0.6), random.Uniform(n), 1e-9, threads: 2);
    }

    [Fact]
    public void No_problem_needs_the_tape() =>
        Assert.All(
            Catalog.All,
            problem =>
                Assert.True(
                    new Passes(problem, problem.Info.Start.Create(problem.Info.Sizes.Nearest(12))).Shape.IsVectorised
                )
        );

    [Theory]
    [MemberData(nameof(IdsWithMinimum))]
    public void A_stated_minimum_is_not_undercut_and_is_mostly_reached(string id)
    {
        string[] withOtherWellsNearTheStart =
        [
            "ext-freudenstein-roth",
            "dixon-price",
            "gen-rosenbrock",
            "gen-tridiagonal2",
            "broyden-tridiagonal",
            "ext-trigonometric",
            "sine",
            "cosine",
            "curly20",
            "six-hump-camel",
            "three-hump-camel",
            "el-attar",
            "zirilli",
            "deckkers-aarts",
            "ext-qp2",
            "ext-qp3",
            "quadratic-qf2",
            "diagonal3",
            "cragglvy",
            "genhumps",
            "nondia",
        ];
        IProblem problem = Catalog.Find(id);
        int n = problem.Info.Sizes.Nearest(12);
        double reached = Minimizer
            .Minimize(
                problem,
                problem.Info.Start.Create(n),
                new MinimizeOptions { GradientTolerance = 1e-9, MaxIterations = 5000 }
            )
            .Value;
        double minimum = problem.Info.Minimum(n).Value;
        double slack = 1e-6 * (1 + Math.Abs(minimum));
        Assert.True(problem.Info.IsMinimumLocal || reached >= minimum - slack, $"{reached} is below {minimum}");
        Assert.True(
            withOtherWellsNearTheStart.Contains(id) || reached <= minimum + slack,
            $"{reached} is above {minimum}"
        );
    }
}
