using System.Globalization;
using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Says what a sweep computes, as the comment above its kernels.</summary>
internal sealed class KernelSummary(Graph graph, string target)
{
    private const int LongestLine = 140;
    private const int MostLines = 12;

    public IEnumerable<string> Describe(LoopGroup group)
    {
        string[] lines = [.. group.Loops.SelectMany(loop => DescribeLoop(group.Level, loop)).Take(MostLines + 1)];
        return lines.Select((line, k) => k == MostLines ? "..." : Shorten(line));
    }

    /// <summary>A comment must stay on its line, whatever the user's literals hold.</summary>
    private static string Shorten(string line) =>
        string.Concat(line.Take(LongestLine).Select(c => char.IsControl(c) || char.IsSeparator(c) ? ' ' : c))
        + (line.Length > LongestLine ? " ..." : "");

    private IEnumerable<string> DescribeLoop(int level, Loop loop)
    {
        yield return $"{Range(level, loop.From, loop.To, LongestLine)}:";
        foreach (Node sum in loop.Sums)
        {
            string name = graph.NameOf(sum) ?? (sum.IsPlainSum ? "sum" : "table");
            Node[] terms = sum.IsRecurrence ? new Recurrence(graph, sum).Next : [sum[2]];
            string text = string.Join(", ", terms.Select(term => Text(term, LongestLine)));
            yield return sum.Text switch
            {
                "" => $"    {name} += {text}",
                Loops.First => $"    stop if {text}",
                Loops.Table => $"    {name}[{Text(graph.Index(level), LongestLine)}] = {text}",
                _ => $"    {name} = {text}, {(sum.Text == Loops.Backward ? "from last to first" : "in order")}",
            };
        }

        foreach (Node effect in loop.Effects)
        {
            yield return $"    {Text(effect, LongestLine)}";
        }
    }

    private string Range(int level, Node from, Node to, int room) =>
        $"for {Text(from, room)} <= {Text(graph.Index(level), room)} < {Text(to, room)}";

    /// <summary>Shared nodes are spelled out each time, so this stops when the line's room is used up.</summary>
    private string Text(Node node, int room)
    {
        string Part(int k) => Spell(node[k]);
        string Spell(Node part)
        {
            string text = Text(part, room - 1);
            room -= text.Length;
            return text;
        }

        string Operand(int k) =>
            node[k].Op is Op.Add or Op.Subtract or Op.Linear or Op.Select or Op.Or or Op.Divide
                ? $"({Part(k)})"
                : Part(k);
        return room <= 0
            ? "..."
            : node.Op switch
            {
                Op.Constant => node.Kind == Kind.Bool
                    ? (node.IsTrue ? "true" : "false")
                    : node.Number.ToString("G6", CultureInfo.InvariantCulture),
                Op.Index => graph.NameOf(node) ?? "i",
                Op.Array => node.Text,
                Op.State => graph.NameOf(node) ?? "state",
                Op.History => graph.NameOf(node[0]) ?? "history",
                Op.Sum when node.IsStored => graph.NameOf(node) ?? "table",
                Op.Span or Op.ToReal => Part(0),
                Op.Length => $"{Part(0)}.Length",
                Op.Load => $"{Part(0)}[{Part(1)}]",
                Op.Add => $"{Part(0)} + {Part(1)}",
                Op.Subtract => $"{Part(0)} - {Operand(1)}",
                Op.Multiply when node[0] == node[1] => $"{(node[0].Op == Op.Multiply ? $"({Part(0)})" : Operand(0))}^2",
                Op.Multiply or Op.Product => $"{Operand(0)} * {Operand(1)}",
                Op.Divide or Op.Quotient =>
                    $"{Operand(0)} / {(node[1].Op is Op.Multiply or Op.Product ? $"({Part(1)})" : Operand(1))}",
                Op.Remainder => $"{Operand(0)} % {Operand(1)}",
                Op.Negate => $"-{Operand(0)}",
                Op.Not => $"!({Part(0)})",
                Op.Less => $"{Part(0)} < {Part(1)}",
                Op.LessOrEqual => $"{Part(0)} <= {Part(1)}",
                Op.Equal => $"{Part(0)} == {Part(1)}",
                Op.And => $"{Operand(0)} && {Operand(1)}",
                Op.Or => $"{Part(0)} || {Part(1)}",
                Op.Select => $"{Part(0)} ? {Operand(1)} : {Operand(2)}",
                Op.Linear => Linear(node, Spell),
                Op.Scatter =>
                    $"{(node.Integer == 0 ? target : ScalarWriter.Band(node.Integer))}[{Part(0)}] += {Part(1)}",
                Op.Sum when node.Kind == Kind.Effect => $"{Range(node.Level, node[0], node[1], room)}: {Part(2)}",
                Op.Sum => graph.NameOf(node) ?? $"Sum({Range(node.Level, node[0], node[1], room)}: {Part(2)})",
                Op.Function => $"{node.Text}({string.Join(", ", node.Args.Select(Spell))})",
                _ => graph.NameOf(node) ?? $"{node.Op}({string.Join(", ", node.Args.Select(Spell))})",
            };
    }

    private static string Linear(Node node, Func<Node, string> spell)
    {
        IEnumerable<string> terms = node.Args.Select(
            (atom, k) =>
                node.Coefficients[k] switch
                {
                    1 => spell(atom),
                    -1 => $"-{spell(atom)}",
                    var factor => $"{ScalarWriter.Number(factor)} * {spell(atom)}",
                }
        );
        return string.Join(" + ", node.Integer == 0 ? terms : terms.Append(ScalarWriter.Number(node.Integer)))
            .Replace("+ -", "- ");
    }
}
