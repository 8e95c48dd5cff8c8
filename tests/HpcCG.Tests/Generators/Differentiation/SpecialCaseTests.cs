namespace HpcCG.Tests.Generators;

/// <summary>Smooth functions with a guard or a kink in their spelling, at the very point that it is for.</summary>
[Trait("Category", "Kernels")]
public class SpecialCaseTests
{
    private const string Members = """
        double s = 3, eps = 1e-9, delta = 1e-4;
        double Early(double k) { if (Math.Abs(k) < eps) return 0; return (1 - Math.Cos(k * s)) / k; }
        static double Huber(double r, double c) { if (Math.Abs(r) < c) return r * r / (2 * c); return Math.Abs(r) - c / 2; }
        """;

    private const string Arc = "(1 - Math.Cos(k * s)) / k";

    /// <summary>Each has the slope s^2 / 2 at k = 0.</summary>
    private static readonly string[] Guards =
    [
        $"return k == 0 ? 0 : {Arc};",
        $"return Math.Abs(k) < 1e-10 ? 0 : {Arc};",
        $"return Math.Abs(k) > double.Epsilon ? {Arc} : 0;",
        $"return Math.Abs(k) <= 1e-3 ? 0 : {Arc};",
        $"return k * k < 1e-16 ? 0 : {Arc};",
        $"return k < 1e-8 && k > -1e-8 ? 0 : {Arc};",
        $"return k is > -1e-8 and < 1e-8 ? 0 : {Arc};",
        $"return Math.Abs(k) > 0 ? {Arc} : 0;",
        $"bool isStraight = Math.Abs(k) < delta; double r = 1 / k; return !isStraight ? r * (1 - Math.Cos(k * s)) : 0;",
        $"if (Math.Abs(k) < 1e-7) k = 1e-7; return {Arc};",
        "return Early(k);",
        "double f = 0; foreach (double v in x) { if (Math.Abs(v) < 1e-12) continue; f += 4.5 * Math.Sin(v); } return f;",
        "double a = 2 + k; return Math.Abs(a - 2) < 1e-9 * a ? 0 : (1 - Math.Cos((2 - a) * s)) / (a - 2);",
        "double angle = Math.Sqrt(k * k); return angle < 1e-8 ? 0 : (1 - Math.Cos(angle * s)) * k / (angle * angle);",
        "double f = 0; while (f < 1) f += 2 + Early(k); return f;",
        $"return k > -eps && k < eps ? 0 : {Arc};",
        $"if (k > eps) return {Arc}; if (k < -eps) return {Arc}; return 0;",
        $"return Math.Sign(k) == 0 ? 0 : {Arc};",
        $"double r = {Arc}; return double.IsNaN(r) ? 0 : r;",
        $"double r = {Arc}; return double.IsFinite(r) ? r : 0;",
        "return (1 - Math.Cos(k * s)) * k / Math.Max(k * k, 1e-16);",
        "double g = 1 + k; return g > 0.999999 && g < 1.000001 ? 0 : (1 - Math.Cos((g - 1) * s)) / (g - 1);",
        "return Math.Cos(k) > 1 - eps ? 0 : (1 - Math.Cos(k * s)) / Math.Sin(k);",
        "double t = 0; foreach (double v in x) t += v * v; return t < eps * eps ? 0 : k * (1 - Math.Cos(k * s)) / t;",
        "double f = 0; foreach (double v in x.Where(u => Math.Abs(u) > 1e-12)) f += 4.5 * Math.Sin(v); return f;",
        "double a = 1; while (Math.Abs(a * a - 1 - 9 * k) > eps) a = (a + (1 + 9 * k) / a) / 2; return a;",
        "double a = 1; for (int i = 0; i < 50; i++) { double r = a * a - 1 - 9 * k; if (Math.Abs(r) < eps) break; a -= r / (2 * a); } return a;",
        "double term = 1, sum = 0; for (int i = 1; Math.Abs(term) > 1e-16; i++) { sum += term; term *= 4.5 * k / i; } return sum;",
    ];

    /// <summary>Each has the Hessian of (x - 3)^2 / 2 + y^2 / 2 at (3, 0).</summary>
    private static readonly string[] Kinks =
    [
        "double a = Math.Abs(x[0] - 3); return a * a / 2 + x[1] * x[1] / 2;",
        "double a = double.Hypot(x[0] - 3, x[1]); return a * a / 2;",
        "return Math.Pow(Math.Sqrt(Math.Pow(x[0] - 3, 2) + x[1] * x[1]), 2) / 2;",
        "return Math.Cosh(Math.Abs(x[0] - 3)) + Math.Pow(Math.Abs(x[1]), s - 1) / 2;",
        "return -Math.Cos(double.Hypot(x[0] - 3, x[1]));",
        "return Math.Cosh(Math.Sqrt(Math.Pow(x[0] - 3, 2) + x[1] * x[1]));",
        "return Math.Abs(x[0] - 3) * Math.Abs(3 - x[0]) / 2 + 2 * Huber(x[1], 2);",
        "return x.Select((v, i) => Math.Abs(v - 3 + 3 * i)).Sum(a => a + Math.Log(1 + Math.Exp(-2 * a)));",
        "double f = 0, a = 0; foreach (double v in x) { a = 0.5 * a + Math.Abs(x[0] - 3); f = Math.Cosh(a) / 2.25; } return f + x[1] * x[1] / 2;",
    ];

    private static readonly Lazy<Objectives> All = new(() =>
        new Objectives(
            "",
            [.. Guards.Select(body => "double k = x[0]; " + body).Concat(Kinks).Select(body => (Members, body))]
        )
    );

    public static TheoryData<string> GuardTexts => [.. Guards];

    public static TheoryData<string> KinkTexts => [.. Kinks];

    [Theory]
    [MemberData(nameof(GuardTexts))]
    public void A_guard_keeps_the_slope_of_the_formula_around_it(string body) =>
        Near.Equal(4.5, All.Value["double k = x[0]; " + body].GradientAt([0])[0], body.Contains("1e-3") ? 1e-3 : 1e-5);

    [Theory]
    [InlineData(1e-3, 0)]
    [InlineData(1e3, 0)]
    [InlineData(1e8, 0)]
    [InlineData(3, 1e-15)]
    [InlineData(1e4, -1e-16)]
    public void The_slope_is_kept_in_any_units_and_anywhere_inside_the_guard(double time, double rate)
    {
        IObjective objective = Objectives.Compile(
            FormattableString.Invariant($"double t = {time:R};"),
            "return Math.Abs(x[0]) < 1e-14 ? t : (1 - Math.Exp(-x[0] * t)) / x[0];"
        );
        Near.Equal(-time * time / 2, objective.GradientAt([rate])[0], 1e-5);
    }

    [Fact]
    public void An_iteration_that_has_taken_steps_is_no_special_case()
    {
        IObjective objective = Objectives.Compile(
            "public static int Calls; static Func<double, double> count = v => Calls++ * 0;",
            "double a = 1 + count(0); for (int i = 0; i < 50; i++) { double r = a * a - x[0]; if (Math.Abs(r) < 1e-12) break; a -= r / (2 * a); } return a;"
        );
        int Calls() => (int)objective.GetType().GetField("Calls").GetValue(null);
        objective.GradientAt([7]);
        int before = Calls();
        Near.Equal(0.5 / Math.Sqrt(7), objective.GradientAt([7])[0], 1e-12);
        Assert.Equal(before + 1, Calls());
    }

    [Fact]
    public void A_solve_leaves_a_guard_that_it_starts_in()
    {
        IObjective objective = Objectives.Compile(
            Members,
            "return Math.Pow(Early(x[0]) - (1 - Math.Cos(0.6)) / 0.2, 2);"
        );
        double[] k = [0];

        // Beyond the bound are other minima.
        Assert.True(Minimizer.Minimize(objective, k, options: new() { UpperBounds = [0.5] }).Converged);
        Near.Equal(0.2, k[0], 1e-6);
    }

    [Theory]
    [InlineData("return Huber(x[0] - 1, delta) + Huber(x[0] + x[1] - 2, delta);", 0.4, 0.2)]
    [InlineData("double r = Math.Abs(x[0] - 1); return r < delta ? 0 : Math.Pow(r - delta, 2);", 0, 0)]
    [InlineData("double r = x[0] - 1.00002; return Math.Abs(r) < 1e-9 ? 0 : 1 / r;", 0, 0)]
    public void A_narrow_piece_and_a_guard_against_a_pole_keep_their_own_slopes(
        string body,
        double first,
        double second
    ) => Near.Equal([first, second], Objectives.Compile(Members, body).GradientAt([1.00002, 1]), 1e-9, leastScale: 1);

    [Theory]
    [MemberData(nameof(KinkTexts))]
    public void The_Hessian_is_right_at_a_tie_where_the_function_is_smooth(string body)
    {
        Near.Equal([1, 0, 0, 1], [.. SecondDerivatives.Hessian(All.Value[body], [3, 0]).Cast<double>()], 1e-6);
        Near.Equal([2, -1], SecondDerivatives.Multiply(All.Value[body], [3, 0], [2, -1]), 1e-6);
    }

    [Fact]
    public void A_formula_that_cancels_far_from_its_special_case_is_taken_farther_away()
    {
        IObjective objective = Objectives.Compile(
            "",
            "double k = x[0], d = k == 0 ? 0 : (1 - Math.Cos(k * k)) / k; return k + (d == 0 ? 1 : (Math.Exp(d) - 1) / d);"
        );
        double[] gradient = new double[1];
        objective.ValueAndGradient([0], gradient);
        Near.Equal(1, gradient[0], 1e-4);
    }

    [Fact]
    public void A_curvature_of_zero_is_not_lost_in_the_noise_beside_a_special_case()
    {
        IObjective objective = Objectives.Compile(
            "",
            "double a = x[0]; return Math.Abs(a - 1) < 1e-8 ? 3 * Math.Exp(-3) : a / (a - 1) * (Math.Exp(-3) - Math.Exp(-3 * a));"
        );
        Assert.Equal(0, SecondDerivatives.Hessian(objective, [1])[0, 0], 1e-4);
    }

    [Fact]
    public void The_Hessian_is_right_at_a_special_case()
    {
        IObjective objective = Objectives.Compile("", "return Math.Abs(x[0]) < 1e-8 ? 1 : Math.Sin(x[0]) / x[0];");
        Near.Equal(-1.0 / 3, SecondDerivatives.Hessian(objective, [0])[0, 0], 1e-6);
    }
}
