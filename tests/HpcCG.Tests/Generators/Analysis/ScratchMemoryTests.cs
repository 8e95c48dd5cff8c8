namespace HpcCG.Tests.Generators.Analysis;

public class ScratchMemoryTests
{
    private const string Woven = """
        var r = new Real[2 * a.Length];
        for (int i = 0; i < a.Length; i++) { r[2 * i] = x[0] * M.Exp(x[1] * a[i]) - b[i]; r[2 * i + 1] = x[2] + x[3] * a[i]; }
        """;

    [Theory]
    [InlineData("foreach (Real e in r) f += e * e;", true)]
    [InlineData("for (int i = 0; i < a.Length; i++) f += r[2 * i] * r[2 * i + 1];", true)]
    [InlineData("for (int j = 2; j < r.Length; j++) f += r[j] * r[j - 1];", true)]
    [InlineData("for (int j = 1; j < r.Length; j++) f += r[j] * r[j];", false)]
    [InlineData("foreach (int j in picks) f += r[j % 400] * r[j % 400];", false)]
    public void Records_have_a_closed_form_where_each_read_is_of_a_known_field(string sum, bool hasClosedForm)
    {
        Twins twins = new(Objective(Woven + sum));
        twins.Check(0, 12);
        Assert.Equal(hasClosedForm, twins.IsVectorised(0));
    }

    [Fact]
    public void An_element_with_a_loop_of_its_own_owes_nothing_to_the_range_of_the_loop_that_reads_it() =>
        new Twins(
            Objective(
                """
                int n = x.Length, m = n + Width;
                Real[] y = new Real[m], z = new Real[Width];
                for (int j = 0; j < n; j++) y[j] = x[0] * a[j];
                for (int i = 0; i < Width; i++) { Real s = 0; for (int j = 0; j < m; j++) s += y[j] * b[i + j]; z[i] = s; }
                for (int k = 0; k < n; k++) f += z[1] * x[k];
                """
            )
        ).Check(0, 12);

    private static string Objective(string body) =>
        $"public Real Value(ReadOnlySpan<Real> x) {{ Real f = 0; {body} return f; }}";
}
