using HpcCG.Problems;

namespace HpcCG.Tests.Accuracy;

public partial class UnitsPropertyTests
{
    public static TheoryData<int> Batches => Seeds.Batches();

    /// <summary>The data are drawn so that the gradient vanishes at a known point of a convex function.</summary>
    [Theory]
    [MemberData(nameof(Batches))]
    [InlineData(8050)] // In one of these, rounding carries f up and down in a cycle.
    public void Rescaling_each_variable_and_f_by_powers_of_ten_gives_the_same_answer(int firstSeed) =>
        Assert.All(
            Enumerable.Range(firstSeed, Seeds.BatchSize),
            seed =>
            {
                Random random = new(seed);
                int n = new[] { 1, 2, 3, 7, 20, 100, 300 }[seed % 7];
                double[] answer = [.. random.Uniform(n, 0.5, 2).Select(v => random.Next(2) == 0 ? v : -v)];
                double[] units = [.. answer.Select(_ => Math.Pow(10, random.Next(-12, 13)))];
                Chain chain = new(answer, units, Math.Pow(10, random.Next(-12, 13)), offset: random.Next(2));
                double[] x = [.. random.Uniform(n, -2, 2).Zip(units, (v, unit) => seed % 5 == 0 ? 0 : v * unit)];
                bool isByHand = seed % 3 == 0;

                MinimizeResult result = isByHand
                    ? Minimizer.Minimize(chain.ValueAndGradient, x)
                    : Minimizer.Minimize(chain, x);

                Assert.True(result.Converged, $"Seed {seed}: {result.Message}");
                Near.Equal(answer, [.. x.Zip(units, (v, unit) => v / unit)], 2e-5, $"Seed {seed}: {result.Message} x");
            }
        );

    /// <summary>Four functions are left out. Each falls towards zero so flatly that, in other units, its answer is as good as a start.</summary>
    [Fact]
    public void A_solve_repeated_from_its_own_answer_converges_at_once() =>
        Assert.All(
            Catalog.All.Where(problem =>
                problem.Info.Id is not ("sinquad" or "full-hessian-fh1" or "himmelbg" or "bdexp")
            ),
            problem =>
            {
                foreach (int size in new[] { 4, 120 })
                {
                    double[] x = problem.Info.Start.Create(problem.Info.Sizes.Nearest(size));
                    if (Minimizer.Minimize(problem, x, new MinimizeOptions { MaxIterations = 5000 }).Converged)
                    {
                        MinimizeResult again = Minimizer.Minimize(problem, x);
                        Assert.True(
                            again is { Converged: true, Iterations: <= 2 },
                            $"{problem.Info.Id} at n = {x.Length}: {again.Message}"
                        );
                    }
                }
            }
        );

    [Objective]
    private readonly partial struct Chain(double[] answer, double[] units, double scale, double offset)
    {
        public double Value(ReadOnlySpan<double> x)
        {
            double f = offset;
            for (int i = 0; i < x.Length; i++)
                f += Math.Exp(Error(x, i)) - 1 - Error(x, i) + Math.Pow(Error(x, i), 2);
            for (int i = 1; i < x.Length; i++)
                f += Math.Pow(Error(x, i) - Error(x, i - 1), 2);
            return scale * f;
        }

        private double Error(ReadOnlySpan<double> x, int i) => (x[i] / units[i]) - answer[i];
    }
}
