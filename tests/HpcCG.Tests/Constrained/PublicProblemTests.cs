using System.Globalization;
using HpcCG.Harness;
using HpcCG.Harness.Benching;
using HpcCG.Harness.Input;
using HpcCG.Problems;
using HpcCG.Samples;
using HpcCG.Workloads.Constrained;

namespace HpcCG.Tests.Constrained;

public sealed class PublicProblemTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>Some have several minima, and rounding can decide between them. The survey `constrained` runs them all.</summary>
    [DataFact]
    public void A_sample_of_CUTEst_mostly_reaches_the_best_values_and_always_passes_the_independent_check()
    {
        string path = Path.Combine(RealData.Folder, "cutest", "constrained.csv");
        Row[] rows =
        [
            .. Table
                .Parse(path, TextFile.Read(path), Column.Id)
                .Rows.Where(row => row[new Column("in_sif_folder")] == "1" && row[new Column("best_feasible_f")] != "")
                .Where((_, k) => k % (LongTheoryAttribute.IsInCi ? 6 : 30) == 0),
        ];
        Registry registry = new()
        {
            Sif = new SifFolder(Path.Combine(RealData.Folder, "cutest", "sif")) { CacheFolder = scratch["cache"] },
        };
        registry.Prepare([.. rows.Select(row => row[Column.Id])]);

        int reached = rows.Count(row =>
            Reaches(
                registry.Problem(row[Column.Id]),
                double.Parse(row[new Column("best_feasible_f")], CultureInfo.InvariantCulture)
            )
        );

        Assert.InRange(reached, rows.Length * 5 / 6, rows.Length);
    }

    private static bool Reaches(IProblem problem, double best)
    {
        IObjective objective = SingleSolve.ObjectiveOf(problem);
        double[] x = problem.Info.Start.Create(problem.Info.Sizes.Nearest(1));
        MinimizeOptions options = Posing.WithBounds(new() { MaxIterations = 3000 }, problem, x.Length);

        MinimizeResult result = Minimizer.Minimize(objective, x, options);

        OptimalityCheck check = new(objective, options);
        Assert.Empty(result.Converged ? check.Faults(x, result.Multipliers) : []);
        return check.ViolationAt(x) < 1e-6 && objective.Value(x) <= best + (1e-5 * Math.Max(1, Math.Abs(best)));
    }
}
