using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Counts the operations that the user's method and the generated code really run, with a counter in each loop of both.</summary>
public class WorkTests
{
    private const int Small = 20,
        Large = 80;

    /// <summary>A loop too many gives a factor of four between these sizes. Constant costs and partly filled vectors give less than this.</summary>
    private const double MostExcess = 2;

    public static TheoryData<int> Batches => Seeds.Batches(usualCount: 100);

    [LongTheory]
    [MemberData(nameof(Batches))]
    public void The_work_of_a_gradient_does_not_outgrow_that_of_the_value(int firstSeed)
    {
        string[] texts = [.. Enumerable.Range(firstSeed, Seeds.BatchSize).Select(RandomObjectiveTests.OfAnyKind)];
        Assembly counting = Count(Twins.Source(texts));
        (double Excess, string Text)[] counted =
        [
            .. texts
                .Select((text, k) => (Excess: Excess(counting, $"F{k}"), text))
                .Where(one => !double.IsNaN(one.Excess)),
        ];
        Assert.InRange(counted.Length, texts.Length / 2, texts.Length);
        Assert.All(counted, one => Assert.True(one.Excess < MostExcess, $"{one.Excess:F1} times\n{one.Text}"));
    }

    [Theory]
    [InlineData(
        "var u = new Real[n, n]; for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) u[i, j] = x[i] * x[j]; for (int i = 1; i < n; i++) for (int j = 1; j < n; j++) f += u[i - 1, j] * u[i, j - 1];"
    )]
    [InlineData(
        "var s = new Real[4]; for (int i = 0; i < Width; i++) for (int j = 0; j < n; j++) s[i] += grid[i, j] * x[j]; for (int e = 0; e < n; e++) f += M.Sin(s[picks[e] % 3] - s[picks[e + 1] % 3]);"
    )]
    [InlineData(
        "Real[,] c = new Real[n, n], d = new Real[n, n]; for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) for (int k = 0; k < n; k++) c[i, j] += grid[i, k] * x[(k + j) % n]; for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) { for (int k = 0; k < n; k++) d[i, j] += c[i, k] * c[k, j]; f += d[i, j] * d[i, j]; }"
    )]
    public void An_array_is_not_computed_again_for_each_read(string body) =>
        Assert.InRange(
            Excess(
                Count(
                    Twins.Source([
                        $"public Real Value(ReadOnlySpan<Real> x) {{ int n = x.Length; Real f = 0; {body} return f; }}",
                    ])
                ),
                "F0"
            ),
            0,
            MostExcess
        );

    [Fact]
    public void The_count_notices_a_gradient_with_a_loop_too_many()
    {
        const string source = """
            class Slow : IObjective
            {
                public double Value(ReadOnlySpan<double> x) { double f = 0; for (int i = 0; i < x.Length; i++) f += x[i] * x[i]; return f; }
                public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> g) { for (int i = 0; i < x.Length; i++) g[i] = Value(x); return 0; }
            }
            """;
        Assert.InRange(Excess(Count(source), "Slow"), 1.5 * MostExcess, 4);
    }

    private static Assembly Count(string source)
    {
        Generated output = Compiler.Generate(
            source + "\npublic static class Operations { public static long Count; public static bool HasReturned; }"
        );
        Compilation counting = output.Compilation.SyntaxTrees.Aggregate(
            output.Compilation,
            (compilation, tree) =>
                compilation.ReplaceSyntaxTree(
                    tree,
                    tree.WithRootAndOptions(new Counting().Visit(tree.GetRoot()), tree.Options)
                )
        );
        return (output with { Compilation = counting }).Load();
    }

    /// <summary>How many times more the gradient grows than the value does. Each is charged for the variables, which a gradient must write.
    /// A closed form runs on past a return from a loop, as the manual says, so there is no figure where that happens.</summary>
    private static double Excess(Assembly assembly, string type)
    {
        var objective = (IObjective)Activator.CreateInstance(assembly.GetType(type));
        FieldInfo count = assembly.GetType("Operations").GetField("Count");
        FieldInfo hasReturned = assembly.GetType("Operations").GetField("HasReturned");
        hasReturned.SetValue(null, false);
        double Cost(int n)
        {
            double[] x = new Random(n).Uniform(n);
            double Of(Action action)
            {
                count.SetValue(null, 0L);
                action();
                return n + (long)count.GetValue(null);
            }

            // The first call also finds the room that lists and stacks need.
            objective.GradientAt(x);
            return Of(() => objective.GradientAt(x)) / Of(() => objective.Value(x));
        }

        // A true excess shows between the larger sizes too, where fixed costs matter less.
        double large = Cost(Large);
        double excess = Math.Min(large / Cost(Small), Math.Pow(large / Cost(2 * Small), 2));
        return (bool)hasReturned.GetValue(null) && new Passes(objective, new double[Small]).Shape.IsVectorised
            ? double.NaN
            : excess;
    }

    private sealed class Counting : CSharpSyntaxRewriter
    {
        public override SyntaxNode Visit(SyntaxNode node)
        {
            SyntaxNode visited = base.Visit(node);
            if (
                node is ReturnStatementSyntax { SyntaxTree.FilePath: "Source.cs" }
                && node.Ancestors().TakeWhile(around => around is not LocalFunctionStatementSyntax).Any(IsLoop)
            )
            {
                return SyntaxFactory.Block(
                    SyntaxFactory.ParseStatement("global::Operations.HasReturned = true;"),
                    (StatementSyntax)visited
                );
            }

            if (!IsLoop(node?.Parent) || node is not StatementSyntax)
            {
                return visited;
            }

            int operations =
                1
                + node.DescendantNodes(inner => !IsLoop(inner))
                    .Count(inner => inner is BinaryExpressionSyntax or InvocationExpressionSyntax);
            return SyntaxFactory.Block(
                SyntaxFactory.ParseStatement($"global::Operations.Count += {operations};"),
                (StatementSyntax)visited
            );
        }

        private static bool IsLoop(SyntaxNode node) =>
            node is ForStatementSyntax or CommonForEachStatementSyntax or WhileStatementSyntax or DoStatementSyntax;
    }
}
