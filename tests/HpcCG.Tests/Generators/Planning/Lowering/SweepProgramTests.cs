using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Tests.Generators.Planning;

public class SweepProgramTests
{
    [Fact]
    public void A_dear_function_of_the_sums_of_rows_runs_on_a_tile_of_them()
    {
        SweepStages stages = new(
            "for (int i = 0; i < 7 * m; i++) { double s = 0; for (int j = i % 3; j < n; j++) s += a[i + j] * x[j]; f += Math.Exp(s); }"
        );
        Assert.Empty(stages.All<Resize>("chunk"));
        Assert.NotEmpty(stages.All<Resize>("tile"));
        Assert.Contains(stages.VectorLoops, loop => loop.Body.Any(i => i is Let { Value.Text: "Exp" }));
    }

    [Fact]
    public void Rows_that_share_what_they_add_to_run_four_at_a_time()
    {
        SweepStages stages = new(
            "for (int i = 0; i < 2 * m + 1; i++) { double s = 0; for (int j = 0; j < n; j++) s += a[i * (m + 9) + j] * x[j]; f += s * s; }"
        );
        For scatter = stages.VectorLoops.First(loop => loop.Body.Any(i => i is Accumulate { IsToBuffer: true }));
        Assert.Single(scatter.Body.OfType<Accumulate>());
        Assert.Equal(4, scatter.Body.Count(i => i is Let { Value.Text: "Load" }));
    }

    [Theory]
    [InlineData("x[Math.Min(Math.Max(i + t, 0), n - 1)]")]
    [InlineData("x[(i + t + n) % n]")]
    [InlineData("(i + t >= 0 && i + t < n ? x[i + t] : 0)")]
    public void A_convolution_reads_consecutive_elements_and_its_adjoint_has_the_taps_outside(string read)
    {
        SweepStages stages = new(
            $"for (int i = 0; i < n; i++) {{ double s = 0; for (int t = -m; t <= m; t++) s += a[t + m] * {read}; f += s * s; }}"
        );
        Assert.Equal(0, SweepStages.Count("Pack", stages.VectorLoops));
        Assert.Contains(
            stages.All<For>("tile"),
            taps => taps.Counter.Variable.Name == "t" && taps.Body.Any(i => i is For { Counter.Variable.Name: "i" })
        );
    }

    [Fact]
    public void The_clamped_rows_of_a_window_are_tested_once_before_its_loop()
    {
        SweepStages stages = new(
            """
            int w = n / 3;
            for (int y = 0; y < 3; y += m / 5)
                for (int i = 0; i < w; i++)
                {
                    double s = 0;
                    for (int dy = -m / 5; dy <= m / 5; dy++) s += a[dy + 1] * x[Math.Clamp(y + dy, 0, 2) * w + i];
                    f += s * s;
                }
            """
        );
        Assert.Contains(stages.All<Write>("vectorise"), write => write.Place.Variable?.Name == "isInRange");
        Assert.Contains(stages.VectorLoops, loop => loop.Body.HasLoop() && SweepStages.Count("Pack", loop.Body) == 0);
    }

    [Fact]
    public void The_points_of_a_mesh_move_in_pairs_behind_one_test_each()
    {
        SweepStages stages = new(
            "for (int e = 0; e < 6 * m; e++) { int p = 2 * picks[e]; f += Math.Sin(x[p] * x[p + 1] - a[e]); }"
        );
        For loop = Assert.Single(stages.VectorLoops);
        Assert.Equal(4, loop.Body.OfType<Leave>().Count());
        Assert.Equal((2, 4), (SweepStages.Count("PairField", loop.Body), SweepStages.Count("Pair", loop.Body)));
        Assert.Equal(
            1,
            SweepStages.Count("SinCos", stages.Program.Portable.Flatten().OfType<For>().Where(l => l.IsInLanes))
        );
    }

    [Fact]
    public void An_index_that_is_out_of_range_where_it_is_not_used_leaves_the_rest_to_the_scalar_loop()
    {
        SweepStages stages = new(
            "for (int e = 0; e < 8 * m; e++) if (picks[e] > 0) f += Math.Sin(x[picks[e] - 1] * a[e]);"
        );
        Assert.NotEmpty(stages.All<Leave>("vectorise"));
    }

    [Fact]
    public void A_row_that_inner_loops_read_again_and_again_is_gathered_once()
    {
        SweepStages stages = new(
            """
            for (int i = 0; i < 2 * picks[6] + 1; i++)
                for (int u = 0; u < m; u++)
                {
                    double s = 0;
                    for (int j = 0; j < m + 2; j++) s += a[i * (m + 2) + j] * x[u * (m + 2) + j];
                    f += Math.Tanh(s);
                }
            """
        );
        For rows = stages.VectorLoops.First();
        For copy = Assert.Single(rows.Body.OfType<For>(), loop => SweepStages.Count("Pack", loop.Body) > 0);
        Assert.False(copy.Body.HasLoop());
    }

    [Fact]
    public void An_inner_loop_ends_with_a_masked_vector()
    {
        SweepStages stages = new(
            "for (int e = 0; e < 5 * m; e++) for (int k = 0; k < m + 1; k++) f += x[picks[e] + k] * x[picks[e + 1] + k];"
        );
        Assert.NotEqual(0, SweepStages.Count("FirstLanes", stages.All<Branch>("vectorise")));
    }

    [Fact]
    public void A_row_beyond_a_hinge_adds_nothing_and_is_skipped()
    {
        SweepStages stages = new(
            "for (int i = 0; i < 4 * m; i++) { double s = 0; for (int j = i % 3; j < n; j++) s += a[i + j] * x[j]; if (s > 0) f += s * s; }"
        );
        Assert.Contains(
            stages.All<Branch>("vectorise"),
            branch =>
                branch.Condition is { Op: Op.Variable } && branch.Then.Flatten().Any(i => i is For { IsInLanes: true })
        );
    }

    [Fact]
    public void A_table_and_the_sum_that_reads_it_share_a_loop_and_a_power_of_two_leaves_it()
    {
        SweepStages stages = new(
            "for (int i = 0; i < 4 * m; i++) { double s = 0; for (int k = 0; k < m; k++) s += 0.5 * Math.Exp(x[k] * a[i]); f += s * s; }"
        );
        Assert.Equal(stages.All<For>("lower").Count() - 1, stages.All<For>("join").Count());
        int Scalings(string pass) =>
            stages
                .All<For>(pass)
                .Where(loop => !loop.Body.HasLoop())
                .SelectMany(loop => loop.Body)
                .Count(i => i is Let let && Graph.IsExactlyScaled(let.Value));
        Assert.True(Scalings("scales") < Scalings("tile"));
    }

    [Fact]
    public void The_trace_of_a_sweep_reads_no_variable()
    {
        SweepStages stages = new("for (int e = 0; e < 6 * m; e++) f += Math.Exp(x[picks[e]] * a[e]);");
        Assert.Single(stages.Program.Trace.Flatten().OfType<Effect>());
        Assert.DoesNotContain(stages.Program.Trace.Flatten().SelectMany(i => i.Inputs), node => node.DependsOnPoint);
    }
}
