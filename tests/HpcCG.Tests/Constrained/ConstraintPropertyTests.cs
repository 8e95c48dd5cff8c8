namespace HpcCG.Tests.Constrained;

public class ConstraintPropertyTests
{
    private const int ProblemsForEachSeed = 8;

    public static TheoryData<int> Batches => Seeds.Batches();

    [Theory]
    [MemberData(nameof(Batches))]
    public void A_drawn_problem_ends_at_its_answer_or_is_found_infeasible(int firstSeed) => Check(firstSeed, 0, 0);

    [Theory]
    [MemberData(nameof(Batches))]
    public void So_it_does_whatever_the_units_of_f_and_of_each_constraint(int firstSeed) => Check(firstSeed, 8, 0);

    [Theory]
    [MemberData(nameof(Batches))]
    public void With_the_variables_in_any_units_too_only_a_degenerate_one_may_end_unproven(int firstSeed) =>
        Check(firstSeed, 6, 4);

    private static void Check(int firstSeed, double functions, double variables) =>
        Assert.Empty(
            Enumerable
                .Range(firstSeed * ProblemsForEachSeed, Seeds.BatchSize * ProblemsForEachSeed)
                .Select(seed => FaultOf(seed, functions, variables))
                .OfType<string>()
        );

    internal static string FaultOf(int seed, double functions, double variables)
    {
        Draw draw = new(seed);
        (DrawnProblem problem, double[] x, double[] units, MinimizeOptions options) = draw.In(functions, variables);

        MinimizeResult result = Minimizer.Minimize(problem, x, options);

        double error = x.Select((value, j) => Math.Abs((value / units[j]) - draw.Centre[j])).Max();
        bool isRight =
            draw.IsInfeasible ? result.Status == MinimizeStatus.Infeasible
            : draw.IsDegenerate && variables > 0
                ? result.Status == MinimizeStatus.RoundingLimit || (result.Converged && error < 1e-5)
            : result.Converged && error < 1e-6;
        return isRight
            ? null
            : $"Seed {seed}: n = {x.Length}, off by {error:G2}{(draw.IsDegenerate ? ", degenerate" : "")}{(draw.IsInfeasible ? ", infeasible" : "")}. {result.Message}";
    }
}
