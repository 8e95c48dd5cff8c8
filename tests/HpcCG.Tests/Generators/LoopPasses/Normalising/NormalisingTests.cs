using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Tests.Generators.LoopPasses;

public class NormalisingTests
{
    [Theory]
    [InlineData("for (int i = 1; i < x.Length; i++) f += x[i];")]
    [InlineData("for (int i = x.Length - 1; i >= 0; i -= 3) f += x[i];")]
    [InlineData("for (int i = 0; i < x.Length; i += m) f += x[i];")]
    [InlineData("int i = 0, k = 3; while (i <= m) { f += x[k] * x[i]; k += 2; i++; }")]
    public void A_loop_that_steps_towards_a_limit_is_counted_and_carries_nothing(string loop)
    {
        Stages stages = new($"double f = 0; {loop} return f * f;");
        Assert.IsType<For>(Assert.Single(stages.Find<Loop>(stages["hoist values"])));
        Assert.Empty(stages.Find<Write>(stages["hoist values"], depth: 1));
    }

    [Fact]
    public void A_total_that_the_loop_reads_stays_carried()
    {
        Stages stages = new("double f = 0, s = 0; foreach (double v in x) { s += v; f += s * s; } return f;");
        Assert.Single(stages.Find<Write>(stages["lower"], depth: 1));
        Assert.Single(stages.Find<Accumulate>(stages["lower"], depth: 1));
    }

    [Fact]
    public void Nothing_is_computed_twice_and_nothing_unused_at_all()
    {
        Stages stages = new("double unused = Math.Cos(x[1]), s = Math.Exp(x[0]); return s * Math.Exp(x[0]);");
        Assert.Equal(
            "Exp",
            Assert.Single(stages.Find<Let>(stages["lower"]), let => let.Value.Op == Op.Function).Value.Text
        );
    }

    [Fact]
    public void Only_arrays_that_are_swapped_share_a_buffer()
    {
        Stages stages = new(
            """
            int n = x.Length; double[] u = x.ToArray(), v = new double[n], w = new double[n];
            for (int t = 0; t < m; t++) { for (int i = 1; i < n; i++) { v[i] = u[i - 1] * u[i]; w[i] += v[i]; } (u, v) = (v, u); }
            return u[7] + w[9];
            """
        );
        Assert.Equal(
            [1, 2],
            stages
                .Find<Resize>(stages["buffers"])
                .Where(resize => resize.Clears)
                .CountBy(resize => resize.Buffer)
                .Select(buffer => buffer.Value)
                .Order()
        );
    }

    [Fact]
    public void Only_a_store_that_adds_to_its_own_element_is_an_accumulation()
    {
        Stages stages = new(
            "var s = new double[11]; for (int i = 0; i < x.Length; i++) { s[picks[i]] += x[i]; s[picks[i + 1]] *= x[i]; } return s[3] * s[7];"
        );
        Assert.Single(stages.Find<Accumulate>(stages["accumulate"], depth: 1));
        Assert.Single(stages.Find<Write>(stages["accumulate"], depth: 1));
    }

    [Fact]
    public void A_buffer_of_data_alone_gets_no_adjoint()
    {
        Stages stages = new(
            "double[] u = new double[m], v = new double[m]; for (int i = 1; i < m; i++) { u[i] = u[i - 1] + a[i]; v[i] = v[i - 1] * u[i] + x[i]; } return v[m - 1];"
        );
        Assert.Contains("vBar", stages.Text("reverse"), StringComparison.Ordinal);
        Assert.DoesNotContain("uBar", stages.Text("reverse"), StringComparison.Ordinal);
    }
}
