namespace HpcCG.Tests.Generators;

/// <summary>Queries, lists, floats and library types whose meaning is easy to lose, each against its own Value.</summary>
[Trait("Category", "Kernels")]
public class LibraryMeaningTests
{
    internal const string Shared = """
        struct P(double a, double b)
        {
            public double A = a, B = b;
            public void Normalize() { double size = Math.Sqrt(A * A + B * B); A /= size; B /= size; }
            public double Bump(double by) => A += by * B;
        }
        struct Holder(P inner) { public P Inner = inner; public readonly P Frozen = inner; }
        """;

    private const string Members = "float Duration = 2, Step = 0.1f; double[] Times = [3, 1, 2];";
    private const string Running = "double total = 0; var q = x.Select((v, i) => total += v * v);";
    private const string Points = "new(x[0], x[1]), new(x[2], x[3])";

    private static readonly string[] Bodies =
    [
        .. new[]
        {
            "Last()",
            "Skip(2).Sum()",
            "Reverse().Select((v, i) => v * i).Sum()",
            "Count()",
            "Count(v => v > 0.5)",
            "Any(v => v > 0.5) ? 1 : 0",
            "Any() ? 1 : 0",
            "All(v => v < 0.5) ? 1 : 0",
            "First(v => v > 0.01)",
            "Where(v => v > 0.01).Take(2).Sum()",
            "Zip(x.Take(3), (a, b) => a * b).Sum()",
            "TakeLast(0).Sum()",
            "Take(1).Skip(2).Sum()",
            "Take(3).Skip(2).Sum()",
            "Take(4).Skip(1).Take(5).Skip(3).Count()",
            "Where(v => v > 0.01).Take(2).Select(v => v * v).Skip(2).Sum()",
        }.Select(use => $"{Running} double f = q.{use}; return f + 3 * total;"),
        .. new[]
        {
            "Last()",
            "SkipLast(0).Last()",
            "Concat(x).Count()",
            "Concat(x).Reverse().Skip(1).Append(0).Count()",
            "Append(0).Count()",
        }.Select(use => $"double total = 0; double f = x.Select(v => total += v).{use}; return f + 3 * total;"),
        "double total = 0; return x.SelectMany(u => x.Concat(x.Select(v => total += u * v))).Count() * x[0] + total;",
        "var r = new double[6]; var q = r.Where(v => v > 0.3).Zip(x, (a, b) => a * b); for (int i = 0; i < 6; i++) r[i] = x[i]; return q.Sum();",
        "double c = x.Select((v, i) => i < 4 ? 1.0 : 0).Sum(); int n = c > 2 ? (int)c - 1 : 1; return x.Select((v, i) => i < n ? v * v : 0).Sum();",
        "double s = 1; var q = x.Select(v => v * s).Concat(x).Skip(1); s = x[0]; return q.Sum();",
        "double s = 1; foreach (double v in x.Concat(x).Select(u => u * s)) s = 0.5 * s + v; return s;",
        "double s = 1; foreach (double v in x.Select(u => u * s).Reverse()) s = 0.5 * s + v; return s;",
        "var r = x.ToArray(); int k = 0; foreach (double v in r.AsEnumerable().Reverse()) r[k++] = v * v; return r.Select((v, i) => v * i).Sum();",
        $"List<P> list = [{Points}]; list[0].Normalize(); list[^1].Normalize(); return list[0].A + list[1].Bump(2) * list[1].A;",
        $"P[] array = [{Points}]; array[0].Normalize(); ReadOnlySpan<P> span = array; span[1].Normalize(); return array[0].A + array[1].A;",
        "List<Holder> list = [new(new(x[0], x[1]))]; list[0].Inner.Normalize(); Holder[] array = [list[0]]; array[0].Frozen.Normalize(); return list[0].Inner.A + array[0].Frozen.B;",
        "var r = x.ToArray(); var m = Matrix.Build.Dense(2, 3, r); r[1] *= x[0]; m[0, 2] *= 3; return m[1, 0] + r[4];",
        "int k = 0; return Matrix.Build.Dense(2, 3, (i, j) => x[k++])[0, 1];",
        "return Vector.Build.Dense(x).Norm(double.PositiveInfinity);",
        "Complex s = 1.35 + x[0]; return Complex.Sqrt(1 - s * s).Imaginary + Complex.Log(-s).Imaginary * x[1];",
        "Complex z = new(400, x[0]); return (Complex.Sinh(z) / Complex.Cosh(z)).Real * x[1];",
        "return 1e9 * Complex.Tanh(new Complex(1e-9 * x[0], 1e-9 * x[1])).Real;",
        "float duration = Duration, dt = Step; return (int)(duration / dt) * x.Sum();",
        "int steps = 0; for (float t = 0; t < 1; t += Step) steps++; float s = 0; for (int i = 0; i < steps; i++) s += Step; return (s > 1 ? steps : 0) * x.Sum();",
        "float[] w = [Duration, Step]; return (int)(w[0] / w[1]) * x.Sum() + x.Select((v, i) => v * (int)((i + 1) * 0.7f / Step)).Sum();",
        "float s = Duration; s /= Step; double f = s < 20 ? x[0] : x[1]; s = (float)x[2]; return f + (s > 9 ? 1 : 0);",
        "float[] w = [Duration, (float)x[0]]; float steps = w[0] / Step; return (int)steps * x[1] + (w[1] > 9 ? 1 : 0);",
        "return 1e7 * (MathF.BitIncrement(Duration) - Duration) * x.Sum();",
        "Complex n = 1 + x[0], sine = n * 0.45, c = Complex.Sqrt(1 - sine * sine); return ((c - 2) / (c + 2)).Phase * x[1];",
        "double[] three = [1, 2, 3]; return x.Select((v, i) => three[i] * v).First(v => v > 0);",
        "double s = 1, f = 0; for (int i = 0; i < 3; i++) { var q = Times.OrderBy(v => v * s); f += q.First() * x[i]; s = -s; } return f;",
        "double s = 1; var q = Times.OrderBy(v => v * s).ToArray(); s = -1; return q[0] * x[0] * s;",
    ];

    private static readonly Lazy<Objectives> All = new(() =>
        new Objectives(Shared, [.. Bodies.Select(body => (Members, body))])
    );

    public static TheoryData<string> Texts => [.. Bodies];

    [Theory]
    [MemberData(nameof(Texts))]
    public void The_kernels_compute_what_Value_does(string body) => Idiom.Check(All.Value[body]);

    [Theory]
    [InlineData(Running + "return q.Reverse().First() + total;", "LINQ may skip some of its calls")]
    [InlineData(
        "double s = 0; return x.SelectMany(u => x.Select(v => s += u * v)).SkipLast(2).First() + s;",
        "LINQ may skip some of its calls"
    )]
    [InlineData(
        "double s = 1; foreach (double v in x.Where(u => u < s).SkipLast(1)) s -= v; return s;",
        "changes what gives them"
    )]
    [InlineData(
        "double s = 1; var q = Times.OrderBy(v => v * s); s = -1; return q.First() * x[0];",
        "'s' changes before this query runs"
    )]
    public void An_order_that_is_not_kept_is_refused(string body, string cause) =>
        Assert.Contains(cause, Assert.Single(Objectives.Refusals("", (Members, body))[0]).GetMessage(null));

    [Fact]
    public void A_running_total_in_a_query_stays_on_vectors() =>
        Assert.True(new Passes(All.Value[Bodies[10]], new double[6]).Shape.IsVectorised);
}
