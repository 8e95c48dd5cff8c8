using System.Reflection;
using HpcCG.Methods;
using HpcCG.Mpi;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Tests.Api;

public class OverloadTests
{
    [Fact]
    public void Every_entry_point_takes_a_method_and_options_or_options_alone_or_a_preset()
    {
        static string Kind(ParameterInfo parameter) =>
            parameter.ParameterType.IsAssignableTo(typeof(IMethod)) ? "method"
            : parameter.ParameterType == typeof(MinimizeOptions) ? "options"
            : parameter.ParameterType == typeof(Preset) ? "preset"
            : null;
        MethodBase[] entries =
        [
            .. typeof(Minimizer)
                .GetMethods()
                .Concat(typeof(Cluster).GetMethods())
                .Where(m => m.Name.StartsWith("Minimize", StringComparison.Ordinal)),
            .. typeof(Solver).GetConstructors(),
        ];

        var families = entries.ToLookup(
            entry => $"{entry.Name}({string.Join(", ", entry.GetParameters().TakeWhile(p => Kind(p) is null))})",
            entry => string.Join(" ", entry.GetParameters().Select(Kind).OfType<string>())
        );

        Assert.InRange(families.Count, 16, 99);
        Assert.All(
            families,
            forms =>
            {
                Assert.Contains("method options", forms);
                Assert.Contains("preset", forms);
                Assert.Contains(forms, form => form.StartsWith("options", StringComparison.Ordinal));
            }
        );
    }

    [Fact]
    public void The_method_and_the_options_reach_the_solve()
    {
        (DaiKou method, MinimizeOptions options) = (new(), new() { MaxIterations = 2 });
        Preset preset = new(method, options);
        DecayFit fit = DecayFit.Usual;
        Decay start = new(1, 1, 0);
        ResidualFunction residuals = (x, r) => (r[0], r[1]) = (Math.Exp(x[0]) - 9, Math.Exp(x[0] + x[1]) - 2);
        var batch = new MinimizeResult[2];
        Minimizer.MinimizeMany([fit], [1.0, 1, 0], batch.AsSpan(0, 1), method, options);
        Minimizer.MinimizeMany([fit], [1.0, 1, 0], batch.AsSpan(1, 1), preset);

        MinimizeResult[] results =
        [
            .. batch,
            Minimizer.Minimize(fit, new float[] { 1, 1, 0 }, preset),
            Minimizer.Minimize(fit, start, preset).Result,
            Minimizer.Minimize(p => fit.Value(p), start, preset).Result,
            Minimizer.Minimize(x => fit.Value(new(x[0], x[1], x[2])), [1.0, 1, 0], preset),
            Minimizer.Minimize((ReadOnlySpan<double> x) => ((IObjective)fit).Value(x), [1.0, 1, 0], preset),
            Minimizer.MinimizeResiduals(residuals, [1.0, 1], 2, preset),
            Minimizer.MinimizeResiduals((p, r) => residuals([p.Radius, p.Height], r), new Can(1, 1), 2, preset).Result,
            Minimizer.MinimizeFromManyStarts(fit, [0, 0, 0], [9, 9, 9], 1, 0, preset).Best.Result,
            Minimizer
                .MinimizeFromManyStarts(fit, [0, 0, 0], [9, 9, 9], starts: 1, method: method, options: options)
                .Best.Result,
            new Solver(3, preset).Minimize(fit, start).Result,
            new Solver(3, preset).Minimize(x => fit.Value(new(x[0], x[1], x[2])), [1.0, 1, 0]),
        ];

        Assert.All(results, result => Assert.Equal(("dk", 2), (result.Method, result.Iterations)));
    }

    /// <summary>C# 12 ignores the priorities of overloads.</summary>
    [Theory]
    [InlineData(LanguageVersion.CSharp12, "")]
    [InlineData(
        LanguageVersion.Latest,
        "_ = new Solver(2, null); Minimizer.MinimizeMany<IObjective>(all, x, results, null); cluster.MinimizeSum(f, x, null);"
    )]
    public void Calls_that_were_written_before_these_overloads_still_bind(LanguageVersion version, string more)
    {
        string source = $$"""
            using System; using HpcCG;
            class Calls
            {
                static double F(ReadOnlySpan<double> x, Span<double> g) => 0;
                void Go(IObjective f, IObjective[] all, double[] x, MinimizeResult[] results, IMethod m, MinimizeOptions o, HpcCG.Mpi.Cluster cluster)
                {
                    _ = new Solver(2, options: o); _ = new Solver(2, null, o); _ = new Solver(2, m);
                    Minimizer.Minimize(f, x, options: o); Minimizer.Minimize(f, x, null, o); Minimizer.Minimize<IObjective>(f, x);
                    Minimizer.Minimize(F, x); Minimizer.Minimize((p, g) => F(p, g), x, o); Minimizer.Minimize(f, new float[2], options: o);
                    Minimizer.MinimizeMany((ReadOnlySpan<IObjective>)all, x, results, method: m);
                    Minimizer.MinimizeMany((ReadOnlySpan<IObjective>)all, x, results, options: o, method: new HpcCG.Methods.DaiKou());
                    Minimizer.MinimizeMany((ReadOnlySpan<IObjective>)all, x, results, null, m);
                    Minimizer.MinimizeFromManyStarts(f, x, x); Minimizer.MinimizeFromManyStarts(f, x, x, options: o);
                    Minimizer.MinimizeFromManyStarts(f, x, x, 5, 1, o);
                    cluster.MinimizeSum(f, x, options: o); cluster.MinimizePartitioned(f, x, new long[0], options: o);
                    Uncertainty.FromLeastSquares(F, x, 5); Uncertainty.FromLeastSquares((p, g) => F(p, g), x, 5); Uncertainty.FromLikelihood(F, x);
                    {{more}}
                }
            }
            """;

        CSharpCompilation compilation = Compiler
            .Create("")
            .RemoveAllSyntaxTrees()
            .AddSyntaxTrees(CSharpSyntaxTree.ParseText(source, new CSharpParseOptions(version)));

        Assert.DoesNotContain(compilation.GetDiagnostics(), d => d.Severity == DiagnosticSeverity.Error);
    }
}
