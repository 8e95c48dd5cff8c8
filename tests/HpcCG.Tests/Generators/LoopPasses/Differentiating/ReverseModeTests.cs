using HpcCG.Generators.LoopForm;
using HpcCG.Tests.Generators.LoopForm;

namespace HpcCG.Tests.Generators.LoopPasses;

public class ReverseModeTests
{
    [Theory]
    [InlineData("a[1]", 1)]
    [InlineData("a[0]", 0)]
    public void A_tie_counts_only_where_its_result_has_weight(string weight, int ties)
    {
        Stages stages = new(
            $"return {weight} * Math.Max(x[0] * (m - 4), x[0]) + Math.Min(x[1], x[2]);",
            countsTies: true
        );
        Assert.Equal(ties, stages.Run(stages.Fast).Ties);
    }

    [Fact]
    public void A_linear_step_saves_nothing()
    {
        Stages stages = new(
            "double[] y = x.ToArray(); for (int t = 0; t < m; t++) for (int i = 1; i < y.Length; i++) y[i] += a[t] * y[i - 1]; return y[9] * y[17];"
        );
        Assert.DoesNotContain("saved", stages.Text("reverse"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_recurrence_saves_its_state_and_computes_the_rest_again()
    {
        Stages stages = new(
            "double s = x[0]; for (int t = 0; t < 100; t++) { double u = s * s + x[1], v = u * s + a[t]; s = v / (1 + v * v + u * u); } return s;"
        );
        Assert.Equal(1, stages.Find<Resize>(stages["reverse"], depth: 2).Max(resize => resize.Width));
    }

    [Fact]
    public void Work_in_place_saves_only_what_it_overwrites()
    {
        Stages stages = new(
            "double[] y = x.ToArray(); for (int i = 1; i < y.Length; i++) { double s = y[i]; for (int k = 0; k < i; k++) s -= y[k] * y[i - 1 - k] / 9; y[i] = s; } return y[^1];"
        );
        Assert.Contains("overwritten", stages.Text("reverse"), StringComparison.Ordinal);
        Assert.InRange(stages.Run(stages["reverse"]).Memory, 1, 6 * 18);
    }

    [Fact]
    public void Rows_that_are_only_added_up_run_once_and_keep_nothing_from_row_to_row()
    {
        Stages stages = new(
            "double f = 0; for (int i = 0; i < 150; i++) { double s = 0; for (int k = 0; k < m; k++) s += Math.Exp(x[k] * a[i + k]); f += Math.Log(s); } return 2 * f + x[0];"
        );
        Assert.Single(stages["reverse"].OfType<Loop>());
        Assert.InRange(stages.Run(stages["reverse"]).Memory, 1, 18 + 3 + 5);
    }

    [Fact]
    public void Checkpoints_bound_the_memory_of_a_long_recurrence_and_change_no_bit()
    {
        Stages stages = new(
            "double[] y = x.ToArray(); for (int t = 0; t < 200; t++) for (int i = 1; i < y.Length; i++) y[i] += 0.01 * Math.Sin(y[i - 1] * y[i]); return y[^1];"
        );
        (Interpreter whole, Interpreter staged) = (
            stages.Run(stages["reverse"]),
            stages.Run(stages["reverse"], stageLength: 400)
        );
        Assert.Equal(whole.Gradient, staged.Gradient);
        Assert.InRange(staged.Memory, 1, whole.Memory / 5);
        Assert.InRange(staged.Steps, whole.Steps, 2 * whole.Steps);
    }

    [Fact]
    public void A_loop_of_unknown_length_is_retraced_step_by_step()
    {
        Stages stages = new(
            "double r = 3, c = 2 + x[0]; while (Math.Abs(r * r - c) > 1e-13) r = (r + c / r) / 2; return r * x[1];"
        );
        Assert.Equal(
            [typeof(Repeat), typeof(For)],
            stages.Find<Loop>(stages["reverse"]).Select(loop => loop.GetType())
        );
    }
}
