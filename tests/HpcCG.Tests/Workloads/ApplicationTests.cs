using HpcCG.Workloads.Applications;

namespace HpcCG.Tests.Workloads;

[Trait("Category", "Kernels")]
public class ApplicationTests
{
    private static readonly Application[] All = [.. new FirstSet().Create(), .. new SecondSet().Create()];

    public static TheoryData<string> Names => [.. All.Select(application => application.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_gradient_matches_the_one_by_hand(string name)
    {
        Application application = All.Single(known => known.Name == name);
        Random random = new(1);
        double[] x = application.Start.Plus(0.01, random.Uniform(application.Start.Length, 0, 0.5));

        Near.Equal(application.ByHand.GradientAt(x), application.Objective.GradientAt(x), 1e-10);
        Passes.CheckIteration(application.Objective, x, random.Uniform(x.Length, 0, 0.1), 1e-9, threads: 2);
        // Its steps carry two numbers, which the loop form does better.
        Assert.Equal(name != "pendulum", new Passes(application.Objective, x).Shape.IsVectorised);
    }

    [Fact]
    public void A_sum_over_all_pairs_is_not_taken_for_independent_blocks() =>
        Assert.True(
            new Passes(All.Single(known => known.Name == "atoms").Objective, new double[30]).Shape.HasFarCoupling
        );
}
