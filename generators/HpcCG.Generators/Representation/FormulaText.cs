using System.Globalization;

namespace HpcCG.Generators.Representation;

/// <summary>Spells expressions for people. No two things get one name, and what is left out is shown by dots.</summary>
internal sealed class FormulaText(Graph graph)
{
    private const int LongestLine = 140;

    private readonly Dictionary<Node, string> names = [];
    private readonly HashSet<string> taken = [Arrays.Point, Arrays.Direction];

    /// <summary>What a scatter to a band adds to.</summary>
    public Func<int, string> Target { get; init; } = _ => "gradient";

    /// <summary>Whether to show where data come from, since variables have taken their names.</summary>
    public bool SpellsData { get; init; }

    /// <summary>A comment must stay on its line, whatever the user's literals hold.</summary>
    public static string Shorten(string line) =>
        string.Concat(line.Take(LongestLine).Select(c => char.IsControl(c) || char.IsSeparator(c) ? ' ' : c))
        + (line.Length > LongestLine ? " ..." : "");

    public string Of(Node node) => Text(node, LongestLine);

    public string NameOf(Node node, string otherwise)
    {
        if (!names.TryGetValue(node, out string? name))
        {
            string wanted = (node.Variable is null ? graph.NameOf(node) : graph.LabelOf(node)) is { Length: > 0 } own
                ? own
                : otherwise;
            names[node] = name = Enumerable
                .Range(1, taken.Count + 1)
                .Select(k => k == 1 ? wanted : wanted + Number(k))
                .First(taken.Add);
        }

        return name;
    }

    public string Range(Node counter, Node from, Node to) => $"for {Of(from)} <= {Of(counter)} < {Of(to)}";

    private static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>How tightly an operation holds its operands.</summary>
    private static int Binding(Node node) =>
        node.Op switch
        {
            Op.Select => 0,
            Op.Or => 1,
            Op.And => 2,
            Op.Less or Op.LessOrEqual or Op.Equal or Op.NonNegative or Op.InRange or Op.Within => 3,
            Op.Add or Op.Subtract or Op.Linear => 4,
            Op.Multiply or Op.Divide or Op.Product or Op.Quotient or Op.Remainder or Op.Negate => 5,
            Op.Constant when node.Number < 0 => 5,
            _ => 6,
        };

    /// <summary>Shared nodes are spelled out each time, so this stops when the line's room is used up.</summary>
    private string Text(Node node, int room)
    {
        string Spell(Node part, int binding = 0)
        {
            string text = Text(part, room - 1);
            room -= text.Length;
            return Binding(part) < binding ? $"({text})" : text;
        }

        string Infix(string symbol) => $"{Spell(node[0], Binding(node))} {symbol} {Spell(node[1], Binding(node) + 1)}";
        string Call(string function) => $"{function}({string.Join(", ", node.Args.Select(arg => Spell(arg)))})";
        return room <= 0
            ? "..."
            : node.Op switch
            {
                Op.Constant => node.Kind == Kind.Bool ? (node.IsTrue ? "true" : "false") : Number(node.Number),
                Op.Array => node.Text,
                Op.Index or Op.Variable or Op.Buffer or Op.State => NameOf(
                    node,
                    node.Op == Op.Index ? "i"
                        : node.Kind == Kind.Int ? "k"
                        : "t"
                ),
                Op.History => NameOf(node[0], "history") + (node[0].Args.Length > 4 ? $".{Number(node.Integer)}" : ""),
                Op.Sum when node.Kind == Kind.Effect =>
                    $"{Range(graph.Index(node.Level), node[0], node[1])}: {Spell(node[2])}",
                Op.Sum when node.IsPlainSum && (node.Loops != 0 || graph.NameOf(node) is null) =>
                    $"Sum({Range(graph.Index(node.Level), node[0], node[1])}: {Spell(node[2])})",
                Op.Sum => NameOf(node, node.IsPlainSum ? "sum" : "table"),
                Op.Span or Op.ToReal => Spell(node[0], 6),
                Op.Length => $"{Spell(node[0], 6)}.Length",
                Op.Load => $"{Spell(node[0], 6)}[{Spell(node[1])}]"
                    + (SpellsData && !node[2].IsTrue ? $" if {Spell(node[2], 1)}" : ""),
                Op.Multiply when node[0] == node[1] => $"{Spell(node[0], 6)}^2",
                Op.Negate => $"-{Spell(node[0], 6)}",
                Op.Not => $"!{Spell(node[0], 6)}",
                Op.NonNegative => $"{Spell(node[0], 4)} >= 0",
                Op.InRange or Op.Within => $"0 <= {Infix("<")}",
                Op.Select => $"{Spell(node[0], 1)} ? {Spell(node[1], 1)} : {Spell(node[2], 1)}",
                Op.Linear => Linear(node, atom => Spell(atom, atom.Op == Op.Product ? 5 : 6)),
                Op.Scatter => $"{Target(node.Integer)}[{Spell(node[0])}] += {Spell(node[1])}",
                Op.Function or Op.Lanes => Call(node.Text),
                Op.Code
                or Op.Static
                or Op.Member
                or Op.Call when !SpellsData && node.Loops == 0 && graph.NameOf(node) is not null => NameOf(node, ""),
                Op.Code or Op.Static or Op.Member or Op.Call => string.Format(
                        CultureInfo.InvariantCulture,
                        node.Text,
                        [.. node.Args.Select(arg => Spell(arg, 6))]
                    )
                    .Replace("HpcCG_", ""),
                _ => Symbol(node.Op) is { } symbol ? Infix(symbol) : Call(node.Op.ToString()),
            };
    }

    private static string? Symbol(Op op) =>
        op switch
        {
            Op.Add => "+",
            Op.Subtract => "-",
            Op.Multiply or Op.Product => "*",
            Op.Divide => "/",
            Op.Quotient => "div",
            Op.Remainder => "%",
            Op.Less => "<",
            Op.LessOrEqual => "<=",
            Op.Equal => "==",
            Op.And => "&&",
            Op.Or => "||",
            _ => null,
        };

    private static string Linear(Node node, Func<Node, string> spell)
    {
        IEnumerable<string> terms = node.Args.Zip(
            node.Coefficients,
            (atom, factor) =>
                (
                    factor == 1 ? ""
                    : factor == -1 ? "-"
                    : $"{Number(factor)} * "
                ) + spell(atom)
        );
        return string.Join(" + ", node.Integer == 0 ? terms : terms.Append(Number(node.Integer))).Replace("+ -", "- ");
    }
}
