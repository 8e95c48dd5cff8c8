using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Generators;

/// <summary>The ways in which .NET developers write objectives, each checked against its own Value.</summary>
[Trait("Category", "Kernels")]
public class IdiomTests
{
    private const string Shared = """
        using System.Numerics;
        using System.Numerics.Tensors;
        using MathNet.Numerics;
        using MathNet.Numerics.Distributions;
        using MathNet.Numerics.LinearAlgebra;
        using MathNet.Numerics.LinearAlgebra.Double;
        using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

        class Data
        {
            protected readonly double[] t = [.. Enumerable.Range(0, 37).Select(i => 0.1 * i + 0.05)];
            protected readonly double[] y = [.. Enumerable.Range(0, 37).Select(i => Math.Sin(i))];
            protected readonly double[] w = [0.5, -1, 2, 0.25, 1.5, -0.75];
            protected readonly List<Row> rows = [.. Enumerable.Range(0, 21).Select(i => new Row(0.2 * i + 0.1, i % 3 == 0, i % 4 == 0 ? null : i))];
            protected readonly Dictionary<(int, int), double> weights = new() { [(0, 1)] = 2, [(2, 5)] = 0.5, [(1, 3)] = 3 };
            protected readonly Matrix<double> a = Matrix<double>.Build.Dense(9, 6, (i, j) => Math.Cos(i + 2 * j));
            protected readonly Vector b = Vector.Build.Dense(9, i => 0.3 * i);
            protected readonly Vector3[] targets = [new(1, 2, 3), new(-1, 0.5f, 2), new(0, 1, 0)];
        }

        interface IFamily { double Loss(double[] eta, int outcome); }
        struct Categories : IFamily { public double Loss(double[] eta, int outcome) { double top = eta.Max(); return top + Math.Log(eta.Sum(s => Math.Exp(s - top))) - eta[outcome]; } }
        class Squares : IFamily { public double Loss(double[] eta, int outcome) => eta[outcome] * eta[outcome]; }
        record Row(double Time, bool Died, double? Dose);
        record Smile(double Level, double Skew, double Bend) { public double At(double k) => Level + Skew * k + Bend * Math.Sqrt(k * k + 1); }
        class Point(double x, double y)
        {
            public double X { get; } = x;
            public double Y { get; } = y;
            public double Length => Math.Sqrt(X * X + Y * Y);
            public static Point operator +(Point p, Point q) => new(p.X + q.X, p.Y + q.Y);
            public static Point operator *(double s, Point p) => new(s * p.X, s * p.Y);
        }
        class Tally { public double Total; public int Count { get; private set; } public void Add(double v) { Total += v * v; Count++; } }
        abstract class Curve(double scale) { protected abstract double Shape(double v); public double At(double v) => scale * Shape(v); }
        class Wave(double scale, double rate) : Curve(scale) { protected override double Shape(double v) => Math.Sin(rate * v); }
        class Model(double[] t, double[] y)
        {
            private double rate;
            public double Size { get; set; }
            public double Rate { get => rate; set => rate = value; }
            public double Error() { double e = 0; for (int i = 0; i < t.Length; i++) e += Math.Pow(Size * Math.Exp(-rate * t[i]) - y[i], 2); return e; }
        }
        static class Combinatorics { public static double Weight(int k) => Factorial(k); private static double Factorial(int k) => k < 2 ? 1 : k * Factorial(k - 1); }
        """;

    private static readonly Dictionary<string, (string Members, string Body, bool IsVectorised)> Idioms = new()
    {
        ["zip"] = ("", "return t.Zip(y, (u, v) => Math.Pow(x[0] * u - v, 2)).Sum();", true),
        ["select with an index"] = (
            "",
            "return t.Select((u, i) => { double r = x[0] + x[1] * u - y[i]; return r * r; }).Sum();",
            true
        ),
        ["sums of x"] = ("", "return x.Sum() * x.Average() + x.Sum(v => v * v) + x.ToList().Count;", true),
        ["extremes"] = ("", "return x.Max() * x.Min(v => v * v) + t.Max(u => Math.Abs(x[0] * u - 1));", false),
        ["where"] = (
            "",
            "return rows.Where(r => r.Died).Sum(r => Math.Exp(x[0] * r.Time)) + x.Where(v => v > 0.5).Select(v => v * v).Sum();",
            true
        ),
        ["skip and take"] = (
            "",
            "return x.Skip(1).Zip(x, (p, q) => (p - q) * (p - q)).Sum() + x.Take(2).Sum(Math.Exp) + x.TakeLast(2).First() * x.Reverse().Last();",
            true
        ),
        ["aggregate"] = (
            "",
            "return x.Aggregate((p, q) => p * q) + x.Aggregate(1.0, (p, q) => 0.5 * p + q * q, p => p * p);",
            false
        ),
        ["range"] = ("", "return Enumerable.Range(1, x.Length - 1).Average(i => x[i] * x[i - 1]);", true),
        ["query syntax"] = (
            "",
            "return (from r in rows let m = x[0] * r.Time where m > 0.3 select new { m, r.Time } into q select q.m * q.m / q.Time).Sum();",
            true
        ),
        ["select many"] = (
            "",
            "return (from u in t from v in x select Math.Sin(u * v)).Sum() + x.Concat(w).Append(x[0]).Sum(v => v * v);",
            true
        ),
        ["stored query"] = (
            "",
            "var r = t.Zip(y).Select(p => x[0] * p.First - p.Second).ToArray(); double m = r.Average(); return r.Sum(v => (v - m) * (v - m));",
            true
        ),
        ["filtered list"] = (
            "",
            "var big = x.Where(v => v > 0.4).ToList(); double f = 0; for (int i = 0; i < big.Count; i++) f += (i + 1) * big[i] * big[i]; return f + big.Count;",
            false
        ),
        ["foreach over a query"] = (
            "",
            "double f = 0; foreach (var r in rows.Where(r => !r.Died)) { if (r.Time < 0.5) continue; f += Math.Cos(x[1] * r.Time); } return f;",
            true
        ),
        ["returned query"] = (
            "IEnumerable<double> Residuals(double[] p) => t.Select(u => p[0] * u - p[1]);",
            "return Residuals(x).Sum(r => r * r);",
            true
        ),
        ["calls on data"] = (
            "",
            "return x[0] * t.Sum(v => v * v) + x[1] * t.Count(v => v > 1) + x[2] * weights[(0, 1)] + (y.All(v => v < 2) && y.Any() ? x[3] : 0);",
            true
        ),
        ["sorted data"] = (
            "",
            "double f = 0; int n = 3; foreach (double v in y.OrderBy(v => -v).Take(n)) f += v * x[0] * x[1]; return f + x[2] * rows.GroupBy(r => r.Died).Max(g => g.Count());",
            false
        ),
        ["dictionary"] = (
            "",
            "double f = 0; foreach (var ((i, j), k) in weights) f += k * Math.Pow(x[i] - x[j], 2); return weights.TryGetValue((2, 5), out double v) ? f + v * x[0] : f;",
            true
        ),
        ["any sequence"] = (
            "IEnumerable<double> Knots() { yield return 1; yield return 2.5; }",
            "double f = 0; foreach (double k in Knots()) f += Math.Sin(k * x[0]); return f;",
            true
        ),
        ["nullable data"] = (
            "double? lowest = 0.01;",
            "double f = x[0] <= lowest ? 9 : 0; foreach (Row r in rows) if (r.Dose is double dose) f += Math.Exp(-dose * x[1]); return f;",
            true
        ),
        ["record"] = (
            "",
            "var s = new Smile(x[0], x[1], x[2]); var flat = s with { Skew = 0 }; return t.Sum(k => Math.Pow(s.At(k), 2) + flat.At(k));",
            true
        ),
        ["class with operators"] = (
            "Point origin = new(1, 2);",
            "Point p = origin; for (int i = 0; i < x.Length; i++) p = p + w[i] * new Point(Math.Cos(x[i]), x[i]); return p.Length;",
            true
        ),
        ["changing object"] = (
            "",
            "Tally one = new() { Total = 1 }; Tally same = one; foreach (double v in x) same.Add(v); return one.Total / one.Count;",
            true
        ),
        ["virtual call"] = (
            "",
            "Curve c = new Wave(x[0], x[1]); return t.Sum(u => c.At(u)) + new Wave(2, x[2]).At(1);",
            true
        ),
        ["list"] = (
            "",
            "var r = new List<double>(); for (int i = 0; i < t.Length; i++) r.Add(x[0] * t[i] - y[i]); return r.Sum(v => v * v);",
            true
        ),
        ["list of structs"] = (
            "",
            "List<(double A, double B)> p = [(0, 0)]; foreach (double v in x) p.Add((p[^1].A + Math.Cos(v), p[^1].B + Math.Sin(v))); return p.Sum(q => q.A * q.B);",
            false
        ),
        ["array of objects"] = (
            "",
            "var p = new Point[x.Length / 2]; for (int i = 0; i < p.Length; i++) p[i] = new Point(x[2 * i], x[2 * i + 1]); return p.Sum(q => q.Length);",
            true
        ),
        ["rectangular array"] = (
            "",
            "double c = Math.Cos(x[0]), s = Math.Sin(x[0]); var m = new double[,] { { c, -s }, { s, c } }; return m[0, 1] * x[1] + m[1, 1] * x[2];",
            true
        ),
        ["jagged array"] = (
            "",
            "var m = new double[x.Length][]; for (int i = 0; i < m.Length; i++) { m[i] = new double[i + 1]; for (int j = 0; j <= i; j++) m[i][j] = x[i] * x[j] + (j < i ? m[i - 1][j] : 0); } return m.Sum(r => r.Sum(v => v * v));",
            false
        ),
        ["model's fields"] = (
            "Model model; int calls; public F() { model = new(t, y); }",
            "calls++; model.Size = x[0]; model.Rate = x[1]; return model.Error();",
            true
        ),
        ["array in a field"] = (
            "double[] work = new double[37]; double best = 1e9;",
            "for (int i = 0; i < t.Length; i++) work[i] = x[0] * t[i] - y[i]; double f = work.Sum(v => v * v); if (f < best) { best = f; Console.Write(f.ToString(\"#;#;#\").Remove(0)); } return f;",
            true
        ),
        ["copy of data"] = (
            "",
            "var s = w.ToArray(); s[0] = 5; return x == null ? 0 : s.Zip(x, (p, q) => p * q * q).Sum();",
            true
        ),
        ["private recursion"] = ("", "return Combinatorics.Weight(4) * x[0] * x[1];", true),
        ["static function"] = (
            "static readonly Func<double, double> Loss = r => Math.Log(1 + r * r);",
            "return x.Sum(v => Loss(v));",
            true
        ),
        ["declared derivative"] = (
            "[DerivativeOf(typeof(SpecialFunctions), nameof(SpecialFunctions.BesselI0))] static double Slope(double v) => SpecialFunctions.BesselI1(v);",
            "return t.Sum(u => SpecialFunctions.BesselI0(x[0] * u));",
            true
        ),
        ["special functions"] = (
            "",
            "return t.Sum(u => Special.LogBeta(x[0] + u, x[1]) + Special.Digamma(u * x[2]) + Special.Erf(x[3] - u) * Special.Erfc(u * x[0]) + Special.NormalCdf(u - x[4]) * Special.LogNormalCdf(x[5] - u) + Special.Softplus(x[0] * u) * Special.Logistic(x[1] - u) + Special.LogSumExp(u, x[2]) + Special.NormalPdf(x[3] * u));",
            true
        ),
        ["interface over arrays"] = (
            "IFamily family = new Categories();",
            "double[] eta = [x[0], x[1] * x[2], 0]; return family.Loss(eta, 1);",
            false
        ),
        ["early returns and out"] = (
            "double Likelihood(double a, double b, out double next) { next = double.NaN; if (a + b > 5) return double.MaxValue; double v = 1, f = 0; foreach (double r in y) { if (!(v > 0) || !double.IsFinite(v)) return double.MaxValue; f += Math.Log(v) + r * r / v; v = 0.1 + a * r * r + b * v; } next = v; return f; }",
            "return Likelihood(x[0], x[1], out _);",
            false
        ),
        ["ranges and out arrays"] = (
            "void Spread(double[] p, out double[] v) { v = new double[y.Length]; for (int i = 0; i < v.Length; i++) v[i] = p[0] + p[1] * y[i] * y[i]; }",
            "Spread(x[2..4], out var v); return v.Select((s, i) => Math.Log(s) + Math.Pow(y[i] - x[0], 2) / s).Sum();",
            true
        ),
        ["switch that throws"] = (
            "static double Loss(double z, int outcome) => outcome switch { 1 => Special.Softplus(-z), 0 => Special.Softplus(z), _ => throw new ArgumentOutOfRangeException(nameof(outcome)) };",
            "return t.Select((u, i) => Loss(x[0] + x[1] * u, i % 2)).Sum();",
            true
        ),
        ["clamped cross-entropy"] = (
            "System.Collections.Immutable.ImmutableArray<double> target = [1, 0, 1, 1];",
            "int n = Math.Min(x.Length, target.Length); if (n == 0) return 0; double f = 0; for (int i = 0; i < n; i++) { double p = Math.Clamp(x[i], 1e-7, 1 - 1e-7); f -= target[i] * Math.Log(p) + (1 - target[i]) * Math.Log(1 - p) - Math.Abs(p - target[i]); } return f / n;",
            true
        ),
        ["spread and normalised"] = (
            "static double[] Shares(double[] p, bool isStrict) { var c = p.Select(v => isStrict ? Math.Clamp(v, 0, 1) : v).ToArray(); double total = c.Sum(); return [.. c.Select(v => v / total)]; }",
            "return -Shares([.. x], isStrict: true).Zip(w, (p, q) => p * q).Sum();",
            true
        ),
        ["deserialised network"] = (
            "class Net { double[] first, second; public static Net From(double[] p) => new() { first = p.Take(3).ToArray(), second = p.Skip(3).ToArray() }; public double At(double u) => first.Zip(second, (p, q) => q * Math.Tanh(p * u)).Sum(); }",
            "Net net = Net.From(x); return t.Zip(y, (u, v) => Math.Pow(net.At(u) - v, 2)).Average();",
            true
        ),
        ["Math.NET sigmoid"] = (
            "",
            "Vector p = DenseVector.OfArray(x); return Distance.MSE(1 / ((a * p).Multiply(-1).PointwiseExp() + 1), b);",
            true
        ),
        ["Math.NET in fields"] = (
            "Matrix<double> theta;",
            "theta = new DenseMatrix(2, 3, x); var z = DenseMatrix.OfMatrix(theta); z.MapIndexedInplace((i, j, v) => i == j ? Math.Log(v) : v * v); return z.RowSums().Sum();",
            false
        ),
        ["returned lambda"] = (
            "static Func<double, double> By(double c) { double k = 2 * c; return v => k * v; }",
            "var first = By(x[0]); var second = By(x[1]); return first(x[2]) * second(x[3]);",
            true
        ),
        ["log-sum-exp"] = ("", "return Special.LogSumExp(x);", false),
        ["complex"] = (
            "",
            "double f = 0; foreach (double u in t) { Complex z = x[0] + x[1] / (1 + Complex.Pow(new Complex(0, u * x[2]), x[3])) + Complex.Sqrt(Complex.ImaginaryOne * u * x[4]) * Complex.Tanh(new(x[5], -u)); f += (z - Complex.Exp(z) / z).Magnitude + Complex.Log(z).Imaginary + (Complex.Sin(z) * Complex.Cos(-z) - Complex.Sinh(z) / Complex.Cosh(z)).Real; } return f;",
            true
        ),
        ["tensors"] = (
            "",
            "double[] r = new double[6]; TensorPrimitives.Subtract<double>(x, w, r); TensorPrimitives.Tanh<double>(r, r); TensorPrimitives.MultiplyAdd<double>(r, 2, x, r); return TensorPrimitives.Dot<double>(r, w) + TensorPrimitives.Norm<double>(x) * TensorPrimitives.CosineSimilarity<double>(x, w) + TensorPrimitives.Distance<double>(x, w);",
            true
        ),
        ["Math.NET vectors"] = (
            "",
            "Vector v = Vector.Build.Dense(x); Vector r = a * v - b; return r.DotProduct(r) + 2 * v.L2Norm() + v.PointwisePower(3).Sum() + v.Map(Math.Cos).Sum() + a.TransposeThisAndMultiply(r)[1] * a[2, 3] * b[1];",
            true
        ),
        ["Math.NET matrices"] = (
            "",
            "var m = Matrix<double>.Build.Dense(2, 3, x); var p = m * m.Transpose() + Matrix<double>.Build.DenseIdentity(2); return p.Trace() * p.FrobeniusNorm() + (new DenseVector(x) / 2).SubVector(1, 3) * m.Row(1);",
            false
        ),
        ["Math.NET statistics"] = (
            "",
            "return y.Sum(v => Normal.PDFLn(x[0], x[1], v) + Normal.PDF(x[2], x[3], v) * Normal.CDF(0, x[4], v)) + SpecialFunctions.GammaLn(x[5]) + SpecialFunctions.Gamma(x[0] - 2.05) + SpecialFunctions.Erf(x[1]);",
            true
        ),
        ["float"] = ("", "float f = 0; foreach (double v in x) f += MathF.Sin((float)v) * 0.5f; return f * f;", true),
        ["float vectors"] = (
            "",
            "var q = Quaternion.Normalize(new((float)x[0], (float)x[1], (float)x[2], 1)) * Quaternion.CreateFromYawPitchRoll((float)x[3], (float)x[4], 0.2f); var p = new List<Vector3>(); foreach (Vector3 v in targets) p.Add(Vector3.Cross(Vector3.Transform(v, q), Vector3.UnitZ + v) * (float)x[5]); return p.Sum(v => Vector3.DistanceSquared(v, targets[0])) + (new Vector2((float)x[0], 2) / 3).Length();",
            false
        ),
        ["float matrices"] = (
            "",
            "var m = Matrix4x4.CreateRotationX((float)x[0]) * Matrix4x4.CreateRotationY((float)x[1]) * Matrix4x4.CreateTranslation((float)x[2], 1, 2) * Matrix4x4.CreateRotationZ((float)x[3]) * Matrix4x4.CreateFromAxisAngle(Vector3.Normalize(targets[1]), (float)x[4]); return targets.Sum(v => Vector3.Dot(Vector3.Transform(v, m), v)) + m.Translation.Y;",
            true
        ),
    };

    private static readonly Lazy<Generated> Compiled = new(() =>
        Compiler.Generate(
            Shared
                + string.Concat(
                    Idioms.Values.Select((idiom, k) => $"\nnamespace N{k} {{ {Declare(idiom.Members, idiom.Body)} }}")
                )
        )
    );

    private static readonly Lazy<System.Reflection.Assembly> Loaded = new(() => Compiled.Value.Load());

    public static TheoryData<string> Names => [.. Idioms.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_idiom_compiles_as_it_is_and_agrees_with_its_own_value(string name)
    {
        int index = Idioms.Keys.ToList().IndexOf(name);
        var objective = (IObjective)Activator.CreateInstance(Loaded.Value.GetType($"N{index}.F"));
        int line = Shared.Count(c => c == '\n') + 1 + index;
        Diagnostic[] said =
        [
            .. Compiled.Value.Diagnostics.Where(d => d.Location.GetLineSpan().StartLinePosition.Line == line),
        ];

        Idiom.Check(objective, isSingle: name.StartsWith("float", StringComparison.Ordinal));
        Assert.DoesNotContain(
            said,
            diagnostic => diagnostic.Severity == DiagnosticSeverity.Warning || Idioms[name].IsVectorised
        );
    }

    [Theory]
    [InlineData(
        "Func<double, double, double, double> model = (u, p, q) => p * Math.Exp(-q * u);",
        "return t.Sum(u => Math.Pow(model(u, x[0], x[1]) - 1, 2));"
    )]
    [InlineData(
        "public virtual double Shape(double v) => Math.Sqrt(v);",
        "return Shape(1e-9 * x[0]) * 1e4 + Shape(2);"
    )]
    [InlineData("", "return SpecialFunctions.GammaLowerRegularized(x[0], x[1] + 1) + Combinatorics.Weight(2);")]
    [InlineData("static double Power(double v, int k) => k == 0 ? 1 : v * Power(v, k - 1);", "return Power(x[0], 3);")]
    public void A_call_that_cannot_be_read_is_differentiated_numerically_with_one_warning(string members, string body)
    {
        Generated generated = Compiler.Generate(Shared + Declare(members, body));

        Assert.Equal(
            "HPCCG010",
            Assert.Single(generated.Diagnostics, d => d.Severity >= DiagnosticSeverity.Warning).Id
        );
        Idiom.Check((IObjective)Activator.CreateInstance(generated.Load().GetType("F")));
    }

    [Theory]
    [InlineData("double last;", "double f = x[0] - last; last = x[0]; return f;", "'last' may be read before")]
    [InlineData("double scale;", "if (x[1] > 0) scale = x[0]; return scale;", "'scale' may be read before")]
    [InlineData(
        "double rate; Func<double, double> model;",
        "rate = x[0]; return model(2);",
        "'model(2)' cannot be inlined"
    )]
    [InlineData("Tally[] all;", "all[0].Total = x[0]; return all[1].Total;", "outlives the call")]
    [InlineData("", "x[0] = 1; return x[1];", "changes the variables")]
    public void A_value_that_could_depend_on_earlier_calls_is_refused_with_a_way_out(
        string members,
        string body,
        string cause
    )
    {
        Diagnostic refusal = Assert.Single(Compiler.Generate(Shared + Declare(members, body)).Diagnostics);

        Assert.Equal("HPCCG004", refusal.Id);
        Assert.Contains(cause, refusal.GetMessage(null));
        Assert.Contains("new FiniteDifferences(x => objective.Value(x.ToArray()))", refusal.GetMessage(null));
    }

    [Fact]
    public void All_faults_are_reported_in_one_build()
    {
        const string Body =
            "double f = Random.Shared.NextDouble(); lock (this) { f += x[0]; } var sorted = x.Order(); f += sorted.First(); return (double)(decimal)x[1];";

        string said = string.Join("\n", Compiler.Generate(Shared + Declare("", Body)).Diagnostics);

        Assert.True(said.Split('\n').Length == 4, said);
        Assert.All(["Random.Shared", "'lock", "x.Order()", "(decimal)x[1]"], fault => Assert.Contains(fault, said));
    }

    [Fact]
    public void An_object_that_is_written_under_one_name_and_read_under_another_is_refused()
    {
        Generated generated = Compiler.Generate(
            Shared
                + Declare(
                    "Tally one = new(), other; public F() { other = one; }",
                    "one.Total = x[0]; return other.Total;"
                )
        );
        var objective = (IObjective)Activator.CreateInstance(generated.Load().GetType("F"));

        Assert.Contains("two names", Assert.Throws<NotSupportedException>(() => objective.GradientAt([1])).Message);
    }

    private static string Declare(string members, string body) =>
        $"[Objective] partial class F : Data {{ {members} public double Value(double[] x) {{ {body} }} }}";
}
