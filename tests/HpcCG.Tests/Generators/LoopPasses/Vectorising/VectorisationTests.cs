using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Tests.Generators.LoopPasses;

public class VectorisationTests
{
    [Theory]
    [InlineData("y[i] = y[i] * x[i];", true)]
    [InlineData("y[i] = y[i - 1] * x[i];", false)]
    public void A_loop_goes_in_the_lanes_unless_an_iteration_reads_what_another_wrote(string step, bool isInLanes)
    {
        Stages stages = new(
            $"double[] y = x.ToArray(); y[0] = 1; for (int i = 1; i < y.Length; i++) {step} return y[picks[3]];"
        );
        Assert.Equal(isInLanes, stages.ScalarLoops.Length == 0);
    }

    [Fact]
    public void Where_only_the_data_say_whether_iterations_meet_a_test_sends_them_to_the_scalar_loop()
    {
        Stages stages = new(
            "double[] y = x.ToArray(); for (int i = picks[8]; i < y.Length; i++) y[i] = y[i - picks[8]] * x[i] + 1; return y[^1];"
        );
        Assert.Empty(stages.ScalarLoops);
    }

    [Fact]
    public void A_loop_whose_first_iteration_writes_what_the_others_read_stays_in_order()
    {
        Stages stages = new(
            "double[] y = x.ToArray(); double f = 0; for (int i = 0; i < y.Length; i++) { if (i == 0) y[m] = x[1] * x[2]; f += y[i] * y[i]; } return f;"
        );
        Assert.NotEmpty(stages.ScalarLoops);
    }

    [Fact]
    public void Rows_go_in_the_lanes_with_scratch_of_their_own()
    {
        Stages stages = new(
            """
            var z = new double[m]; double f = 0;
            for (int i = 0; i < 30; i++) { for (int k = 0; k < m; k++) z[k] = Math.Tanh(x[k] * a[i]); double s = 1; for (int k = 0; k < m; k++) s = s * z[k] + z[m - 1 - k]; f += s; }
            return f;
            """
        );
        For rows = Assert.Single(stages.Find<For>(stages["vectorise"]), loop => loop.IsInLanes && loop.Body.HasLoop());
        Assert.Contains(rows.Body, i => i is Resize { IsInLanes: true });
    }

    [Fact]
    public void Records_are_moved_as_whole_vectors()
    {
        Stages stages = new(
            "double f = 0; for (int i = 0; i < x.Length / 3; i++) f += x[3 * i] * Math.Sin(x[3 * i + 2] + x[3 * i + 1]); return f;"
        );
        For loop = Assert.Single(stages.Find<For>(stages["vectorise"]), loop => loop.IsInLanes);
        Assert.All(loop.Body.OfType<Assignment>(), assignment => Assert.True(assignment.Place.IsVector));
    }

    [Fact]
    public void The_adjoint_of_a_stencil_gathers()
    {
        Stages stages = new(
            "double f = 0; for (int i = 1; i < x.Length - 2; i++) f += x[i - 1] * x[i] * x[i + 2]; return f;"
        );
        For loop = Assert.Single(stages.Find<For>(stages["vectorise"]), loop => loop.IsInLanes);
        Assert.Single(loop.Body, i => i is Accumulate { IsToBuffer: true });
    }

    [Fact]
    public void Each_row_of_a_grid_of_a_constant_width_gathers_apart()
    {
        Stages stages = new(
            "double f = 0; for (int i = 1; i < x.Length - 21; i++) f += x[i - 1] * x[i] * x[i + 1] * x[i + 20] * x[i + 21]; return f;"
        );
        For loop = Assert.Single(stages.Find<For>(stages["vectorise"]), loop => loop.IsInLanes);
        Assert.Equal(2, loop.Body.Count(i => i is Accumulate { IsToBuffer: true }));
    }

    [Fact]
    public void A_constant_that_a_helper_casts_to_an_exponent_is_still_a_constant()
    {
        Stages stages = new("static double P(double v, double p) => Math.Pow(v, (int)p); return P(x[0], 2.7);");
        Assert.DoesNotContain("Pow", stages.Text("lower"));
    }

    [Theory]
    [InlineData("if (x[i] * a[i] > best) best = x[i] * a[i];")]
    [InlineData("best = Math.Max(best, x[i] * a[i]);")]
    [InlineData("best = x[i] * a[i] >= best ? best : x[i] * a[i];")]
    public void A_minimum_or_maximum_is_a_reduction(string update)
    {
        Stages stages = new(
            $"double best = x[0] / 100; for (int i = 0; i < x.Length; i++) {update} return best * best;"
        );
        Assert.Single(stages.Find<For>(stages["vectorise"]), loop => loop.IsInLanes);
    }

    [Fact]
    public void An_adjoint_that_nothing_reads_again_is_not_cleared()
    {
        Stages stages = new(
            "var r = new double[x.Length]; for (int i = 0; i < r.Length; i++) r[i] = Math.Sin(x[i]); return r[picks[1]] * r[picks[2]];"
        );
        int Clearings(List<Instruction> program) =>
            stages.Find<Write>(program, depth: 1).Count(write => write is { Place.Op: Op.Load, Value.IsZero: true });
        Assert.Equal((1, 0), (Clearings(stages.Before("dead stores")), Clearings(stages["dead stores"])));
    }

    [Theory]
    [InlineData(
        "double s = 1; foreach (double v in x) s = Math.Sin(s * v); return s;",
        "'s' is carried from one iteration to the next"
    )]
    [InlineData(
        "double s = 9 + x[0]; while (s > 1) s /= 2; return s;",
        "the number of iterations is not known when it starts"
    )]
    [InlineData(
        "double[] y = x.ToArray(); for (int i = 1; i < y.Length; i++) y[i] *= y[i - 1]; return y[^1];",
        "an iteration may touch an element that another writes"
    )]
    public void A_scalar_loop_is_given_its_reason(string body, string reason) =>
        Assert.Equal(reason, Assert.Single(new Stages(body).ScalarLoops).Detail);
}
