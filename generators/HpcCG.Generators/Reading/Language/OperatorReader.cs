using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads operators. Those on double, int and bool join the graph; those on other types stay C#.</summary>
internal sealed class OperatorReader(
    ReadingContext context,
    BlockBuilder blocks,
    ExpressionReader expressions,
    Inliner inliner,
    LibraryModels models,
    SourceBodies sources,
    FormulaVectors vectors
)
{
    private Graph Graph => context.Graph;

    public Value ReadUnary(IUnaryOperation unary)
    {
        Value operand = expressions.Read(unary.Operand);
        if (unary.Type.IsVec())
        {
            return unary.OperatorKind == UnaryOperatorKind.Minus ? operand.Map(Graph, Graph.Negate) : operand;
        }

        if (
            sources.Implementation(unary.OperatorMethod, unary.ConstrainedToType) is { } method
            && context.KindOf(unary.Operand) == Kind.Other
            && CanInline(method)
        )
        {
            return inliner.Invoke(method, null, [new Fixed(operand)], unary);
        }

        Node a = expressions.AsNode(operand, unary.Operand);
        if (unary is { IsChecked: true, OperatorKind: UnaryOperatorKind.Minus } && a.Kind == Kind.Int)
        {
            ThrowOnOverflow(BinaryOperatorKind.Subtract, Graph.Int(0), a);
        }

        return new Scalar(
            (unary.OperatorKind, a.Kind) switch
            {
                (UnaryOperatorKind.Plus, _) => a,
                (UnaryOperatorKind.Minus, Kind.Real or Kind.Int) => Graph.Negate(a),
                (UnaryOperatorKind.Minus, _) => context.Code(unary.Type, "-{0}", a),
                (UnaryOperatorKind.Not, Kind.Bool) => Graph.Not(a),
                (UnaryOperatorKind.BitwiseNegation, _) => context.Code(unary.Type, "~{0}", a),
                _ => throw Refusals.Unsupported(unary, "write it directly inside the brackets, or as an int"),
            }
        );
    }

    public Value ReadBinary(IBinaryOperation binary)
    {
        if (
            binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr
            && context.KindOf(binary) == Kind.Bool
        )
        {
            Node left = expressions.ReadNode(binary.LeftOperand);
            Node ReadRight() => expressions.ReadNode(binary.RightOperand);
            return new Scalar(
                binary.OperatorKind == BinaryOperatorKind.ConditionalAnd
                    ? blocks.AndAlso(left, ReadRight)
                    : blocks.OrElse(left, ReadRight)
            );
        }

        if (
            binary is { IsLifted: true, Type.SpecialType: SpecialType.System_Boolean, OperatorMethod: null }
            && IsNullableDouble(binary.LeftOperand)
            && IsNullableDouble(binary.RightOperand)
        )
        {
            return new Scalar(CompareNullable(binary));
        }
        Value[] operands = blocks.InOrder(binary.LeftOperand, binary.RightOperand);
        return Combine(
            binary.OperatorKind,
            sources.Implementation(binary.OperatorMethod, binary.ConstrainedToType),
            operands[0],
            operands[1],
            binary.Type,
            binary
        );
    }

    public Value Combine(
        BinaryOperatorKind kind,
        IMethodSymbol? method,
        Value left,
        Value right,
        ITypeSymbol? type,
        IOperation at
    )
    {
        if (type.IsVec())
        {
            return vectors.CombineVectors(kind, left, right);
        }

        if (kind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals && ComparesMadeValueWithNull(left, right))
        {
            return new Scalar(Graph.Bool(kind == BinaryOperatorKind.NotEquals));
        }

        if (method is not null && CanInline(method))
        {
            return inliner.Invoke(method, null, [new Fixed(left), new Fixed(right)], at);
        }

        Node a = expressions.AsNode(left, at);
        Node b = expressions.AsNode(right, at);
        if (CheckedArithmetic.IsChecked(at) && a.Kind == Kind.Int && b.Kind == Kind.Int)
        {
            ThrowOnOverflow(kind, a, b);
        }

        Node? known =
            a.Kind != b.Kind || a.Kind == Kind.Other ? null : CompareNodes(kind, a, b) ?? Arithmetic(kind, a, b);
        return new Scalar(
            known is null ? ForeignOperator(kind, a, b, context.Resolve(type), at) : context.Narrow(known, type)
        );
    }

    private bool CanInline(IMethodSymbol method) => sources.BodyOf(method) is not null || models.Has(method);

    /// <summary>x, and what the method has made, are never null. A copy of data's fields cannot tell.</summary>
    private bool ComparesMadeValueWithNull(Value left, Value right)
    {
        (Value made, Value other) = left is Scalar ? (right, left) : (left, right);
        bool isCopy =
            made is Aggregate { Class: { } type } && context.Assumptions.MixedClasses.Contains(type.FullName());
        return made is not (Scalar or Nothing or View { IsData: true } or Aggregate { Class: null })
            && !isCopy
            && other is Scalar { Node: { Op: Op.Code, Args: [] } constant }
            && constant.Text.StartsWith("default(", StringComparison.Ordinal);
    }

    private static bool IsNullableDouble(IOperation operand) =>
        operand.Type.Is("System.Nullable`1")
        && Types.KindOf(((INamedTypeSymbol)operand.Type!).TypeArguments[0]) == Kind.Real;

    private Node CompareNullable(IBinaryOperation binary)
    {
        (Node hasLeft, Node left) = ReadNullable(binary.LeftOperand);
        (Node hasRight, Node right) = ReadNullable(binary.RightOperand);
        Node both = Graph.And(hasLeft, hasRight);
        Node areEqual = Graph.Or(
            Graph.And(both, Graph.Compare(Op.Equal, left, right)),
            Graph.Not(Graph.Or(hasLeft, hasRight))
        );
        return binary.OperatorKind switch
        {
            BinaryOperatorKind.Equals => areEqual,
            BinaryOperatorKind.NotEquals => Graph.Not(areEqual),
            var kind => Graph.And(both, CompareNodes(kind, left, right)!),
        };
    }

    private (Node HasValue, Node Value) ReadNullable(IOperation operand)
    {
        if (
            operand is IConversionOperation { OperatorMethod: null, Operand: var inner }
            && context.KindOf(inner) is Kind.Real or Kind.Int
        )
        {
            return (Graph.True, blocks.Snapshot(Graph.ToReal(expressions.ReadNode(inner))));
        }

        Node nullable = blocks.Snapshot(expressions.ReadNode(operand));
        return (
            Graph.Code(Kind.Bool, "", "{0}.HasValue", nullable),
            Graph.Code(Kind.Real, "", "{0}.GetValueOrDefault()", nullable)
        );
    }

    private void ThrowOnOverflow(BinaryOperatorKind kind, Node a, Node b) =>
        blocks.Branch(CheckedArithmetic.Overflows(Graph, kind, a, b), () => blocks.Throw());

    private Node? CompareNodes(BinaryOperatorKind kind, Node a, Node b) =>
        kind switch
        {
            BinaryOperatorKind.Equals => Graph.Compare(Op.Equal, a, b),
            BinaryOperatorKind.NotEquals => Graph.Not(Graph.Compare(Op.Equal, a, b)),
            BinaryOperatorKind.LessThan => Graph.Compare(Op.Less, a, b),
            BinaryOperatorKind.LessThanOrEqual => Graph.Compare(Op.LessOrEqual, a, b),
            BinaryOperatorKind.GreaterThan => Graph.Compare(Op.Less, b, a),
            BinaryOperatorKind.GreaterThanOrEqual => Graph.Compare(Op.LessOrEqual, b, a),
            _ => null,
        };

    private Node? Arithmetic(BinaryOperatorKind kind, Node a, Node b) =>
        (kind, a.Kind) switch
        {
            (BinaryOperatorKind.Add, _) => Graph.Add(a, b),
            (BinaryOperatorKind.Subtract, _) => Graph.Subtract(a, b),
            (BinaryOperatorKind.Multiply, _) => Graph.Multiply(a, b),
            (BinaryOperatorKind.Divide, Kind.Real) => Graph.Divide(a, b),
            (BinaryOperatorKind.Divide, _) => Graph.Quotient(a, b),
            (BinaryOperatorKind.Remainder, Kind.Real) => Graph.Function("Modulo", a, b),
            (BinaryOperatorKind.Remainder, _) => Graph.Remainder(a, b),
            (BinaryOperatorKind.LeftShift, _) when b.IsConstant => Graph.Multiply(a, Graph.Int(1 << b.Integer)),
            (BinaryOperatorKind.And, Kind.Bool) => Graph.And(a, b),
            (BinaryOperatorKind.Or, Kind.Bool) => Graph.Or(a, b),
            (BinaryOperatorKind.ExclusiveOr, Kind.Bool) => Graph.Not(Graph.Compare(Op.Equal, a, b)),
            _ => null,
        };

    private Node ForeignOperator(BinaryOperatorKind kind, Node a, Node b, ITypeSymbol type, IOperation at)
    {
        string symbol = kind switch
        {
            BinaryOperatorKind.Add => "+",
            BinaryOperatorKind.Subtract => "-",
            BinaryOperatorKind.Multiply => "*",
            BinaryOperatorKind.Divide => "/",
            BinaryOperatorKind.Remainder => "%",
            BinaryOperatorKind.LeftShift => "<<",
            BinaryOperatorKind.RightShift => ">>",
            BinaryOperatorKind.UnsignedRightShift => ">>>",
            BinaryOperatorKind.And => "&",
            BinaryOperatorKind.Or => "|",
            BinaryOperatorKind.ExclusiveOr => "^",
            BinaryOperatorKind.Equals => "==",
            BinaryOperatorKind.NotEquals => "!=",
            BinaryOperatorKind.LessThan => "<",
            BinaryOperatorKind.LessThanOrEqual => "<=",
            BinaryOperatorKind.GreaterThan => ">",
            BinaryOperatorKind.GreaterThanOrEqual => ">=",
            _ => throw Refusals.Unsupported(at, "use the operators of double, int and bool"),
        };
        context.RequirePassive(a, Refusals.Refuse(Diagnostics.Descriptors.NoSource, at));
        context.RequirePassive(b, Refusals.Refuse(Diagnostics.Descriptors.NoSource, at));
        string format = $"({type.FullName()})({{0}} {symbol} {{1}})";
        bool isChecked = CheckedArithmetic.IsChecked(at) && symbol is "+" or "-" or "*";
        bool mayThrow = (isChecked || symbol is "/" or "%") && type.SpecialType != SpecialType.System_Single;
        return mayThrow
            ? Graph.Call(Types.KindOf(type), type.FullName(), isChecked ? $"checked({format})" : format, a, b)
            : context.Code(type, format, a, b);
    }
}
