namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>
/// Writes a random objective for <see cref="Twins"/> that works on arrays of every shape: in place, by index, swapped,
/// replaced, in steps of time, in rows and by recursion. Any n from 12 to 80 will do.
/// </summary>
internal sealed class RandomArrays(int seed) : RandomText(seed)
{
    private const string Helpers = """
        static Real[] Blend(Real[] p, Real[] q, Real h) { var r = new Real[p.Length]; for (int i = 0; i < r.Length; i++) r[i] = 0.5 * p[i] + 0.4 * M.Sin(h + q[q.Length - 1 - i]); return r; }
        static Real Tree(Real[] p, int from, int to) { if (to - from < 2) return p[from]; int half = (from + to) / 2; Real left = Tree(p, from, half); return M.Sin(left + 0.7 * Tree(p, half, to)) * p[half]; }
        static void Fold(Real[] p, int from, int length, int depth) { if (length < 3) return; for (int k = 0; k < 2; k++) { Fold(p, from + k * (length / 2), length / 2, depth + 1); p[from + k] += 0.2 * M.Cos(p[from + length - 1]) / depth; } }
        static Real[] Halve(Real[] p, int times) { if (times == 0) return p; Real[] r = Halve(p, times - 1), s = new Real[r.Length]; for (int i = 0; i < s.Length; i++) s[i] = r[i] * M.Cos(p[i / 2]); return s; }
        int Search(double t) { int low = 0, high = 11; while (high - low > 1) { int middle = (low + high) / 2; if (a[middle] > t) high = middle; else low = middle; } return low; }
        """;

    /// <summary>A table of n rows and m columns, as each kind of array spells it.</summary>
    private static readonly (string Creation, string Element)[] Tables =
    [
        ("var g = new Real[n, m];", "g[ROW, COLUMN]"),
        ("var g = new Real[n * m];", "g[(COLUMN) * n + ROW]"),
        ("var g = new Real[2, m, n];", "g[1, COLUMN, ROW]"),
        ("var g = new Real[n, 2, m, 1];", "g[ROW, (COLUMN) % 2, COLUMN, 0]"),
        ("var g = new Real[n][]; for (int i = 0; i < n; i++) g[i] = new Real[m];", "g[ROW][COLUMN]"),
        (
            "var g = new Real[m][][]; for (int j = 0; j < m; j++) { g[j] = new Real[2][]; g[j][0] = new Real[n]; g[j][1] = new Real[n + j]; }",
            "g[COLUMN][(ROW) % 2][ROW]"
        ),
        ("var g = new Real[m][,]; for (int j = 0; j < m; j++) g[j] = new Real[n, 2];", "g[COLUMN][ROW, 1]"),
        (
            "var g = new (Real A, Real B)[n][]; for (int i = 0; i < n; i++) g[i] = new (Real, Real)[m];",
            "g[ROW][COLUMN].B"
        ),
    ];

    private string element;

    private string Vector => Pick("u", "v", "w");

    private string Scalar => Pick("h", "x[3]", "0.3", "s[1]", "a[5]");

    public string Write()
    {
        (string creation, element) = Tables[Dice.Next(Tables.Length)];
        Line(Helpers);
        Line("public Real Value(ReadOnlySpan<Real> x)\n{");
        Line($"int n = x.Length, m = {Pick("Width", "Width + 5", "2", "n / 4")};");
        Line(
            "Real f = 0, h = x[1]; Real[] u = x.ToArray(), v = new Real[n], w = new Real[n], s = [x[0], x[5], 0.4], t = [0.1, x[7], x[2]], z = new Real[m];"
        );
        Line("for (int i = 0; i < n; i++) { v[i] = M.Sin(x[i] + a[i]); w[i] = x[n - 1 - i] * a[i + 1]; }");
        Line(
            $"{creation} for (int i = 0; i < n; i++) for (int j = 0; j < m; j++) {At("i", "j")} = x[i] * grid[i, j] + 0.1 * x[j];"
        );
        Repeat(1, 3, () => Step(depth: 0));
        Line(
            $"for (int i = 0; i < n; i++) f += ({Pick("u[i] * v[i] + w[i]", "M.Sin(u[i] + v[i] * w[i])")} + {At("i", "m - 1")} * a[i]) / n;"
        );
        Line($"return {Pick("f + h", "M.Sin(f) * h", "2 * f - h / 3")} + s[0] * t[2];\n}}");
        return Text;
    }

    private string At(string row, string column) =>
        element.Replace("ROW", row, StringComparison.Ordinal).Replace("COLUMN", column, StringComparison.Ordinal);

    private void Step(int depth)
    {
        if (depth < 2 && Chance(0.35))
        {
            string k = Fresh("k");
            Line(
                Pick(
                    $"for (int {k} = 0; {k} < Width; {k}++)",
                    $"for (int {k} = Width; {k} > 0; {k} -= 2)",
                    $"for (int {k} = 0; {k} < 3 && h < 0.83; {k}++)",
                    $"for (int {k} = 0; {k} < 2; {k}++)",
                    "if (h > 0.0137)",
                    "if (n % 3 > 0)"
                )
            );
            Line("{");
            Repeat(1, 3, () => Step(depth + 1));
            Line("}");
            return;
        }

        Line(Pick(Sweep, Sweep, Stencil, InPlace, Rows, Rows, Matrix, Search, Whole, Whole));
    }

    private string Range() =>
        Pick(
            "for (int i = 0; i < n; i++)",
            "for (int i = n - 1; i >= 0; i--)",
            "for (int i = 1; i < n; i += 2)",
            "for (int i = 0; i < n - 3; i++)"
        );

    private string Read() =>
        $"{Pick("u", "v", "w", "x")}[{Pick("i", "i", "i", "n - 1 - i", "picks[i] % n", "i / 2", "4")}]";

    private string Term() =>
        Pick(
            $"M.Sin({Read()} * {Scalar})",
            $"0.5 * {Read()} * M.Cos({Read()})",
            $"0.4 * ({Read()} + {Read()})",
            $"({Read()} > 0.1123 ? M.Sin({Read()}) : {Scalar} / 2)",
            $"M.Tanh({Read()}) * M.Exp(a[i]) / 3",
            $"M.Sin(x[Search(b[i] - 1.5)] + {Read()})"
        );

    private string Sweep() =>
        $"{Range()} {Pick("", "", $"if ({Read()} > 0.0713) ", "if (flags[i]) ")}{Vector}[{Pick("i", "i", "n - 1 - i", "picks[i] % n")}] {Pick("=", "=", "+= 0.1 *", "*=")} {Term()};";

    private string Stencil()
    {
        string p = Pick("u", "v", "w", "x");
        string term = Pick(
            $"(i > 0 ? {p}[i - 1] : 0.1) * M.Sin(i < n - 2 ? {p}[i + 2] : h)",
            $"M.Sin({p}[(i + 1) % n] - {p}[(i + n - 1) % n] * {p}[i])",
            $"{p}[M.Max(i - 2, 0)] * M.Cos({p}[M.Min(i + 1, n - 1)])",
            $"(i >= m ? M.Sin({p}[i - m]) : 0.2) * {p}[i]"
        );
        return $"{Range()} {Vector}[i] = {term};";
    }

    private string InPlace()
    {
        string p = Vector;
        return Pick(
            $"for (int i = 0; i < n; i++) {{ Real r = {p}[i]; for (int j = 0; j < i; j++) r -= {p}[j] * {Vector}[i - j] / n; {p}[i] = M.Sin(r); }}",
            $"for (int i = n - 1; i >= 0; i--) for (int j = i + 1; j < n; j++) {p}[i] -= M.Sin({p}[j]) * x[j] / n;",
            $"for (int i = 0; i < n; i++) for (int j = i + 1; j < n; j++) {{ Real e = M.Sin({Vector}[i] - x[j]) / n; {p}[i] += e; {p}[j] -= e; }}",
            $"for (int i = 1; i < n; i++) for (int j = 1; j < m; j++) {At("i", "j")} = M.Sin({At("i - 1", Pick("j", "j - 1"))} + {At("i", Pick("j", "j - 1"))} * h);"
        );
    }

    private string Rows()
    {
        string fill =
            $"for (int j = 0; j < {Pick("m", "m", "m - 1")}; j++) z[j] = {Pick(At("i", "j"), "x[j]", "jagged[i][j]")} * {Read()} + 0.01 * j;";
        string use = Pick(
            "for (int j = 0; j < m; j++) r += M.Exp(z[j]) / m;",
            "for (int j = 0; j < m; j++) r = M.Max(r, z[j] + a[j]);",
            "for (int j = 0; j < m; j++) if (z[j] * b[j] < r) r = z[j] * b[j];",
            "for (int j = 1; j < m; j++) { z[j] += M.Sin(z[j - 1]); r += z[j] * z[j] / m; }",
            "r += z[picks[i] % m];",
            "Real[] c; if (z[0] > 0.0171) { c = new Real[m]; c[1] = z[0]; } else { c = new Real[m]; c[0] = z[1]; } for (int j = 0; j < m; j++) r += M.Sin(c[j] + j) / m;",
            "if (z[0] > 0.0311) for (int j = 0; j < m; j++) r += M.Sin(z[j] * x[j]) / m;",
            "foreach (double c in jagged[i]) r += c * z[0] / 200;",
            "Real e; do { e = (r - 0.3 * M.Sin(r) - z[0]) / (1 - 0.3 * M.Cos(r)); r -= e; } while (e * e > 1e-26);"
        );
        return $"{Range()} {{ {fill} Real r = 0.0217; {use} {Pick("f += r / n;", "f -= M.Sin(r) * h / n;", $"{Vector}[i] = M.Sin(r);", "h += M.Sin(r) / n;")} }}";
    }

    private string Matrix()
    {
        (string rows, string columns) = ("for (int i = 0; i < n; i++)", "for (int j = 0; j < m; j++)");
        string step = Pick(
            $"{Vector}[i] += {At("i", "j")} * M.Sin({Vector}[j]) / m;",
            $"{Vector}[j] += {At("i", "j")} * x[i] / n;",
            $"{At("i", "j")} = M.Sin({At("i", "j")} + {Vector}[i] * {Vector}[j]);",
            $"f += {At("i", "j")} * {At("n - 1 - i", "j")} / n / m;"
        );
        return Chance(0.5) ? $"{rows} {columns} {step}" : $"{columns} {rows} {step}";
    }

    private string Search() =>
        $"{{ Real best = {Pick("0.0119", "h / 7")}; {Range()} {{ Real c = {Read()} + a[i]; {Pick("if (c > best) best = c;", "best = M.Min(c, best);", "best = c >= best ? best : c;")} }} h = M.Sin(best); }}";

    private string Whole() =>
        Pick(
            "(u, v) = (v, u);",
            "(u, v, w) = (v, w, u);",
            "(s, t) = (t, s);",
            "w = u;",
            $"for (int i = 0; i < n / 2; i++) {{ Real p = {Vector}[2 * i], q = x[2 * i + 1] * x[2 * i]; v[2 * i + 1] = M.Sin(p); v[2 * i] = q; }}",
            $"for (int i = 0; i < n / 3; i++) for (int k = 0; k < 3; k++) w[3 * i + k] += M.Sin({Vector}[3 * i + 2 - k] * s[k]) / 3;",
            $"{Vector} = Blend({Vector}, {Vector}, {Scalar});",
            $"{Pick("s", "t")} = Blend(s, t, {Scalar});",
            "for (int i = 0; i < 3; i++) for (int j = 0; j <= i; j++) s[i] = M.Sin(s[i] + t[j] * s[j]);",
            $"Array.Copy({Vector}, 1, {Vector}, 0, n - 2);",
            $"h = Tree({Vector}, 0, n);",
            $"Fold({Vector}, 0, n, 1);",
            $"{Vector} = Halve({Vector}, Width);",
            "{ ReadOnlySpan<Real> c = x; for (int k = 0; k < 2; k++) { var e = new Real[n]; for (int i = 0; i < n; i++) e[i] = M.Sin(c[i] + c[0]); c = e; } h = c[2]; }"
        );
}
