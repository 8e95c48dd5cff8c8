using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Says what a sweep computes, as the comment above its kernels.</summary>
internal sealed class KernelSummary(Graph graph, string target)
{
    private const int MostLines = 12;

    private readonly FormulaText text = new(graph) { Target = band => band == 0 ? target : ScalarWriter.Band(band) };

    /// <summary>As many of the lines as a comment has room for.</summary>
    public static IEnumerable<string> Fit(IEnumerable<string> lines) =>
        lines.Take(MostLines + 1).Select((line, k) => k == MostLines ? "..." : FormulaText.Shorten(line));

    public static void Write(Graph graph, CodeWriter code, Sweep sweep)
    {
        bool isHessian = sweep.Name.StartsWith(nameof(ObjectivePlan.Hessian), StringComparison.Ordinal);
        code.Line();
        foreach (
            string line in new KernelSummary(graph, isHessian ? ScalarWriter.Band(0) : ScalarWriter.Gradient).Describe(
                sweep.Group
            )
        )
        {
            code.Line($"// {line}");
        }
    }

    private IEnumerable<string> Describe(LoopGroup group) =>
        Fit(group.Loops.SelectMany(loop => DescribeLoop(graph.Index(group.Level), loop)));

    private IEnumerable<string> DescribeLoop(Node counter, Loop loop)
    {
        yield return $"{text.Range(counter, loop.From, loop.To)}:";
        foreach (Node sum in loop.Sums)
        {
            string name = text.NameOf(sum, sum.IsPlainSum ? "sum" : "table");
            string terms = string.Join(
                ", ",
                (sum.IsRecurrence ? new Recurrence(graph, sum).Next : [sum[2]]).Select(text.Of)
            );
            yield return sum.Text switch
            {
                "" => $"    {name} += {terms}",
                Loops.First => $"    stop if {terms}",
                Loops.Table => $"    {name}[{text.Of(counter)}] = {terms}",
                _ => $"    {name} = {terms}, {(sum.Text == Loops.Backward ? "from last to first" : "in order")}",
            };
        }

        foreach (Node effect in loop.Effects)
        {
            yield return $"    {text.Of(effect)}";
        }
    }
}
