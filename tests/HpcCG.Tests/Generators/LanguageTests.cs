namespace HpcCG.Tests.Generators;

[Trait("Category", "Kernels")]
public class LanguageTests
{
    private const string Grower = "record struct Grower(Real U) { public Real Grow(Real t) => U *= t; } ";

    private static readonly (string Name, bool IsVectorised, string Body, string Members)[] Cases =
    [
        (
            "constant loops that unroll into too long a closed form",
            false,
            "for (int e = 3; e < n; e++) for (int q = 0; q < 8; q++) for (int i = 0; i < 4; i++) for (int j = 0; j < 4; j++) f += M.Sin(x[e - i] * a[16 * q + 4 * i + j] + x[e - j] * b[e + q + 8 * j]) * M.Cos(x[picks[e + 12 * q + 3 * i] % n] * grid[q + 8 * j, i]) / n;",
            ""
        ),
        (
            "a do loop whose test reads what only its body assigns",
            false,
            "Real r = 2, step; do { step = (r * r - 3 - x[0]) / (2 * r); r -= step; } while (step * step > 1e-26); f = r;",
            ""
        ),
        (
            "recursion through the nodes of a tree",
            false,
            "f = root.Total(x);",
            "sealed record Tree(int At, Tree Left, Tree Right) { public Real Total(ReadOnlySpan<Real> x) => Left is null ? x[At] : x[At] * M.Sin(Left.Total(x)) + Right.Total(x); } readonly Tree root = new(0, new(1, new(2, null, null), new(3, null, null)), new(0, null, null));"
        ),
        (
            "two helpers that call each other",
            false,
            "Real sum = 0; f = Even(x, ref sum) + sum;",
            "static Real Even(ReadOnlySpan<Real> x, ref Real sum) => x.Length == 0 ? 1 : x[0] * Odd(x[1..], ref sum); static Real Odd(ReadOnlySpan<Real> x, ref Real sum) { sum += 0.5; return x.Length == 0 ? 2 : M.Cos(x[0]) + Even(x[1..], ref sum); }"
        ),
        (
            "data in three dimensions, whose indices start elsewhere",
            true,
            "for (int i = 0; i < x.Length; i++) f += x[i] * x[i] * cube[1 + i % 2, i % 3, 2 + i % cube.GetLength(2)];",
            "readonly double[,,] cube = Cube(); static double[,,] Cube() { var c = (double[,,])Array.CreateInstance(typeof(double), [2, 3, 4], [1, 0, 2]); for (int k = 0; k < 24; k++) c[1 + k / 12, k / 4 % 3, 2 + k % 4] = k; return c; }"
        ),
        (
            "a logarithm that is taken and then not used",
            false,
            "var r = new Real[x.Length, 2]; for (int i = 0; i < x.Length; i++) r[i, i % 2] = x[0] * M.Log(x[i]); for (int i = 0; i < x.Length; i++) if (x[i] > 0) f += r[i, i % 2];",
            ""
        ),
        (
            "2-D stencil",
            true,
            "int w = 11, h = n / w; for (int r = 0; r < h - 1; r++) for (int c = 0; c < w - 1; c++) f += M.Sqrt(1 + M.Pow(x[r * w + c + 1] - x[r * w + c], 2) + M.Pow(x[(r + 1) * w + c] - x[r * w + c], 2));",
            ""
        ),
        (
            "wide rows",
            true,
            "int w = n / 2; for (int r = 0; r < 2; r++) for (int c = 1; c < w - 1; c++) f += x[r * w + c - 1] * x[r * w + c + 1] * a[c];",
            ""
        ),
        ("periodic", true, "for (int i = 0; i < n; i++) f += x[i] * M.Sin(x[(i + 1) % n] - x[(i + n - 1) % n]);", ""),
        (
            "triples",
            true,
            "for (int i = 0; i + 5 < n; i += 3) f += x[i] * x[i + 4] + M.Pow(x[i + 1] - x[i + 5], 2) * x[i + 2];",
            ""
        ),
        ("long reach", true, "for (int i = 0; i + 20 < n; i++) f += x[i] * x[i + 9] * x[i + 16] * x[i + 20];", ""),
        (
            "sum inside later terms",
            true,
            "Real mean = 0; foreach (Real v in x) mean += v; mean /= n; foreach (Real v in x) f += M.Pow(v - mean, 4); f = M.Sqrt(f);",
            ""
        ),
        (
            "rows",
            true,
            "for (int i = 0; i < a.Length; i++) f += M.Pow(x[0] * M.Exp(-x[1] * b[i]) + x[2] - a[i], 2);",
            ""
        ),
        (
            "rows with a loop over parameters",
            true,
            "for (int i = 0; i < a.Length; i++) { Real y = 0; for (int k = 0; k + 1 < n; k += 2) y += x[k] * M.Exp(x[k + 1] * a[i]); f += M.Pow(y / n - b[i], 2); }",
            ""
        ),
        (
            "dense rows",
            true,
            "for (int i = 0; i < grid.GetLength(0); i++) { Real s = 0; for (int j = 0; j < n; j++) s += grid[i, j] * x[j]; f += M.Log(1 + M.Exp(s)); }",
            ""
        ),
        (
            "jagged rows",
            true,
            "foreach (double[] row in jagged) { Real s = 0; for (int j = 0; j < n; j++) s += row[j] * x[j]; f += s * s; }",
            ""
        ),
        (
            "all pairs",
            true,
            "for (int i = 0; i < n; i++) for (int j = i + 1; j < n; j++) f += 1 / (1 + M.Pow(x[i] - x[j], 2));",
            ""
        ),
        (
            "all other pairs",
            true,
            "for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) { if (i == j) continue; f += M.Exp(x[i] * x[j]); }",
            ""
        ),
        (
            "edges",
            true,
            "foreach (var (from, weight) in edges) f += weight * M.Pow(x[from % n] - x[from / 2 % n], 2);",
            ""
        ),
        (
            "sparse rows",
            true,
            "for (int r = 0; r < 4; r++) { Real s = 0; for (int k = r * 40 + bytes[r]; k < r * 40 + 45; k++) s += a[k] * x[picks[k] % n]; f += s * s; }",
            ""
        ),
        (
            "index from x",
            true,
            "for (int i = 0; i < n; i++) { int k = (int)(20 * (x[i] + 2)); f += (a[k] + x[i]) * x[k % n]; }",
            ""
        ),
        (
            "early return",
            true,
            "for (int i = 0; i < n; i++) { if (x[i] < -2) return double.PositiveInfinity; f -= M.Log(x[i] + 2); }",
            ""
        ),
        (
            "argument checks",
            true,
            "ArgumentOutOfRangeException.ThrowIfLessThan(n, 2); if (a.Length < n) throw new ArgumentException($\"{n}\"); for (int i = 0; i < n; i++) f += a[i] * x[i] * x[i];",
            ""
        ),
        (
            "counting",
            true,
            "int count = 0; for (int i = 0; i < n; i++) if (x[i] > 0) { count++; f += x[i] * x[i]; } f /= count + 1;",
            ""
        ),
        ("second counter", true, "int k = 0; for (int i = 0; i < n / 2; i++) f += x[k++] * M.Sin(x[k++]) + k;", ""),
        ("while", true, "int i = n; while (--i > 0) f += x[i] * x[i - 1];", ""),
        ("range", true, "foreach (int i in Enumerable.Range(1, n - 1)) f += x[i] * x[i - 1];", ""),
        (
            "slices",
            true,
            "ReadOnlySpan<Real> u = x[..(n / 2)], v = x.Slice(n / 2); for (int i = 0; i < u.Length; i++) f += u[i] * v[i] * u[^1];",
            ""
        ),
        (
            "switch",
            true,
            "for (int i = 0; i < n; i++) { switch (i % 3) { case 0: f += x[i] * x[i]; break; case 1 or 5: continue; default: f -= M.Cos(x[i]); break; } f += bytes[i] switch { 0 => x[i], < 2 => x[i] * x[0], _ => 1 }; }",
            ""
        ),
        (
            "lambda",
            true,
            "Func<Real, Real> cube = v => v * v * v * Weight; for (int i = 0; i < n; i++) f += Apply(cube, x[i]) + Apply(M.Sin, x[i]);",
            "static Real Apply(Func<Real, Real> g, Real v) => g(v) + 1;"
        ),
        (
            "structs",
            true,
            "for (int i = 0; i + 3 < n; i += 2) { var p = new P(x[i], x[i + 1]) - new P { U = x[i + 2], V = x[i + 3] }; p.Stretch(2); f += (p with { V = p.V + 1 }).Norm; }",
            "record struct P(Real U, Real V) { public static P operator -(P p, P q) => new(p.U - q.U, p.V - q.V); public void Stretch(double by) => U *= by; public Real Norm => M.Sqrt(U * U + V * V + 1); }"
        ),
        (
            "struct with a constructor",
            true,
            "for (int i = 1; i < n; i++) f += new Q(x[i], x[i - 1]).Product() + new R(x[i]).Twice;",
            "readonly struct Q { readonly Real u, v; public Q(Real u, Real v) { this.u = u; this.v = v; } public Real Product() => u * v; } readonly struct R(Real u) { public Real Twice => 2 * u * u; }"
        ),
        (
            "copies of read-only structs",
            true,
            "Grower p = new(x[0]); f = Read(in p, x[1]) + p.U; ref readonly Grower r = ref p; r.Grow(x[2]); Frozen z = new(p); f += z.Poke(x[3]) * p.U;",
            Grower
                + "static Real Read(in Grower p, Real t) => p.Grow(t) + p.U; readonly struct Frozen(Grower p) { readonly Grower q = p; public Real Poke(Real t) => q.Grow(t) + q.U; }"
        ),
        (
            "copies that properties return",
            true,
            "Holder h = new(new(x[0])); h.Inner.Grow(x[1]); Grower p = h.Inner; f = Later(p.U, ref p) * p.U;",
            Grower + "record struct Holder(Grower Inner); static Real Later(in Real u, ref Grower p) => p.Grow(u) + u;"
        ),
        (
            "copies that delegates hold",
            true,
            "Grower p = new(x[0]); Func<Real, Real> grow = p.Grow; p.Grow(x[1]); f = grow(x[2]) * grow(x[3]) + p.U;",
            Grower
        ),
        (
            "order of evaluation",
            true,
            "Real p = x[0]; int k = 1; p += p = x[k++] * x[k++]; Func<Real> square = () => p *= p; f = p + square() * p + x[k];",
            ""
        ),
        (
            "private state of a helper",
            true,
            "for (int i = 0; i < n; i++) f += model.Predict(x[i], i);",
            "readonly Model model = new(0.3); internal sealed class Model(double bias) { readonly double[] w = Make(3, v => v); public Real Predict(Real v, int i) => M.Tanh(w[i] * v + bias); }"
        ),
        (
            "table of constants",
            true,
            "ReadOnlySpan<double> c = [1, -2, 0.5]; for (int i = 0; i < n; i++) f += c[i % 3] * x[i] * x[i];",
            ""
        ),
        (
            "small scratch",
            true,
            "Span<Real> p = stackalloc Real[2]; for (int i = 1; i < n; i++) { p[0] = x[i]; p[1] = x[i - 1] * p[0]; f += p[1] * p[0]; }",
            ""
        ),
        (
            "Horner",
            true,
            "for (int i = 0; i < a.Length; i++) { Real y = 0; for (int k = 3; k >= 0; k--) y = y * a[i] + x[k]; f += y * y; }",
            ""
        ),
        (
            "calls on data",
            true,
            "for (int i = 0; i < n; i++) f += x[i] * x[i] * Factorial(i % 4) * MathF.Cos(single[i]) * lookup(i) / a.Max();",
            "readonly Func<int, double> lookup = i => i * 0.1; static double Factorial(int k) => k < 2 ? 1 : k * Factorial(k - 1);"
        ),
        (
            "optional data",
            true,
            "for (int i = 0; i < n; i++) f += (missing is null ? 1 : missing[i]) * (missing ?? b)[i] * x[i] * x[i];",
            "readonly double[] missing = null;"
        ),
        (
            "integers wrap",
            true,
            "for (int i = 0; i < n; i++) f += x[i] * x[i] * (i * 100_000_000) * 1e-9 + (i >> 1) * (i & 3) * x[i] + (long)i * i * x[0];",
            ""
        ),
        (
            "inverse and hyperbolic functions",
            true,
            "foreach (Real v in x) f += M.Asin(v / 2) * M.Acos(v / 3) + M.Asinh(v) * M.Acosh(v + 3) + M.Atanh(v / 2) * M.Sinh(v) + M.Cosh(v) * M.Tan(v) + M.Cbrt(v - 2);",
            ""
        ),
        (
            "logarithms and steps",
            true,
            "foreach (Real v in x) f += M.Log2(v + 2) * M.Log10(v + 3) + M.Log(v + 2, v + 4) + M.Floor(3 * v) * v * v + (5 * v) % (v + 1.7) + M.FusedMultiplyAdd(v, v, v) + M.Pow(v + 2, -1.5);",
            ""
        ),
        (
            "an inner sum that only the first row changes",
            true,
            "for (int i = 0; i < n; i++) { Real s = 0; for (int j = 0; j < n; j++) s += M.Sin(i == 0 ? a[j] : x[j]); f += s * s * b[i]; }",
            ""
        ),
        (
            "an inner sum that only the middle row changes",
            true,
            "Real s = 0; foreach (Real v in x) s += v; for (int i = 0; i < n / 4; i++) for (int j = 3; j < n; j++) f += M.Atan2(i == n / 2 ? a[j] : s, 2 + M.Sin(x[j / 2] * x[j - 3]));",
            ""
        ),
        (
            "an outer sum that only an inner loop's interior bares",
            true,
            "foreach (Real v in x) f += v; Real s = -f; for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) f += (j == 0 ? x[i] : s) * M.Sin(x[j] + x[i]);",
            ""
        ),
        (
            "a later return that only an inner loop's interior bares",
            true,
            "for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) if (j >= 1) f += x[i] * M.Sin(x[j]); for (int i = 0; i < n; i++) if (x[i] < -2) return 3;",
            ""
        ),
        (
            "unequal to the limit",
            true,
            "for (int i = 1; i != n; i++) f += x[i] * x[i - 1]; for (int i = n - 1; 1 != i; i--) f += M.Sin(x[i] * x[i - 2]);",
            ""
        ),
        (
            "several limits",
            true,
            "int most = int.MaxValue - bytes[0] / 300; for (int i = 1; i < n && i < most && i < 50; i += 2) f += x[i] * x[i - 1]; for (int i = 0; i <= most && i <= n - 1; i++) f += M.Sin(x[i]); "
                + "for (int i = n - 1; i >= 0 && i >= n - 30; i--) f += M.Exp(x[i]); for (int i = n - 1; i > 2 && i > n / 3; i--) f += a[i] * x[i] * x[i];",
            ""
        ),
        (
            "previous value",
            true,
            "Real p = x[0]; for (int i = 1; i < n; i++) { f += M.Pow(x[i] - p * p, 2); p = x[i]; } f += p * x[0];",
            ""
        ),
        (
            "two previous values, backward",
            true,
            "Real p = 0.5, q = x[1]; for (int i = n - 1; i >= 0; i--) { Real v = M.Sin(x[i]) * a[i]; f += v * p * (q + 1); (q, p) = (p, v); } f += p * q;",
            ""
        ),
        (
            "previous index and a flag",
            true,
            "int last = 0; bool isFirst = true; for (int k = 0; k < 3 * n; k += 3) { int i = picks[k / 3] % n; if (!isFirst) f += M.Pow(x[i] - x[last], 2); (last, isFirst) = (i, false); } f += x[last];",
            ""
        ),
        (
            "previous value of a loop that may not run",
            true,
            "foreach (Real v in x) f += v * v; Real p = f; for (int i = 20; i < n; i++) { f += M.Sin(p * x[i]); p = x[i - 20]; } f += p * p;",
            ""
        ),
        (
            "keywords and generated names",
            true,
            "Real pass = x[0], d = x[1], @in = pass * d; for (int chunk = 0; chunk < n; chunk++) { Real alpha = x[chunk] * @in, gradient = alpha * alpha; f += gradient * gradient; }",
            ""
        ),
        ("prefix sums", true, "Real p = 0; for (int i = 0; i < n; i++) { p += x[i]; f += p * p; }", ""),
        (
            "running product and maximum",
            false,
            "Real p = 1, top = x[0]; foreach (Real v in x) { p *= 1 + v / n; top = M.Max(top, v); } f = p * top;",
            ""
        ),
        (
            "GARCH",
            true,
            "Real h = 1; foreach (double r in a) { h = 0.1 + x[0] * x[0] + 0.2 * x[1] * x[1] * r * r + 0.5 * M.Abs(x[2]) * h; f += M.Log(h) + r * r / h; }",
            ""
        ),
        (
            "integrator",
            false,
            "var y = new Real[n]; var next = new Real[n]; x.CopyTo(y); for (int t = 0; t < 20; t++) { for (int i = 0; i < n; i++) next[i] = y[i] + 0.05 * M.Sin(y[(i + 1) % n]); (y, next) = (next, y); } foreach (Real v in y) f += v * v;",
            ""
        ),
        (
            "iteration to a tolerance",
            false,
            "Real s = 2 + x[0] * x[1], root = 1; int steps = 0; do { root = (root + s / root) / 2; } while (++steps < 30 && M.Abs(root * root - s) >= 0); f = root;",
            ""
        ),
        (
            "rectangular scratch",
            false,
            "var m = new Real[n, 2]; var order = new int[n]; for (int i = 0; i < n; i++) { order[i] = n - 1 - i; m[i, i % 2] = x[i]; } Real[] copy = x.ToArray(); Array.Fill(copy, x[0]); for (int i = 0; i < m.GetLength(0); i++) f += m[order[i], 0] * m[i, 1] * copy[i];",
            ""
        ),
        (
            "a recurrence beside a plain sum",
            true,
            "for (int i = 0; i < n; i++) f += M.Exp(x[i]); Real p = 0; for (int i = 0; i < n; i++) { p += x[i]; f += p * p; } f *= Weight;",
            ""
        ),
        (
            "a plain sum feeding a recurrence",
            false,
            "for (int i = 0; i < n; i++) f += x[i] * x[i]; Real p = f; for (int i = 0; i < n; i++) { p = M.Sin(p) + x[i]; f += p; }",
            ""
        ),
        (
            "a running total that is also a term",
            true,
            "Real p = 0; for (int i = 0; i < n; i++) { p += x[i]; f += p * p; } f += p;",
            ""
        ),
        (
            "a running total that starts an inner recurrence",
            true,
            "Real p = 0; for (int i = 0; i < n; i++) { p += x[i]; Real q = p; for (int j = 0; j < n; j++) q = M.Sin(q); f += q; } f += p;",
            ""
        ),
        (
            "a plain sum that reaches an inner recurrence through a total",
            false,
            "for (int i = 0; i < n; i++) f += x[i] * x[i]; for (int i = 0; i < n; i++) { Real q = f; for (int j = 0; j < n; j++) q = M.Sin(q); f += q; }",
            ""
        ),
        (
            "a plain sum inside a loop of one iteration",
            false,
            "for (int k = 0; k < 1; k++) for (int i = 0; i < n; i++) f += x[i] * x[i]; Real p = 0; for (int i = 0; i < n; i++) p = M.Sin(p) + x[i]; f += p;",
            ""
        ),
        (
            "a plain sum that survives an empty loop",
            true,
            "for (int i = 0; i < n; i++) f += x[i] * x[i]; Real p = f; for (int i = 100; i < n; i++) p = x[i]; f += p;",
            ""
        ),
        (
            "a plain sum kept in scratch for an open-ended loop",
            false,
            "for (int i = 0; i < n; i++) f += x[i] * x[i]; Real[] w = [f, 0]; for (int i = 0; i < n && x[i] > -2; i++) { w[1] = x[i]; f += w[0] * w[1]; }",
            ""
        ),
        (
            "NaN that nothing uses",
            true,
            "Real p = 0; for (int i = 0; i < n; i++) { Real root = M.Sqrt(x[i]); if (x[i] > 0.1) p = p / 2 + root; f += p; }",
            ""
        ),
    ];

    private static readonly Lazy<Twins> Compiled = new(() => new Twins(Texts));
    private static readonly Lazy<Twins> InLoopForm = new(() => Twins.InLoopForm(Texts));

    internal static string[] Texts =>
        [
            .. Cases.Select(c =>
                $"public Real Value(ReadOnlySpan<Real> x) {{ int n = x.Length; Real f = 0; {c.Body} return f; }}\n{c.Members}"
            ),
        ];

    public static TheoryData<string> Names => [.. Cases.Select(c => c.Name)];

    [LongTheory]
    [MemberData(nameof(Names))]
    public void The_loop_form_takes_every_case_too(string name) =>
        InLoopForm.Value.Check(Array.FindIndex(Cases, c => c.Name == name), 4, 23, 40);

    [Theory]
    [MemberData(nameof(Names))]
    public void Derivatives_match_forward_differentiation(string name)
    {
        int k = Array.FindIndex(Cases, c => c.Name == name);
        Compiled.Value.Check(k, 4, 9, 23, 40, 67, Twins.LargestSize);
        Assert.Equal(Cases[k].IsVectorised, Compiled.Value.IsVectorised(k));
    }
}
