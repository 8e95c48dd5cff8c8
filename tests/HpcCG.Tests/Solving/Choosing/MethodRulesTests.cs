using HpcCG.Choosing;
using HpcCG.CompilerServices;

namespace HpcCG.Tests.Choosing;

public class MethodRulesTests
{
    private static readonly Dictionary<string, ObjectiveShape> Shapes = new()
    {
        ["loops"] = Shape(bands: 0, isFar: false),
        ["chain"] = Shape(bands: 2, isFar: false),
        ["fused"] = Shape(bands: 1, isFar: true, isFused: true) with { HasEntries = true },
        ["coupled"] = Shape(bands: 1, isFar: true) with { HasEntries = true },
    };

    [Theory]
    [InlineData("coupled", 3, 1, false, "Newton")]
    [InlineData("coupled", 16, 1, false, "Newton")]
    [InlineData("coupled", 40, 100, false, "Bfgs")]
    [InlineData("coupled", 40, 1e4, false, "Newton")]
    [InlineData("coupled", 3, 1e4, true, "Bfgs")]
    [InlineData("loops", 3, 1e4, false, "Bfgs")]
    public void Few_variables_take_the_Hessian_where_its_factor_is_cheap(
        string shape,
        int n,
        double cost,
        bool isNamed,
        string kind
    )
    {
        ProblemFacts problem = new(n, Shapes[shape], cost) { NamesPreconditioner = isNamed };

        Assert.Equal(kind, MethodRules.ForFewVariables(problem).Kind.ToString());
    }

    [Theory]
    [InlineData(true, false, "Newton")]
    [InlineData(false, false, "Bfgs")]
    [InlineData(true, true, "Bfgs")]
    public void Few_variables_take_a_Jacobian_and_not_a_probed_Hessian(bool hasJacobian, bool isNamed, string kind)
    {
        ProblemFacts problem = new(3, Shapes["loops"], 1e4)
        {
            HasJacobian = hasJacobian,
            HasMatrixToProbe = true,
            NamesPreconditioner = isNamed,
        };

        Assert.Equal(kind, MethodRules.ForFewVariables(problem).Kind.ToString());
    }

    [Theory]
    [InlineData(4, "scalar", true)]
    [InlineData(5, "scalar", false)]
    [InlineData(8, "scalar wide", true)]
    [InlineData(9, "scalar wide", false)]
    [InlineData(2, "wide", false)]
    public void A_scalar_gradient_yields_to_a_Jacobian_of_one_sweep(int n, string facts, bool expected)
    {
        ObjectiveShape shape = Shapes["loops"] with
        {
            HasScalarGradient = facts.Contains("scalar"),
            HasWideJacobian = facts.Contains("wide"),
        };
        ProblemFacts problem = new(n, shape, 1e4) { HasJacobian = true, HasMatrixToProbe = true };

        Assert.Equal(expected, MethodRules.TakesGradientsFromJacobian(problem, lanes: 4));
    }

    [Theory]
    [InlineData("coupled", 100, "", "Lbfgs DearPasses")]
    [InlineData("loops", 100, "", "Lbfgs DearPasses")]
    [InlineData("coupled", 0.5, "", "ConjugateGradients CheapPasses")]
    [InlineData("chain", 100, "", "ConjugateGradients CheapPasses")]
    [InlineData("fused", 100, "", "ConjugateGradients CheapPasses")]
    [InlineData("loops", 0, "by hand", "ConjugateGradients UnknownCost")]
    [InlineData("coupled", 100, "named", "ConjugateGradients GivenPreconditioner")]
    public void Many_variables_go_by_the_cost_of_a_gradient(
        string shape,
        double costOfEach,
        string other,
        string choice
    )
    {
        ProblemFacts problem = new(1000, Shapes[shape], 1000 * costOfEach)
        {
            IsHandWritten = other == "by hand",
            NamesPreconditioner = other == "named",
        };

        var (kind, reason) = MethodRules.ForManyVariables(problem);

        Assert.Equal(choice, $"{kind} {reason}");
    }

    [Theory]
    [InlineData(200, 1e5, 200, false, true)]
    [InlineData(200, 1e5, 199, false, false)]
    [InlineData(200, 1e3, 200, false, false)]
    [InlineData(200, 1e5, 200, true, false)]
    [InlineData(2000, 1e9, 2000, false, false)]
    public void A_long_run_gets_a_dense_matrix_that_it_can_afford(
        int n,
        double cost,
        int iteration,
        bool isPartitioned,
        bool expected
    )
    {
        ProblemFacts problem = new(n, Shapes["loops"], cost) { IsPartitioned = isPartitioned };

        Assert.Equal(expected, MethodRules.HasOutgrownLbfgs(problem, iteration));
    }

    [Theory]
    [InlineData("graph squares", true)]
    [InlineData("graph losses", true)]
    [InlineData("graph", false)]
    [InlineData("squares", false)]
    [InlineData("graph squares linear", false)]
    [InlineData("graph squares named", false)]
    [InlineData("graph squares partitioned", false)]
    public void A_nonlinear_fit_on_a_graph_starts_with_Gauss_Newton_steps(string facts, bool expected)
    {
        ObjectiveShape shape = new(false, false, degree: facts.Contains("linear") ? 2 : 0, 1, 1, true, true, false)
        {
            HasEntries = true,
            IsUnanchoredGraph = facts.Contains("graph"),
            IsLeastSquares = facts.Contains("squares"),
            IsReweighted = facts.Contains("losses"),
        };
        ProblemFacts problem = new(1000, shape, 1e4)
        {
            NamesPreconditioner = facts.Contains("named"),
            IsPartitioned = facts.Contains("partitioned"),
        };

        Assert.Equal(expected, MethodRules.StartsWithGaussNewton(problem));
    }

    [Theory]
    [InlineData(500, 3e3, 6)]
    [InlineData(500, 6.1e3, 12)]
    [InlineData(500, 1e6, 20)]
    [InlineData(5000, 1e8, 6)]
    public void Lbfgs_remembers_more_where_that_is_nearly_free(int n, double cost, int steps) =>
        Assert.Equal(steps, MethodRules.LbfgsMemory(new ProblemFacts(n, Shapes["loops"], cost)));

    private static ObjectiveShape Shape(int bands, bool isFar, bool isFused = false) =>
        new(isFused, false, degree: 0, bands, blockSize: 0, isFar, isVectorised: bands > 0, false);
}
