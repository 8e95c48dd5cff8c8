using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Tests.Generators;

/// <summary>C# whose meaning is easy to lose: each objective must agree with its own Value, to the exception.</summary>
public class MeaningTests
{
    private const string Data = "readonly double[] t = [2, 1]; ";
    private const string Excel =
        "static double[,] FromOne() { var a = (double[,])Array.CreateInstance(typeof(double), [2, 2], [1, 1]); a[1, 1] = 3; a[1, 2] = 5; a[2, 1] = 7; a[2, 2] = 11; return a; } ";

    [Theory]
    [InlineData(
        "[Objective] partial class F(double field) { public F() : this(3) { } BODY => Math.Pow(x[0] - field, 2); }",
        -4,
        0
    )]
    [InlineData(
        Data
            + "BODY { var s = t.ToArray(); Array.Sort(s); double f = 0; for (int i = 0; i < s.Length; i++) f += s[i] * x[i]; return f; }",
        1,
        2
    )]
    [InlineData(
        Data + "BODY { var s = t.ToList(); s.Add(10); double f = 0; foreach (double v in s) f += v * x[0]; return f; }",
        13,
        0
    )]
    [InlineData(
        Data
            + "BODY { var s = t.ToList(); var u = t.ToList(); bool had = s.Remove(2); return s[0] * x[0] + u[0] * x[1]; }",
        1,
        2
    )]
    [InlineData(
        "[System.Diagnostics.Conditional(\"ON\")] static void Triple(ref double v) => v *= 3; [System.Diagnostics.Conditional(\"OFF\")] static void Halve(ref double v) => v /= 2; "
            + "[System.Diagnostics.Conditional(\"ON\")] static void Show(double v) => GC.KeepAlive(v); BODY { double f = x[0]; Triple(ref f); Halve(ref f); Show(f); return f; }",
        3,
        0
    )]
    [InlineData(
        Excel
            + "readonly double[,] a = FromOne(); BODY { double f = 0; for (int i = 1; i <= x.Length; i++) f += a[1, i] * x[i - 1]; return f; }",
        3,
        5
    )]
    [InlineData(
        "static class H { static readonly double[] w = [4, 6]; public static double Of(ReadOnlySpan<double> x) => w[0] * x[0] + w[1] * x[1]; } BODY => H.Of(x);",
        4,
        6
    )]
    [InlineData(
        "static T Inc<T>(T v) where T : System.Numerics.INumber<T> => T.IsZero(v) ? T.Zero : v + T.One; BODY => Inc(x[0]) * Inc(x[0]) * Inc(2);",
        12,
        0
    )]
    [InlineData(
        "double W { get => field; set => field = Math.Abs(value); } public F() => W = -2; BODY => W * x[0];",
        2,
        0
    )]
    [InlineData(
        "interface IShape { static abstract double Of(double v); } struct Cube : IShape { public static double Of(double v) => v * v * v; } static double Apply<T>(double v) where T : IShape => T.Of(v); BODY => Apply<Cube>(x[0]);",
        3,
        0
    )]
    public void The_kernels_compute_what_Value_does(string source, double first, double second)
    {
        IObjective objective = Compile(source);
        double[] gradient = new double[2];
        Assert.Equal(objective.Value([1, 0]), objective.ValueAndGradient([1, 0], gradient));
        Assert.Equal([first, second], gradient);
    }

    [Theory]
    [InlineData(
        "int big = int.MaxValue; BODY { double f = 0; for (int i = 0; i < x.Length; i++) f += x[i] * checked(big + i); return f; }"
    )]
    [InlineData(
        "BODY { double f = 0; for (int i = 0; i < x.Length; i++) f += x[i] * checked(i * 100_000_000); return f; }"
    )]
    [InlineData("long big = long.MaxValue; BODY => x[0] * checked((int)big);")]
    [InlineData(
        "double[,] a = new double[4, 4]; int row = 1 << 30; BODY { double f = 0; for (int j = 0; j < 4; j++) f += a[row, j] * x[j]; return f; }"
    )]
    [InlineData("int row = 1 << 30; BODY { var a = new double[4, 4]; a[0, 1] = x[0]; return a[row, 1]; }")]
    public void The_kernels_throw_what_Value_does(string source)
    {
        IObjective objective = Compile(source);
        Exception expected = Assert.ThrowsAny<SystemException>(() => objective.Value(new double[40]));
        Assert.Throws(expected.GetType(), () => objective.GradientAt(new double[40]));
    }

    [Fact]
    public void A_project_that_checks_all_arithmetic_keeps_its_vectors_and_its_unchecked_blocks()
    {
        const string source =
            "BODY { double f = 0; for (int i = 0; i + 1 < x.Length; i++) f += x[i + 1] * unchecked(i * 100_000_000); return f; }";
        IObjective objective = Compile(source, options => options.WithOverflowChecks(true));
        double[] x = new Random(1).Uniform(99);
        Near.Equal(objective.Value(x), objective.ValueAndGradient(x, new double[99]), 1e-12);
        Assert.True(new Passes(objective, x).Shape.IsVectorised);
    }

    [Theory]
    [InlineData(OptimizationLevel.Debug, null, true)]
    [InlineData(OptimizationLevel.Debug, false, false)]
    [InlineData(OptimizationLevel.Release, null, true)]
    [InlineData(OptimizationLevel.Release, true, true)]
    public void Kernels_that_rest_on_an_unread_call_are_checked_unless_that_is_declined(
        OptimizationLevel level,
        bool? request,
        bool isChecked
    )
    {
        // Not pure: the kernels make the call once, where Value makes it for each element.
        const string source =
            "int calls; Func<double> next; public F() => next = () => 1 + calls++ % 2; BODY { double f = 0; foreach (double v in x) f += next() * v * v; return f; }";
        IObjective objective = Compile(source, options => options.WithOptimizationLevel(level));
        Exception thrown = Record.Exception(() =>
            Minimizer.Minimize(objective, [1.0, 1.0], new MinimizeOptions { CheckKernels = request })
        );
        Assert.Equal(
            isChecked,
            thrown is InvalidOperationException { Message: var message }
                && message.Contains("give 2 ")
                && message.Contains("gives 3.")
        );
    }

    [Fact]
    public void A_failure_blames_kernels_that_differ_from_Value()
    {
        const string source =
            "int calls; Func<double> next; public F() => next = () => ++calls; BODY { double f = 0; foreach (double v in x) f += v * v + 1000 * next(); return f; }";
        MinimizeResult result = Minimizer.Minimize(
            Compile(source),
            [1.0, 1.0],
            new MinimizeOptions { CheckKernels = false }
        );
        Assert.False(result.Converged);
        Assert.Contains("The generated kernels give", result.Message);
    }

    [Fact]
    public void The_check_passes_the_whole_catalogue_at_its_start_and_at_its_answer() =>
        Assert.All(
            HpcCG.Problems.Catalog.All,
            problem =>
            {
                double[] x = problem.Info.Start.Create(problem.Info.Sizes.Nearest(120));
                MinimizeOptions options = new() { CheckKernels = true, MaxIterations = 300 };
                Assert.Null(
                    Record.Exception(() =>
                        Minimizer.Minimize(problem, x, options).Converged
                        && Minimizer.Minimize(problem, x, options).Converged
                    )
                );
            }
        );

    private static IObjective Compile(
        string source,
        Func<CSharpCompilationOptions, CSharpCompilationOptions> change = null
    )
    {
        source = source.StartsWith("[Objective]", StringComparison.Ordinal)
            ? source
            : $"[Objective] partial class F {{ {source} }}";
        CSharpCompilation compilation = Compiler.Create(
            "#define ON\n" + source.Replace("BODY", "public double Value(ReadOnlySpan<double> x)")
        );
        compilation = compilation.WithOptions(change?.Invoke(compilation.Options) ?? compilation.Options);
        return (IObjective)Activator.CreateInstance(Compiler.Generate(compilation).Load().GetType("F"));
    }
}
