using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Operators. Those on double, int and bool join the graph; those on other types stay C#.
internal sealed partial class MethodReader
{
    private Value ReadUnary(IUnaryOperation unary)
    {
        Value operand = Read(unary.Operand);
        if (unary.Type.IsVec())
        {
            return unary.OperatorKind == UnaryOperatorKind.Minus ? operand.Map(graph, graph.Negate) : operand;
        }

        if (Implementation(unary.OperatorMethod, unary.ConstrainedToType) is { } method && KindOf(unary.Operand) == Kind.Other && BodyOf(method) is not null)
        {
            return Invoke(method, null, [new Fixed(operand)], unary);
        }

        Node a = AsNode(operand, unary.Operand);
        if (unary is { IsChecked: true, OperatorKind: UnaryOperatorKind.Minus } && a.Kind == Kind.Int)
        {
            ThrowOnOverflow(BinaryOperatorKind.Subtract, graph.Int(0), a);
        }

        return new Scalar((unary.OperatorKind, a.Kind) switch
        {
            (UnaryOperatorKind.Plus, _) => a,
            (UnaryOperatorKind.Minus, Kind.Real or Kind.Int) => graph.Negate(a),
            (UnaryOperatorKind.Minus, _) => Code(unary.Type, "-{0}", a),
            (UnaryOperatorKind.Not, Kind.Bool) => graph.Not(a),
            (UnaryOperatorKind.BitwiseNegation, _) => Code(unary.Type, "~{0}", a),
            _ => throw Unsupported(unary, "write it directly inside the brackets, or as an int"),
        });
    }

    private Value ReadBinary(IBinaryOperation binary)
    {
        if (binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr && KindOf(binary) == Kind.Bool)
        {
            Node left = ReadNode(binary.LeftOperand);
            Node ReadRight() => ReadNode(binary.RightOperand);
            return new Scalar(binary.OperatorKind == BinaryOperatorKind.ConditionalAnd ? AndAlso(left, ReadRight) : OrElse(left, ReadRight));
        }

        Value[] operands = InOrder(binary.LeftOperand, binary.RightOperand);
        return Combine(binary.OperatorKind, Implementation(binary.OperatorMethod, binary.ConstrainedToType), operands[0], operands[1], binary.Type, binary);
    }

    private Node AndAlso(Node left, Func<Node> readRight)
    {
        Variable result = NewVariable("", left);
        Branch(graph.Read(result), () => block.Add(new Assign(result, readRight())));
        return graph.Read(result);
    }

    private Node OrElse(Node left, Func<Node> readRight) => graph.Not(AndAlso(graph.Not(left), () => graph.Not(readRight())));

    private Value Combine(BinaryOperatorKind kind, IMethodSymbol? method, Value left, Value right, ITypeSymbol? type, IOperation at)
    {
        if (type.IsVec())
        {
            return CombineVectors(kind, left, right);
        }

        if (method is not null && BodyOf(method) is not null)
        {
            return Invoke(method, null, [new Fixed(left), new Fixed(right)], at);
        }

        (Node a, Node b) = (AsNode(left, at), AsNode(right, at));
        if (CheckedArithmetic.IsChecked(at) && a.Kind == Kind.Int && b.Kind == Kind.Int)
        {
            ThrowOnOverflow(kind, a, b);
        }

        Node? known = a.Kind != b.Kind || a.Kind == Kind.Other ? null : CompareNodes(kind, a, b) ?? Arithmetic(kind, a, b);
        return new Scalar(known ?? ForeignOperator(kind, a, b, Resolve(type), at));
    }

    private void ThrowOnOverflow(BinaryOperatorKind kind, Node a, Node b) => Branch(CheckedArithmetic.Overflows(graph, kind, a, b), () => ReadThrow());

    private Node? CompareNodes(BinaryOperatorKind kind, Node a, Node b) => kind switch
    {
        BinaryOperatorKind.Equals => graph.Compare(Op.Equal, a, b),
        BinaryOperatorKind.NotEquals => graph.Not(graph.Compare(Op.Equal, a, b)),
        BinaryOperatorKind.LessThan => graph.Compare(Op.Less, a, b),
        BinaryOperatorKind.LessThanOrEqual => graph.Compare(Op.LessOrEqual, a, b),
        BinaryOperatorKind.GreaterThan => graph.Compare(Op.Less, b, a),
        BinaryOperatorKind.GreaterThanOrEqual => graph.Compare(Op.LessOrEqual, b, a),
        _ => null,
    };

    private Node? Arithmetic(BinaryOperatorKind kind, Node a, Node b) => (kind, a.Kind) switch
    {
        (BinaryOperatorKind.Add, _) => graph.Add(a, b),
        (BinaryOperatorKind.Subtract, _) => graph.Subtract(a, b),
        (BinaryOperatorKind.Multiply, _) => graph.Multiply(a, b),
        (BinaryOperatorKind.Divide, Kind.Real) => graph.Divide(a, b),
        (BinaryOperatorKind.Divide, _) => graph.Quotient(a, b),
        (BinaryOperatorKind.Remainder, Kind.Real) => graph.Function("Modulo", a, b),
        (BinaryOperatorKind.Remainder, _) => graph.Remainder(a, b),
        (BinaryOperatorKind.LeftShift, _) when b.IsConstant => graph.Multiply(a, graph.Int(1 << b.Integer)),
        (BinaryOperatorKind.And, Kind.Bool) => graph.And(a, b),
        (BinaryOperatorKind.Or, Kind.Bool) => graph.Or(a, b),
        (BinaryOperatorKind.ExclusiveOr, Kind.Bool) => graph.Not(graph.Compare(Op.Equal, a, b)),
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
            _ => throw Unsupported(at, "use the operators of double, int and bool"),
        };
        RequirePassive(a, Refuse(Diagnostics.Descriptors.NoSource, at));
        RequirePassive(b, Refuse(Diagnostics.Descriptors.NoSource, at));
        string format = $"({type.FullName()})({{0}} {symbol} {{1}})";
        bool isChecked = CheckedArithmetic.IsChecked(at) && symbol is "+" or "-" or "*";
        bool mayThrow = (isChecked || symbol is "/" or "%") && type.SpecialType != SpecialType.System_Single;
        return mayThrow ? graph.Call(Types.KindOf(type), type.FullName(), isChecked ? $"checked({format})" : format, a, b) : Code(type, format, a, b);
    }
}
