using System.Globalization;

namespace HpcCG.Generators.Representation;

/// <summary>Folds arithmetic on longs that began as ints back into ints, so that loops and indices in them stay regular.</summary>
internal static class LongIntegers
{
    public const string Widening = "(long){0}";

    private const string LiteralStart = "(long)(";

    /// <summary>The C# as a node of its own kind, or null if it must stay C#.</summary>
    public static Node? Fold(Graph graph, string format, Node[] args) =>
        args switch
        {
            [{ TypeName: "long" } a] when format is "(int){0}" or "int.CreateSaturating({0})" => LowHalf(graph, a),
            [{ TypeName: "long" } a, var b] when AsInt(graph, a) is { } left && AsInt(graph, b) is { } right => Compare(
                graph,
                format,
                left,
                right
            ),
            _ => null,
        };

    /// <summary>The int that has the same value, if there plainly is one.</summary>
    public static Node? AsInt(Graph graph, Node node) =>
        node switch
        {
            { Op: Op.Code, Text: Widening, Args: [{ Kind: Kind.Int } narrow] } => narrow,
            { Op: Op.Code, Args: [] }
                when node.Text.StartsWith(LiteralStart, StringComparison.Ordinal)
                    && int.TryParse(
                        node.Text.Substring(LiteralStart.Length).TrimEnd(')'),
                        NumberStyles.AllowLeadingSign,
                        CultureInfo.InvariantCulture,
                        out int value
                    ) => graph.Int(value),
            _ => null,
        };

    private static Node? Compare(Graph graph, string format, Node a, Node b) =>
        format switch
        {
            "(bool)({0} < {1})" => graph.Compare(Op.Less, a, b),
            "(bool)({0} <= {1})" => graph.Compare(Op.LessOrEqual, a, b),
            "(bool)({0} > {1})" => graph.Compare(Op.Less, b, a),
            "(bool)({0} >= {1})" => graph.Compare(Op.LessOrEqual, b, a),
            "(bool)({0} == {1})" => graph.Compare(Op.Equal, a, b),
            "(bool)({0} != {1})" => graph.Not(graph.Compare(Op.Equal, a, b)),
            _ => null,
        };

    /// <summary>The low half of a sum or product depends only on the low halves of its operands.</summary>
    private static Node? LowHalf(Graph graph, Node node)
    {
        Func<Node, Node, Node>? combine = node.Text switch
        {
            "(long)({0} + {1})" => graph.Add,
            "(long)({0} - {1})" => graph.Subtract,
            "(long)({0} * {1})" => graph.Multiply,
            _ => null,
        };
        return combine is null ? AsInt(graph, node)
            : LowHalf(graph, node[0]) is { } a && LowHalf(graph, node[1]) is { } b ? combine(a, b)
            : null;
    }
}
