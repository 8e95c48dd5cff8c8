namespace HpcCG.Tests.Evaluation;

/// <summary>In a Release build, and with the default options.</summary>
[Collection(Alone.Name)]
public class KernelCheckTests
{
    /// <summary>The kernels call it once for a pass, where Value calls it for each element.</summary>
    private const string Impure =
        "public int Calls, From; Func<double> next; public F() => next = () => ++Calls > From ? 1 + Calls % 2 : 1;";

    private const string Weighted = "double f = 0; foreach (double v in x) f += next() * Math.Cosh(v - 1); return f;";

    private const string Bisection =
        "double low = 0, high = 5; while (high - low > 1e-13) { double a = (low + high) / 2; if (a * a > x[0]) high = a; else low = a; } return Math.Pow(low - 2, 2);";

    private static readonly (string Members, string Body, bool IsChecked)[] Kinds =
    [
        ("", "return Math.Cosh(x[0]) + x[1] * x[1];", false),
        ("double[] t = [1, 2];", "return t.Zip(x, (a, b) => Math.Cosh(a - b)).Sum() + Math.Round(t[0], 2);", false),
        (
            "Dictionary<int, double> w = new() { [1] = 2 };",
            "return w[1] * x.Sum(v => v * v) + w.Values.OrderBy(v => -v).First();",
            false
        ),
        ("", "return Complex.Abs(new Complex(x[0], x[1]) - 1);", true),
        ("double last;", "last = x[0]; return last * last;", true),
        ("Func<double> scale = () => 2;", "return scale() * x[0] * x[0];", true),
        ("", "return x[0] * x[0] + DateTime.Now.Year;", true),
        ("", "double total = 0; return x.Sum(v => Math.Cosh(total += v));", true),
        ("double[] t = [1, 2];", "Array.Reverse(t); return t[0] * x[0];", true),
        ("class Own : List<double> { } Own t = [1, 2];", "return t.Sum(v => v * x[0]);", true),
        ("", Bisection, true),
        ("", "double most = 0; foreach (double v in x) if (v > most) most = v; return most;", false),
        ("", "double s = 0; foreach (double v in x) { s += v; if (s > 3) s -= 6; } return s;", false),
    ];

    [Fact]
    public void Only_kernels_that_rest_on_something_are_checked()
    {
        Objectives all = new("", [.. Kinds.Select(kind => (kind.Members, kind.Body))]);
        Assert.All(Kinds, kind => Assert.Equal(kind.IsChecked, new Passes(all[kind.Body], [1, 2]).Shape.NeedsCheck));
    }

    [Fact]
    public void A_warm_solve_of_a_pure_query_allocates_nothing()
    {
        IObjective objective = Objectives.Compile(Kinds[1].Members, Kinds[1].Body);
        Solver solver = new(2);
        double[] x = [0, 0];
        solver.Minimize(objective, x);
        x.AsSpan().Clear();
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Minimize(objective, x);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Kernels_that_differ_at_the_start_throw_unless_the_check_is_off()
    {
        IObjective objective = Objectives.Compile(Impure, Weighted);
        Assert.Contains(
            "generated kernels give",
            Assert.Throws<InvalidOperationException>(() => Minimizer.Minimize(objective, [0.0, 0])).Message
        );
        Assert.Null(
            Record.Exception(() =>
                Minimizer.Minimize(objective, [0.0, 0], new MinimizeOptions { CheckKernels = false })
            )
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_answer_that_Value_contradicts_has_not_converged(bool isStepped)
    {
        // The delegate changes only once the solve is under way, and then only Value calls it twice.
        IObjective objective = Objectives.Compile(
            "public bool IsLate; int calls; Func<double> next; public F() => next = () => IsLate ? ++calls : 0;",
            "double f = 0; foreach (double v in x) f += Math.Cosh(v - 1) + (x[0] > 0.99 ? 0 * v + 1e-3 * (next() - next()) : 0); return f;"
        );
        bool MakeLate(IterationState _)
        {
            objective.GetType().GetField("IsLate").SetValue(objective, true);
            return true;
        }

        Solver solver = new(2, options: new() { Callback = MakeLate });
        if (isStepped)
        {
            solver.Start(objective, [0.0, 0]);
            while (solver.Step()) { }
        }
        else
        {
            solver.Minimize(objective, [0.0, 0]);
        }

        Assert.Equal(MinimizeStatus.LineSearchFailed, solver.Result.Status);
        Assert.Contains("generated kernels give", solver.Result.Message);
    }

    [Fact]
    public void A_slope_that_bisection_loses_is_named() =>
        Assert.Contains(
            "as by bisection",
            Assert
                .Throws<InvalidOperationException>(() => Minimizer.Minimize(Objectives.Compile("", Bisection), [2.0]))
                .Message
        );

    [Fact]
    public void The_slope_that_a_guard_hides_from_Value_is_no_disagreement()
    {
        IObjective objective = Objectives.Compile(
            "",
            "double k = x[0], arc = Math.Abs(k) < 1e-4 ? 0 : (1 - Math.Cos(k)) / k; return Math.Pow(arc - 0.2, 2) + Math.Cosh(x[1]);"
        );
        MinimizeResult result = Minimizer.Minimize(objective, [0.0, 0.1], new MinimizeOptions { CheckKernels = true });
        Assert.Equal(1, result.Value, 1e-12);
    }

    [Fact]
    public void A_batch_is_checked_in_its_lanes()
    {
        IObjective objective = Objectives.Compile(Impure, Weighted);
        var results = new MinimizeResult[1];
        Assert.IsType<InvalidOperationException>(
            Assert.Throws<BatchException>(() => Minimizer.MinimizeMany([objective], [0.0, 0], results)).InnerException
        );

        objective.GetType().GetField("From").SetValue(objective, int.MaxValue);
        Minimizer.MinimizeMany([objective], [0.0, 0], results);
        Assert.True(results[0].Converged);
        Assert.Equal(System.Numerics.Vector.IsHardwareAccelerated, results[0].Explanation.Contains("lane"));
    }

    /// <summary>The kernels fuse 0.1 * 10 - 1 into 5.6e-17, where Value rounds it to zero.</summary>
    [Theory]
    [InlineData("return 1 / (10 * x[0] - 1);", 0.1)]
    [InlineData("return Math.Log(Math.Abs(10 * x[0] - 1));", 0.1)]
    [InlineData("return 1 / (10 * x[0] - 1);", 0.10000000000000003)]
    [InlineData("return Math.Sqrt(1 - 10 * x[0]);", 0.1)]
    [InlineData(
        "double f = 0; for (int i = 0; i < 500 * x.Length; i++) f += 1e9 + Math.Cosh(1e-3 * x[0] - Math.Sin(i)); return f - 5e11 * x.Length;",
        0.3
    )]
    [InlineData(
        "float f = 0; for (int i = 0; i < 3_000_000 * x.Length; i++) f += (float)(x[0] * x[0]); return f;",
        0.3
    )]
    public void Rounding_is_not_blamed_on_the_user(string body, double start)
    {
        MinimizeOptions options = new() { CheckKernels = true, MaxIterations = 3 };
        Assert.DoesNotContain(
            "generated kernels",
            Minimizer.Minimize(Objectives.Compile("", body), [start], options).Message
        );
    }
}
