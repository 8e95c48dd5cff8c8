using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Spells operations on vectors, whatever their lanes stand for. A condition is a mask.</summary>
internal abstract class VectorExpressionWriter(Graph graph, CodeWriter code, Names names, Width width)
    : ExpressionWriter(graph, code, names)
{
    protected Width Width => width;

    protected override string Library => width.Library;

    protected Expression Operation(Node node) =>
        node.Op switch
        {
            Op.Function when MathFunctions.Get(node.Text).IsIdentity => Get(node[0]),
            Op.Function => Function(node),
            Op.Less => Call($"{Library}.LessThan<double>", node.Args),
            Op.LessOrEqual => Call($"{Library}.LessThanOrEqual<double>", node.Args),
            Op.Equal => Call($"{Library}.Equals<double>", node.Args),
            Op.Not => new($"~{Get(node[0]).Within(Precedence.Atom)}", Precedence.Unary),
            Op.Select when IsZero(node[2]) => Logical(node, "&"),
            Op.Select when IsZero(node[1]) => Call($"{Library}.AndNot<double>", node[2], node[0]),
            Op.Select => Call($"{Library}.ConditionalSelect<double>", node.Args),
            _ => Arithmetic(node),
        };

    private static bool IsZero(Node node) =>
        node.IsZero || node is { Op: Op.Lanes, Text: "Broadcast", Args: [{ IsZero: true }] };

    private Expression Function(Node node) =>
        MathFunctions.Get(node.Text).Form == VectorForm.Framework
            ? Call(width.Method(node.Text), node.Args)
            : TrySinCos(node, width.Helpers) ?? Call($"{width.Helpers}.{node.Text}", node.Args);
}
