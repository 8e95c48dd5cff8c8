using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Integer arithmetic under <c>checked</c>: the same wrapping arithmetic, after a test for overflow.</summary>
internal static class CheckedArithmetic
{
    public static bool IsChecked(IOperation operation) =>
        operation
            is IBinaryOperation { IsChecked: true }
                or ICompoundAssignmentOperation { IsChecked: true }
                or IIncrementOrDecrementOperation { IsChecked: true }
                or IConversionOperation { IsChecked: true };

    /// <summary>With a constant operand the test is a plain comparison, which a vector loop makes once for its whole range.</summary>
    public static Node Overflows(Graph graph, BinaryOperatorKind kind, Node a, Node b) =>
        kind switch
        {
            BinaryOperatorKind.Add or BinaryOperatorKind.Multiply when a.IsConstant && !b.IsConstant => Overflows(
                graph,
                kind,
                b,
                a
            ),
            BinaryOperatorKind.Add when b.IsConstant => IsOutside(
                graph,
                a,
                int.MinValue - (long)b.Integer,
                int.MaxValue - (long)b.Integer
            ),
            BinaryOperatorKind.Subtract when b.IsConstant => IsOutside(
                graph,
                a,
                int.MinValue + (long)b.Integer,
                int.MaxValue + (long)b.Integer
            ),
            BinaryOperatorKind.Multiply when b is { IsConstant: true, Integer: > 0 } => IsOutside(
                graph,
                a,
                int.MinValue / b.Integer,
                int.MaxValue / b.Integer
            ),
            BinaryOperatorKind.Add => LeavesRange(graph, "+", a, b),
            BinaryOperatorKind.Subtract => LeavesRange(graph, "-", a, b),
            BinaryOperatorKind.Multiply => LeavesRange(graph, "*", a, b),
            _ => graph.False,
        };

    private static Node IsOutside(Graph graph, Node value, long least, long most) =>
        graph.Or(
            least > int.MinValue ? graph.Compare(Op.Less, value, graph.Int((int)least)) : graph.False,
            most < int.MaxValue ? graph.Compare(Op.Less, graph.Int((int)most), value) : graph.False
        );

    private static Node LeavesRange(Graph graph, string symbol, Node a, Node b) =>
        graph.Code(Kind.Bool, "", $"(long){{0}} {symbol} {{1}} is < int.MinValue or > int.MaxValue", a, b);
}
