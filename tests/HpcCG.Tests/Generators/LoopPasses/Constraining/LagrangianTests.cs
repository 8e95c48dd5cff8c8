using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Tests.Generators.Fuzzing;
using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Generators.LoopPasses.Constraining;

public class LagrangianTests
{
    private const string Square = "public double Value(ReadOnlySpan<double> x) => x[0] * x[0] + x[1] * x[1];";

    private static readonly Lazy<Twins> Language = new(() => Twins.AsConstraints(LanguageTests.Texts));

    public static TheoryData<int> Batches => Seeds.Batches(usualCount: 25);

    [Theory]
    [Trait("Category", "Kernels")]
    [MemberData(nameof(Batches))]
    public void Random_code_in_a_constraint_has_the_derivatives_of_forward_differentiation(int firstSeed)
    {
        var twins = Twins.AsConstraints([
            .. Enumerable
                .Range(firstSeed, Seeds.BatchSize)
                .Select(seed => $"// Seed {seed}\n{RandomObjectiveTests.OfAnyKind(seed)}"),
        ]);
        Assert.All(Enumerable.Range(0, Seeds.BatchSize), k => twins.CheckConstraint(k, 12, 33));
    }

    [LongFact]
    public void A_constraint_takes_all_that_an_objective_does() =>
        Assert.All(Enumerable.Range(0, LanguageTests.Texts.Length), k => Language.Value.CheckConstraint(k, 4, 23));

    [Theory]
    [InlineData("public void Constrain(double[] x, Constraints c) => c.Equal(x.Sum(), 2);")]
    [InlineData("public void Constrain(float[] x, Constraints c) => c.Equal(x[0] + x[1], 2f);")]
    [InlineData(
        "public static void Constrain(ReadOnlySpan<double> x, Constraints c) => c.AtMost(right: x[0] + x[1], left: 2);"
    )]
    [InlineData(
        "public void Constrain(MathNet.Numerics.LinearAlgebra.Vector<double> x, Constraints c) => c.AtLeast(x.Sum(), 2);"
    )]
    [InlineData(
        "void Constrain(double[] x, Constraints c) { Action<double> atLeast = v => c.AtLeast(v, 1); foreach (var v in x) atLeast(v); }"
    )]
    [InlineData(
        "void Constrain(double[] x, Constraints c) => From(x, c, 0); static void From(double[] x, Constraints c, int i) { if (i < x.Length) { c.AtLeast(x[i], 1); From(x, c, i + 1); } }"
    )]
    [InlineData(
        "double total; void Constrain(double[] x, Constraints c) { total = x[0] + x[1]; c.Equal(total, 2); c.Slope(0, 99); }"
    )]
    [InlineData(
        "void Constrain(double[] x, Constraints c) { if (x[0] > 0) c.Equal(x[0] + x[1], 2); else c.Equal(x[1] + x[0], 2); }"
    )]
    [InlineData(
        "int[] none = []; void Constrain(double[] x, Constraints c) { foreach (int i in none) c.Equal(x[9], i); c.Equal(x[0] + x[1], 2); }"
    )]
    [InlineData(
        "void Constrain(double[] x, Constraints c) { var all = new List<double>(); all.AddRange(x); c.Equal(all.Sum(), 2); }"
    )]
    [InlineData(
        "void Constrain(double[] x, Constraints c) => c.Equal(Math.Pow(x[0], 3) + MathNet.Numerics.SpecialFunctions.Harmonic(1) * Math.Pow(x[1], 3), 2);"
    )]
    public void Constraints_may_be_spelt_in_many_ways(string members)
    {
        double[] x = [3, 0.5];

        MinimizeResult result = Minimizer.Minimize(Compile($"{Square} {members}"), x);

        Assert.True(result.Converged, result.Message);
        Assert.Equal(0, result.Violation, 1e-6);
        Assert.InRange(result.Value, 1.58, 2 + 1e-6);
    }

    [Theory]
    [InlineData("void Constrain(double[] x, Constraints c) { if (x[0] > 0) c.AtMost(x[1], 1); }", "HPCCG013")]
    [InlineData(
        "void Constrain(double[] x, Constraints c) { for (int i = 0; i < x[0]; i++) c.AtMost(x[1], i); }",
        "HPCCG013"
    )]
    [InlineData("Action<Constraints> more; void Constrain(double[] x, Constraints c) => more(c);", "HPCCG003")]
    [InlineData("Constraints kept; void Constrain(double[] x, Constraints c) => kept.Equal(x[0], 1);", "HPCCG006")]
    [InlineData("bool Constrain(double[] x, Constraints c) => true;", "HPCCG002")]
    [InlineData("void Constrain(double[] x, Constraints c, int more) { }", "HPCCG002")]
    public void Constraints_that_cannot_be_read_are_refused_and_never_ignored(string members, string id) =>
        Assert.Equal(id, Assert.Single(Errors($"[Objective] partial class F {{ {Square} {members} }}")).Id);

    [Fact]
    public void The_way_round_a_refusal_keeps_the_constraints() =>
        Assert.Contains(
            "IConstrained",
            Assert
                .Single(
                    Errors(
                        $"[Objective] partial class F {{ {Square} Action<Constraints> more; void Constrain(double[] x, Constraints c) => more(c); }}"
                    )
                )
                .GetMessage(System.Globalization.CultureInfo.InvariantCulture)
        );

    [Fact]
    public void A_static_objective_beside_constraints_is_refused() =>
        Assert.Contains(
            "Constrain",
            Assert
                .Single(
                    Errors(
                        "static partial class F { [Objective] static double G(double[] x) => x[0]; static void Constrain(double[] x, Constraints c) { } }"
                    )
                )
                .GetMessage(null)
        );

    [Theory]
    [InlineData("Math.Abs(x[0] - 1) + w * Math.Abs(x[1])", true)]
    [InlineData("Math.Max(x[0], x[1]) / w", true)]
    [InlineData("-Math.Min(x[0], x[1])", true)]
    [InlineData("x[0] > x[1] ? x[0] : x[1]", true)]
    [InlineData("x[0] < 0 ? -x[0] : x[0]", true)]
    [InlineData("x.Select(v => Math.Abs(v - w)).Max()", true)]
    [InlineData("x[0] < 1 ? w * (1 - x[0]) : 0", true)]
    [InlineData("x[0] > 0 ? 0.9 * x[0] : -0.1 * x[0]", true)]
    [InlineData("x[0] >= x[1] ? w * (x[0] - x[1]) : (1 - w) * (x[1] - x[0])", true)]
    [InlineData("x[0] > 0 ? 0.1 * x[0] : 0.9 * x[0]", false)]
    [InlineData("x[0] > 0 ? x[0] * x[1] : 0", false)]
    [InlineData("-Math.Abs(x[0])", false)]
    [InlineData("Math.Min(x[0], x[1])", false)]
    [InlineData("Math.Pow(Math.Max(0, x[0]), 2)", false)]
    [InlineData("x[1] * Math.Abs(x[0])", false)]
    [InlineData("Math.Abs(x[0]) < 1 ? x[0] * x[0] / 2 : Math.Abs(x[0]) - 0.5", false)]
    public void Only_a_kink_that_f_rises_with_gets_a_slack(string value, bool hasKinks) =>
        Assert.Equal(
            hasKinks,
            TraitsOf($"double w = 2; public double Value(double[] x) => {value};").HasFlag(LagrangianTraits.HasKinks)
        );

    [Theory]
    [InlineData("x[0] + w * x[1]", true)]
    [InlineData("Math.Abs(x[0] - x[1]) - w", true)]
    [InlineData("x[0] * x[1]", false)]
    [InlineData("Math.Abs(x[0] * x[1])", false)]
    [InlineData("x[0] > 1 ? x[1] : 2 * x[0]", false)]
    [InlineData("Math.Floor(x[0]) + x[1]", false)]
    public void Second_derivatives_are_taken_once_only_if_they_cannot_change(string side, bool isQuadratic) =>
        Assert.Equal(
            isQuadratic,
            TraitsOf($"double w = 2; {Square} void Constrain(double[] x, Constraints c) => c.AtMost({side}, 1);")
                .HasFlag(LagrangianTraits.IsQuadratic)
        );

    [Fact]
    public void The_pattern_has_only_the_entries_that_the_code_and_the_data_give()
    {
        const int n = 500;
        IObjective chain = Compile(
            """
            double[] weights = [.. Enumerable.Range(0, 500).Select(i => i % 100 == 0 ? 1.0 : 0)];
            public double Value(double[] x) => x.Sum(v => v * v);
            void Constrain(double[] x, Constraints c)
            {
                for (int i = 1; i < x.Length; i++) c.Equal(x[i], x[i - 1] * x[0]);
                c.Equal(x.Sum(), 1);
                c.Equal(x.Zip(weights, (v, w) => v * w).Sum(), 1);
            }
            """
        );
        double[] x = new Random(0).Uniform(n);
        LagrangianProbe probe = new(chain, x);

        double[][] rows = probe.Differentiate(x, Arrays.Filled(n + 1, 0.3));

        Assert.Equal(rows.Index().Sum(row => row.Item.Take(row.Index + 1).Count(entry => entry != 0)), probe.Entries);
        Assert.Equal(Arrays.Filled(n, 1), rows[^2]);
    }

    private static IObjective Compile(string members) =>
        (IObjective)
            Activator.CreateInstance(
                Compiler.Generate($"[Objective] partial class F {{ {members} }}").Load().GetType("F")
            );

    private static LagrangianTraits TraitsOf(string members) => Hosts.Bind(null, Compile(members)).Shape.Lagrangian;

    private static IEnumerable<Diagnostic> Errors(string source) =>
        Compiler.Generate(source).Diagnostics.Where(d => d.Severity == DiagnosticSeverity.Error);
}
