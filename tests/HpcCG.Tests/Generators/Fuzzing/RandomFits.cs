namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>
/// Writes fits of integrators, filters and fields, with their residuals kept and added up in many ways. For the oracle,
/// <c>Residuals</c> gives those, and <c>Total</c> gives f from them.
/// </summary>
internal sealed class RandomFits(int seed) : RandomText(seed)
{
    public string Write()
    {
        string model = Pick(Integrator, Filter, Field, Experiments);
        (string loss, string outer) = (
            Loss(),
            Pick("s", "s", "0.5 * s / b[3]", "M.Sqrt(s / Width)", "3 * M.Log(s + 1) + a[0]")
        );
        string total = Pick(
            "Real s = 0; foreach (Real e in r) s += Loss(e);",
            "var q = new Real[r.Count]; for (int i = 0; i < r.Count; i++) q[i] = Loss(r[i]); Real s = 0; for (int i = r.Count - 1; i >= 0; i--) s += b[i] * q[i];",
            "var q = new Real[3]; for (int i = 0; i < r.Count; i++) q[picks[i] % 3] += Loss(r[i]); Real s = q[0] + 2 * q[1] + b[1] * q[2];",
            "Real s = 0, u = 0; for (int i = 0; i < r.Count; i++) { if (flags[i]) s += Loss(r[i]); else u += Loss(r[i]); } s += Weight * u;",
            "Real s = 0; for (int i = 0; i < r.Count; i++) s = 0.9 * s + Loss(r[i]);"
        );
        bool isInline = Dice.Next(3) == 0;
        total = isInline ? "Real s = 0; foreach (Real e in r) s += Loss(e);" : total;
        string value = isInline
            ? $"Real s = 0; {model.Replace("KEEP", "s += Loss")} return {outer};"
            : "return Total(Residuals(x));";
        return $$"""
            public Real Value(ReadOnlySpan<Real> x) { {{Pick("", "", "if (x[0] > 5) return 1e10 + x[0];")}} {{value}} }
            public List<Real> Residuals(ReadOnlySpan<Real> x) { var r = new List<Real>(); {{model.Replace(
                "KEEP",
                "r.Add"
            )}} return r; }
            public Real Total(List<Real> r) { {{total}} return {{outer}}; }
            Real Loss(Real e) { {{loss}} }
            """;
    }

    private string Parameter() => $"x[{Dice.Next(6)}]";

    private string Rate(string y, string z) =>
        Pick(
            $"{Parameter()} * {y} - {Parameter()} * {y} * {z}",
            $"M.Sin({z} * {Parameter()}) - 0.3 * {y}",
            $"{Parameter()} / (2 + {y} * {y}) + a[i] * {z}",
            $"M.Max({y}, {Parameter()}) - M.Exp(-{z} * {z})",
            $"({y} > {z} ? M.Tanh({Parameter()} * {y}) : 0.5 * {z} * {Parameter()})"
        );

    private string Integrator() =>
        $$"""
            Real y = {{Parameter()}}, z = 0.5;
            for (int i = 0; i < 3 * Width; i++)
            {
                for (int k = 0; k < {{Pick("2", "5", "Width")}}; k++) { Real dy = {{Rate(
                "y",
                "z"
            )}}; z += 0.05 * ({{Rate("z", "y")}}); y += 0.05 * dy; }
                {{Pick(
                "KEEP(y - a[i]); KEEP((z - a[i + 9]) / b[i]);",
                "if (flags[i]) KEEP(y * z - a[i]);",
                "KEEP(M.Exp(y) - b[i]);"
            )}}
            }
            """;

    private string Filter() =>
        $$"""
            var past = new Real[30];
            for (int i = {{Pick("2", "7")}}; i < past.Length; i++)
            {
                past[i] = a[i] - {{Parameter()}} * a[i - 1] - 0.4 * {{Parameter()}} * past[i - 1] + 0.3 * {{Parameter()}} * past[i - 2];
                KEEP(past[i]);
            }
            """;

    private string Field() =>
        $$"""
            Real[] u = new Real[4 + Width], next = new Real[4 + Width];
            for (int j = 0; j < u.Length; j++) u[j] = a[j] * {{Pick(Parameter(), "x[j]")}};
            for (int i = 0; i < 9; i++)
            {
                for (int j = 1; j < u.Length - 1; j++) next[j] = u[j] + 0.2 * {{Parameter()}} * (u[j - 1] - 2 * u[j] + u[j + 1]) + 0.1 * ({{Rate(
                "u[j]",
                "u[j - 1]"
            )}});
                (u, next) = (next, u);
                KEEP(u[2] - a[i]);
            }
            """;

    private string Experiments() =>
        $$"""
            for (int run = 0; run < Width; run++)
            {
                Real y = {{Pick("b[run]", "x[run + 3]")}}, z = {{Parameter()}};
                for (int i = 0; i < 4 + picks[run] % 3; i++) { y += 0.1 * ({{Rate(
                "y",
                "z"
            )}}); z *= 0.9; KEEP(y + z - jagged[run][i]); }
            }
            """;

    private string Loss() =>
        Pick(
            "return e * e;",
            "return M.Pow(e / Weight, 2);",
            "return Weight * e * e / 2;",
            "return M.Log(1 + e * e);",
            "return M.Abs(e) < 0.6 ? e * e / 2 : 0.6 * (M.Abs(e) - 0.3);",
            "if (M.Abs(e) > 0.6) return 1.2 * M.Abs(e) - 0.36; return e * e;",
            "return M.Sqrt(1 + e * e) - 1;",
            "return M.Log(M.Cosh(e));",
            "return M.Min(e * e, 0.8);",
            "Real q = e * e; return q / (1 + q);"
        );
}
