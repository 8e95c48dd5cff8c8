using System.Globalization;
using HpcCG.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Tests.Generators;

public class GeneratorTests
{
    private const string Smooth = """
        [Objective]
        readonly partial struct Smooth(double[] samples, double weight)
        {
            public double Value(ReadOnlySpan<double> x)
            {
                double f = 0;
                for (int i = 0; i < x.Length; i++)
                    f += Math.Pow(x[i] - samples[i], 2);
                for (int i = 1; i < x.Length; i++)
                    f += weight * Helpers.Root(x[i] - x[i - 1]);
                return f;
            }
        }
        static class Helpers { public static double Root(double jump) => Math.Sqrt(jump * jump + 1.5e-4); }
        """;

    private const string Prefix = """
        [Objective]
        partial class Prefix
        {
            public double Value(ReadOnlySpan<double> x)
            {
                double f = 0, total = 0;
                for (int i = 0; i < x.Length; i++)
                {
                    total += x[i];
                    f += total * total;
                }
                return f;
            }
        }
        """;

    private const string Halving = """
        [Objective]
        partial class Halving
        {
            public double Value(ReadOnlySpan<double> x)
            {
                double v = x[0] * x[1];
                while (v > 1) v /= 2;
                return v;
            }
        }
        """;

    private const string ThreeTerm = """
        using static HpcCG.Vec;
        [Formula("three \"term\"")]
        readonly partial struct ThreeTerm(double t = 0.25)
        {
            public Vec Direction(Step k)
            {
                double dy = Dot(k.D, k.Y);
                return -k.G + Dot(k.G, k.Y - t * k.S) / dy * k.D - Dot(k.G, k.D) / dy * (k.G - k.PreviousG);
            }
        }
        """;

    /// <summary>HPCCG_ACCEPT=1 rewrites the snapshots.</summary>
    [Theory]
    [InlineData(nameof(Smooth), Smooth)]
    [InlineData(nameof(Prefix), Prefix)]
    [InlineData(nameof(Halving), Halving)]
    [InlineData(nameof(ThreeTerm), ThreeTerm)]
    public void Generated_code_matches_its_snapshot_under_a_culture_with_a_decimal_comma(string name, string source)
    {
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" },
        };
        Generated generated = Compiler.Generate(source);
        string path = Repository.PathOf($"tests/HpcCG.Tests/Generators/Snapshots/{name}.txt");
        generated.Load();
        if (Environment.GetEnvironmentVariable("HPCCG_ACCEPT") == "1")
            File.WriteAllText(path, generated.Text);
        Assert.Equal(File.ReadAllText(path), generated.Text);
    }

    [Fact]
    public void An_unrelated_edit_regenerates_nothing_and_an_edit_to_a_helper_does()
    {
        CSharpCompilation first = Compiler.Create(Smooth);
        GeneratorDriver driver = Compiler.Driver().RunGenerators(first);
        IncrementalStepRunReason AfterEdit(string source) =>
            driver
                .RunGenerators(
                    first.ReplaceSyntaxTree(first.SyntaxTrees[0], CSharpSyntaxTree.ParseText(source, path: "Source.cs"))
                )
                .GetRunResult()
                .Results[0]
                .TrackedSteps[HpcCGGenerator.CompileStep]
                .Single()
                .Outputs.Single()
                .Reason;

        Assert.Equal(IncrementalStepRunReason.Cached, AfterEdit(Smooth + "\nclass Unrelated { int a; }"));
        Assert.Equal(IncrementalStepRunReason.Modified, AfterEdit(Smooth.Replace("1.5e-4", "2.5e-4")));
    }

    [Fact]
    public void A_later_build_in_the_same_process_compiles_only_what_has_changed()
    {
        Compilations<HpcCGGenerator.Output> compilations = HpcCGGenerator.NewCompilations();
        HpcCGGenerator.Output Build(string source) =>
            (
                (Task<HpcCGGenerator.Output>)
                    CSharpGeneratorDriver
                        .Create(
                            [new HpcCGGenerator { Compilations = compilations }.AsSourceGenerator()],
                            driverOptions: new(default, trackIncrementalGeneratorSteps: true)
                        )
                        .RunGenerators(Compiler.Create(source))
                        .GetRunResult()
                        .Results[0]
                        .TrackedSteps[HpcCGGenerator.CompileStep][0]
                        .Outputs[0]
                        .Value
            ).Result;

        HpcCGGenerator.Output first = Build(Smooth);
        Assert.Same(first, Build(Smooth + "\nclass Unrelated { int a; }"));
        Assert.NotEqual(first.Source, Build(Smooth.Replace("1.5e-4", "2.5e-4")).Source);
    }

    [Theory]
    [InlineData(
        "namespace A.@class { partial class Outer<T> { partial record Middle { [Objective] partial record struct F(double C) { BODY } } } }"
    )]
    [InlineData(
        "[Objective] public partial record F(double C) { BODY } [Objective] partial class f { const double C = 1; BODY }"
    )]
    [InlineData("[Objective] partial class F<T> where T : class { static double C { get; set; } = 2; BODY }")]
    [InlineData(
        "class B { protected double C = 1; } [Objective] partial class F : B { BODY } partial class F { int pass, Vector512; class System; }"
    )]
    [InlineData(
        "[Objective] partial struct F { const double C = 2; static double Value(ReadOnlySpan<double> x) => Sq(x[0]) * C; static T Sq<T>(T v) where T : System.Numerics.IRootFunctions<T> => T.Sqrt(v) * v; }"
    )]
    public void Any_kind_of_type_in_any_place_compiles_cleanly(string source)
    {
        Generated generated = Compiler.Generate(
            source.Replace(
                "BODY",
                "public double Value(ReadOnlySpan<double> x) { double f = 0; foreach (double v in x) f += C * v * v; return f; }"
            )
        );
        Assert.Empty(generated.Diagnostics);
        Assert.Contains(generated.Load().GetTypes(), type => type.IsAssignableTo(typeof(IObjective)));
    }

    [Theory]
    [InlineData("HPCCG001", "F", "[Objective] struct F { public double Value(ReadOnlySpan<double> x) => 0; }")]
    [InlineData(
        "HPCCG001",
        "F",
        "class Outer { [Objective] partial struct F { public double Value(ReadOnlySpan<double> x) => 0; } }"
    )]
    [InlineData("HPCCG002", "F", "[Objective] partial struct F { public double Value(int[] x) => 0; }")]
    [InlineData("HPCCG002", "F", "[Formula(\"f\")] partial struct F { }")]
    [InlineData("HPCCG003", "other(x.ToArray())", "Func<double[], double> other; BODY { return other(x.ToArray()); }")]
    [InlineData("HPCCG004", "calls", "int calls; BODY { calls++; return calls * x[0]; }")]
    [InlineData("HPCCG004", "work[0][0]", "double[][] work; BODY { work[0][0] = x[0]; return x[0]; }")]
    [InlineData("HPCCG004", "Random.Shared.NextDouble()", "BODY { return x[0] * Random.Shared.NextDouble(); }")]
    [InlineData(
        "HPCCG005",
        "Power(v, k - 1, out double rest)",
        "static void Power(ReadOnlySpan<double> v, int k, out double p) { p = 1; if (k > 0) { Power(v, k - 1, out double rest); p = v[0] * rest; } } BODY { Power(x, 3, out double f); return f; }"
    )]
    [InlineData("HPCCG006", "(decimal)x[0]", "BODY { return (double)(decimal)x[0]; }")]
    [InlineData(
        "HPCCG006",
        "new HashSet<double>()",
        "BODY { var set = new HashSet<double>(); set.Add(x[0]); return set.Count; }"
    )]
    [InlineData("HPCCG006", "lock (x.ToString()) { return x[0]; }", "BODY { lock (x.ToString()) { return x[0]; } }")]
    [InlineData(
        "HPCCG006",
        "Value",
        "[Objective] partial class F { public virtual double Value(ReadOnlySpan<double> x) => 0; }"
    )]
    [InlineData("HPCCG006", "F", "double ValueAndGradient => 0; BODY { return x[0]; }")]
    [InlineData(
        "HPCCG006",
        "Same(ref p)",
        "static ref double Same(ref double v) => ref v; BODY { double p = 0; ref double r = ref Same(ref p); p = x[0]; return r; }"
    )]
    [InlineData(
        "HPCCG006",
        "(u, v)",
        "record struct R(double U, double V) { public double V { get => 2 * field; } = V; } BODY { var (u, v) = new R(x[0], x[1]); return u * v; }"
    )]
    [InlineData("HPCCG008", "while", "BODY { double v = x[0]; while (v > 1) v /= 2; return v; }")]
    public void A_diagnostic_lands_on_the_offending_text_and_is_the_only_one(string id, string text, string source)
    {
        source = source.Contains("BODY")
            ? $"[Objective] partial class F {{ {source.Replace("BODY", "public double Value(ReadOnlySpan<double> x)")} }}"
            : source;
        Generated generated = Compiler.Generate(source);
        Diagnostic diagnostic = Assert.Single(generated.Diagnostics);
        Assert.Equal(
            (id, text),
            (diagnostic.Id, source[diagnostic.Location.SourceSpan.Start..diagnostic.Location.SourceSpan.End])
        );
        Assert.DoesNotContain(generated.Compilation.GetDiagnostics(), d => d.Severity == DiagnosticSeverity.Error);
    }

    [Fact]
    public void A_scalar_loop_is_explained_and_its_plain_neighbour_is_still_vectorised()
    {
        Generated generated = Compiler.Generate(
            Prefix.Replace("return f;", "foreach (double v in x) f += Math.Exp(v); return f;")
        );
        Diagnostic note = Assert.Single(generated.Diagnostics);
        Assert.Equal((DiagnosticSeverity.Info, 6), (note.Severity, note.Location.GetLineSpan().StartLinePosition.Line));
        Assert.Contains("'total' is carried", note.GetMessage(CultureInfo.InvariantCulture));
        Assert.Contains("Simd512.Exp", generated.Text);
        Assert.DoesNotContain("RemainingGradient", generated.Text);
    }

    [Theory]
    [InlineData(70, "H{0}(v)")]
    [InlineData(40, "H{0}(v) * H{0}(v + 1)")]
    public void A_runaway_declaration_is_refused(int depth, string call)
    {
        IEnumerable<string> helpers = Enumerable
            .Range(0, depth)
            .Select(k => $"static double H{k}(double v) => {call.Replace("{0}", $"{k + 1}")};");
        string source =
            $"[Objective] partial struct F {{ public double Value(ReadOnlySpan<double> x) => H0(x[0]); static double H{depth}(double v) => v; {string.Concat(helpers)} }}";
        Assert.Equal("HPCCG007", Assert.Single(Compiler.Generate(source).Diagnostics).Id);
    }

    [Fact]
    public void A_fault_in_a_stage_becomes_a_diagnostic() =>
        Assert.Equal(
            "HPCCG009",
            HpcCG.Generators.Diagnostics.Isolation.Run(
                () => throw new InvalidOperationException(),
                findings => findings[0].Descriptor.Id,
                CancellationToken.None
            )
        );

    [Fact]
    public void Code_that_does_not_compile_is_refused_without_a_crash()
    {
        foreach (int cut in Enumerable.Range(0, 60).Select(k => 150 + (4 * k)))
        {
            Assert.DoesNotContain(
                Compiler.Generate(Smooth.Remove(cut, 3)).Diagnostics,
                d => d.Id is "HPCCG009" or "CS8785"
            );
        }
    }

    [Fact]
    public void Every_diagnostic_has_a_line_in_the_manual() =>
        Assert.All(
            Enumerable.Range(1, 9),
            k => Assert.Contains($"## HPCCG{k:000}\n", File.ReadAllText(Repository.PathOf("docs/diagnostics.md")))
        );
}
