using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Generators;

/// <summary>Code that people write around an objective: factorisations, library calls that take a function, handlers and logs.</summary>
public class EverydayCodeTests
{
    private const string Header = """
        using MathNet.Numerics;
        using MathNet.Numerics.LinearAlgebra;
        using MathNet.Numerics.OdeSolvers;
        using MathNet.Numerics.RootFinding;
        using Microsoft.Extensions.Logging;
        using static System.Math;
        class Shared
        {
            protected readonly ILogger log = Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance, none = null;
            protected readonly MathNet.Numerics.LinearAlgebra.Factorization.Cholesky<double> factored = K(2).Cholesky();
            protected static Matrix<double> K(double a) => Matrix<double>.Build.DenseOfArray(new[,] { { a, 1 }, { 1, a } });
            protected static Vector<double> V(double a, double b) => Vector<double>.Build.Dense([a, b]);
            protected static Exception Fault(double a) => a > 0 ? null : new ArgumentException($"{a} is not positive");
        }
        """;

    private static readonly double Root2 = Math.Sqrt(2);

    private static readonly (string Body, double Answer, bool IsNumerical)[] Rows =
    [
        ("return K(a).Inverse().Trace() + a;", Math.Sqrt(2 + Math.Sqrt(5)), false),
        ("return a - Log(K(a).Determinant());", 1 + Root2, false),
        ("return a - K(a).Cholesky().DeterminantLn;", 1 + Root2, false),
        ("return 2 * K(a).Solve(V(1, 0))[0] + a;", Math.Sqrt(2 + Math.Sqrt(5)), false),
        ("var v = V(a - 3, 2 * a - 6); return v * factored.Solve(v);", 3, false),
        (
            "try { return 9 * a - 6 * K(a).Cholesky().DeterminantLn; } catch (ArgumentException) { return 1e9; }",
            (2 + Math.Sqrt(13)) / 3,
            false
        ),
        ("return Pow(Integrate.OnClosedInterval(u => Exp(a * u), 0, 1) - 2, 2);", 1.2564312086, true),
        ("return Pow(Integrate.OnClosedInterval(u => Exp(p[0] * u), 0, 1) - 2, 2);", 1.2564312086, true),
        (
            "double G(double u) => Exp(a * u); return Pow(Integrate.OnClosedInterval(G, 0, 1) - 2, 2);",
            1.2564312086,
            true
        ),
        ("Func<double, double> g = u => 2 * u; return Pow(Integrate.OnClosedInterval(g, 0, a) - 2, 2);", Root2, true),
        ("return Pow(Brent.FindRoot(u => u * u * u - a, 0, 9, 1e-14) - 1.5, 2);", 3.375, true),
        ("return Pow(RungeKutta.FourthOrder(1, 0, 1, 50, (t, y) => -a * y)[49] - 0.5, 2);", Math.Log(2), true),
        (
            "return Pow(RungeKutta.FourthOrder(V(1, 0), 0, 1, 50, (t, y) => V(-a * y[0], a * y[0]))[49][1] - 0.5, 2);",
            Math.Log(2),
            false
        ),
        ("try { return Pow(a - 3, 2); } catch { return double.MaxValue; }", 3, false),
        ("double f; try { f = Pow(a - 3, 2); } finally { a = 1; } return a * f;", 3, false),
        ("return Fault(a) is null ? a - Log(a) : double.MaxValue;", 1, false),
        ("if (Fault(a) is { } fault) throw fault; return Pow(a - 3, 2);", 3, false),
        ("double f = Pow(a - 3, 2); log.LogDebug(\"{F}\", f); none?.LogTrace($\"{a}\"); return f;", 3, false),
        ("ArgumentOutOfRangeException.ThrowIfNegative(p[0]); return Pow(a - 3, 2);", 3, false),
    ];

    private static readonly Lazy<(Generated Output, System.Reflection.Assembly Assembly)> Compiled = new(() =>
    {
        IEnumerable<string> classes = Rows.Select(
            (row, k) =>
                $"\n[Objective] partial class F{k} : Shared {{ public double Value(double[] p) {{ double a = p[0]; {row.Body} }} }}"
        );
        Generated output = Compiler.Generate(Header + string.Concat(classes));
        return (output, output.Load());
    });

    public static TheoryData<int> Each => [.. Enumerable.Range(0, Rows.Length)];

    [Theory]
    [MemberData(nameof(Each))]
    public void It_compiles_and_is_minimised(int row)
    {
        double[] x = [2];
        MinimizeResult result = Minimizer.Minimize(Objective(row), x);
        Assert.Equal(MinimizeStatus.Converged, result.Status);
        Near.Equal(Rows[row].Answer, x[0], 1e-6, Rows[row].Body);
        int line = Header.Count(c => c == '\n') + 1 + row;
        Assert.Equal(
            Rows[row].IsNumerical ? ["HPCCG010"] : [],
            Compiled
                .Value.Output.Diagnostics.Where(d =>
                    d.Severity == DiagnosticSeverity.Warning && d.Location.GetLineSpan().StartLinePosition.Line == line
                )
                .Select(d => d.Id)
        );
    }

    [Fact]
    public void Where_a_handler_runs_the_value_is_its_own_and_there_is_no_gradient()
    {
        double[] gradient = [0];
        Assert.Equal(1e9, Objective(RowOf("catch (ArgumentException)")).ValueAndGradient([0.5], gradient));
        Assert.Equal([double.NaN], gradient);
    }

    [Fact]
    public void A_solve_steps_back_from_where_a_handler_runs()
    {
        int row = RowOf("catch (ArgumentException)");
        double[] x = [40];
        Assert.Equal(MinimizeStatus.Converged, Minimizer.Minimize(Objective(row), x).Status);
        Near.Equal(Rows[row].Answer, x[0], 1e-6, "a");
    }

    [Fact]
    public void What_the_method_throws_reaches_the_caller()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Objective(RowOf("ThrowIfNegative")).GradientAt([-1]));
        Assert.Equal(
            "-1 is not positive",
            Assert.Throws<ArgumentException>(() => Objective(RowOf("throw fault")).GradientAt([-1])).Message
        );
        Assert.Throws<ArgumentException>(() => Objective(RowOf("return a - K(a).Cholesky()")).GradientAt([0.5]));
    }

    private static int RowOf(string text) =>
        Array.FindIndex(Rows, row => row.Body.Contains(text, StringComparison.Ordinal));

    private static IObjective Objective(int row) =>
        (IObjective)Activator.CreateInstance(Compiled.Value.Assembly.GetType($"F{row}"));
}
