using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;
using HpcCG.Tests.Generators.LoopForm;

namespace HpcCG.Tests.Generators.LoopPasses;

public class SchedulingTests
{
    private const string Step =
        "static double[] Step(double[] y, double h) { var next = new double[y.Length]; for (int i = 0; i < y.Length; i++) next[i] = y[i] + h * Math.Sin(y[y.Length - 1 - i]); return next; }";

    [Theory]
    [InlineData("for (int i = 0; i < m; i++) for (int j = 0; j < i; j++) f += x[(i - 1) * 3 + j] * a[i * m + j];")]
    [InlineData("for (int i = 0; i < x.Length; i++) for (int j = i + 1; j < x.Length; j++) f += x[i + 1] * x[j];")]
    public void Ranges_are_checked_before_a_nest_even_where_a_triangle_is_empty(string nest)
    {
        Stages stages = new($"double f = 0; {nest} return f;");
        Assert.NotEmpty(stages.Find<Check>(stages["lower"], depth: 2));
        Assert.Empty(stages.Find<Check>(stages["hoist"], depth: 1));
    }

    [Fact]
    public void An_index_from_data_is_checked_on_the_way_forward_and_not_again()
    {
        Stages stages = new("double s = 1; for (int i = 0; i < m; i++) s = Math.Sin(s * x[picks[i]]); return s;");
        Assert.Single(stages.Find<Check>(stages["hoist"], depth: 1));
        Assert.Empty(
            stages.Find<For>(stages["reverse"], depth: 1).Single(loop => loop.IsBackward).Body.OfType<Check>()
        );
    }

    [Fact]
    public void An_array_that_each_step_replaces_keeps_one_buffer()
    {
        Stages stages = new(
            "double[] y = x.ToArray(); for (int t = 0; t < m; t++) y = Step(y, 0.1); return y[2];",
            Step
        );
        Assert.All(stages.Find<Resize>(stages["buffers"]), resize => Assert.True(resize.From.IsZero));
    }

    [Fact]
    public void An_array_that_is_seen_again_after_a_step_has_changed_it_is_not_copied()
    {
        Stages stages = new(
            "double[] first = x.ToArray(), y = first; for (int t = 0; t < m; t++) { y[2] *= x[t]; y = Step(y, 0.1); } return y[2] * first[2];",
            Step
        );
        Assert.Same(stages.Before("copy carried arrays"), stages["copy carried arrays"]);
    }

    [Fact]
    public void Small_arrays_of_constant_size_become_variables()
    {
        Stages stages = new(
            "double[] y = [x[0], x[1], x[2], x[3], 1]; for (int t = 0; t < m; t++) for (int k = 0; k < m; k++) y = Step(y, x[t]); return y[2];",
            Step
        );
        Assert.NotEmpty(stages.Find<Resize>(stages["unroll"]));
        Assert.Empty(stages.Find<Resize>(stages["small arrays"]));
    }

    [Theory]
    [InlineData("m", true)]
    [InlineData("m - 1", false)]
    public void Scratch_belongs_to_its_row_only_if_the_row_overwrites_all_of_it(string filled, bool isPrivate)
    {
        Stages stages = new(
            $"var z = new double[m]; double f = 0; foreach (double v in x) {{ for (int k = 0; k < {filled}; k++) z[k] = v * x[k]; for (int k = 1; k < m; k++) f += z[k] * z[k - 1]; }} return f;"
        );
        Assert.Equal(isPrivate, stages.Find<Resize>(stages["privatise"], depth: 1).Any());
    }

    [Theory]
    [InlineData("r[2 * i + 1] = x[i] * x[i]; r[2 * i] = a[i] - x[i];", false)]
    [InlineData("r[2 * i + 1] = x[i] * x[i];", true)]
    public void An_array_that_is_filled_record_by_record_is_not_cleared(string fill, bool isCleared)
    {
        Stages stages = new(
            $"var r = new double[2 * x.Length]; for (int i = 0; i < x.Length; i++) {{ {fill} }} double f = 0; foreach (double v in r) f += v * v; return f;"
        );
        Assert.Equal(isCleared, Assert.Single(stages.Find<Resize>(stages["privatise"])).Clears);
    }

    [Fact]
    public void A_copy_of_x_is_read_in_place()
    {
        Stages stages = new(
            "int n = picks[2]; var u = new double[n, m]; for (int i = 0; i < n; i++) for (int j = 0; j < m; j++) u[i, j] = x[1 + i * m + j]; return u[2, m - 1] * u[1, 1];"
        );
        Assert.Empty(stages.Find<Resize>(stages["privatise"]));
    }

    [Theory]
    [InlineData("0; j < i", false)]
    [InlineData("0; j < m", true)]
    public void A_loop_adds_to_a_variable_in_place_of_an_element_that_it_cannot_read(string range, bool keepsElement)
    {
        Stages stages = new(
            $"double[] y = x.ToArray(); for (int i = 0; i < m; i++) for (int j = {range}; j++) y[i] -= a[j] * y[j]; return y[m - 1] * y[2];"
        );
        Assert.Equal(keepsElement, stages.Find<Assignment>(stages["promote"], depth: 2).Any(write => write.IsToBuffer));
    }

    [Theory]
    [InlineData("if (d < best) best = d;")]
    [InlineData("best = Math.Min(d, best);")]
    public void A_minimum_passes_its_derivative_to_the_winner_alone(string update)
    {
        Stages stages = new(
            $"double best = 1e9; for (int k = 0; k < x.Length - m; k++) {{ double d = 0; for (int j = 0; j < m; j++) d += Math.Pow(x[k + j] - a[j], 2); {update} }} return best;"
        );
        Assert.DoesNotContain(stages.Find<Accumulate>(stages["reverse"], depth: 2), sum => sum.IsToBuffer);
    }

    [Fact]
    public void A_search_of_the_data_runs_once_for_a_solve()
    {
        Stages stages = new(
            "double f = 0; for (int i = 0; i < 100; i++) { int k = 0; while (k < 17 && a[k + i] < 0.9) k++; f += x[k] * x[k] * Math.Exp(a[i]); } return f;"
        );
        Interpreter run = stages.Run(stages["precompute"]);
        (long first, double value) = (run.Steps, run.Result);
        run.Run(stages["precompute"]);
        Assert.InRange(run.Steps - first, 1, first / 3);
        Assert.Equal(2 * value, run.Result, 1e-12);
    }

    [Theory]
    [InlineData("(i > 0 ? x[i - 1] : 0) * (i == n - 1 ? 1 : x[i + 1])")]
    [InlineData("x[(i + 1) % n] * x[(i + n - 2) % n]")]
    public void The_interior_of_a_loop_has_no_test_for_its_ends(string term)
    {
        Stages stages = new($"int n = x.Length; double f = 0; for (int i = 0; i < n; i++) f += {term}; return f;");
        For interior = Assert.Single(stages.Find<For>(stages["vectorise"]), loop => loop.IsInLanes);
        Assert.DoesNotContain(
            interior.Body,
            i => i is Branch or Check or Let { Value: { Op: Op.Remainder } or { Text: "Pack" } }
        );
    }

    [Theory]
    [InlineData("x[i]", true)]
    [InlineData("x[i] > 0 ? Math.Sqrt(x[i]) : x[1] / a[2]", false)]
    public void Rows_are_tiled_around_a_dear_function_unless_their_sums_start_from_a_branch(string start, bool isTiled)
    {
        Stages stages = new(
            $"double f = 0; for (int i = 0; i < x.Length; i++) {{ double s = {start}; for (int j = 0; j < m; j++) s += a[i + j] * x[j]; f += Math.Exp(s); }} return f;"
        );
        Assert.Equal(isTiled, stages.Find<For>(stages["tile"]).Count() > stages.Find<For>(stages["share"]).Count());
    }

    [Fact]
    public void A_long_sum_in_a_loop_becomes_several_short_ones()
    {
        string sum = string.Join(" + ", Enumerable.Range(0, 13).Select(k => $"a[{k}] * x[i + {k}]"));
        Stages stages = new($"double f = 0; for (int i = 0; i < x.Length - 12; i++) f += Math.Sin({sum}); return f;");
        int Longest(string pass)
        {
            var values = stages.Find<Let>(stages[pass]).ToDictionary(let => let.Place, let => let.Value);
            int Depth(Node name) => values.GetValueOrDefault(name) is { Op: Op.Add } add ? 1 + add.Args.Max(Depth) : 0;
            return values.Keys.Max(Depth);
        }

        Assert.Equal((12, 6), (Longest("scales"), Longest("chains")));
    }

    [Fact]
    public void A_test_that_a_loop_does_not_change_is_made_before_it()
    {
        Stages stages = new("double f = 0; foreach (double v in x) f += m > 3 ? Math.Sin(v) : Math.Exp(v); return f;");
        Assert.NotEmpty(stages.Find<Branch>(stages.Before("unswitch"), depth: 1));
        Assert.Empty(stages.Find<Branch>(stages["unswitch"], depth: 1));
    }

    [Theory]
    [InlineData("f += x[picks[i]] * x[i];", 1)]
    [InlineData("f = f * x[i] + 1;", 0)]
    public void Only_independent_iterations_are_shared_among_threads(string step, int shared)
    {
        Stages stages = new($"double f = 0; for (int i = 0; i < x.Length; i++) {step} return f;");
        Assert.Equal(shared, stages.Find<Routine>(stages["share"]).Count(routine => routine.Parts.Summed.Length == 2));
    }

    [LongFact]
    public void No_method_is_too_long_for_the_JIT()
    {
        string steps = string.Concat(Enumerable.Range(0, 300).Select(k => $"s = Math.Sin(s * x[{k % 18}] + t);"));
        Stages stages = new($"double s = 1; for (int t = 0; t < m; t++) {{ {steps} }} return s;");
        Routine[] routines = [.. stages.Find<Routine>(stages.Fast)];
        Assert.True(routines.Length > 4);
        Assert.All(
            routines,
            routine => Assert.InRange(Outlining.SizeOf(routine.Body), 1, Outlining.MostOperations * 11 / 10)
        );
    }
}
