using System.Globalization;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Expressions, assignments and conversions.
internal sealed partial class MethodReader
{
    private Node ReadNode(IOperation operation) => AsNode(Read(operation), operation);

    private Node AsNode(Value value, IOperation at) => value switch
    {
        Scalar scalar => scalar.Node,
        Nothing => graph.Default(KindOf(at), Resolve(at.Type).FullName()),
        _ => throw Unsupported(at, "work with its elements or fields one by one"),
    };

    private Value Read(IOperation operation)
    {
        Count(operation);
        if (operation.ConstantValue.HasValue)
        {
            return new Scalar(Constant(operation.ConstantValue.Value, Resolve(operation.Type)));
        }

        return operation switch
        {
            IParenthesizedOperation inner => Read(inner.Operand),
            IConversionOperation conversion => ReadConversion(conversion),
            IUnaryOperation unary => ReadUnary(unary),
            IBinaryOperation binary => ReadBinary(binary),
            ISimpleAssignmentOperation { IsRef: false } assignment => ReadAssignment(assignment.Target, _ => Read(assignment.Value)),
            ICompoundAssignmentOperation assignment => ReadAssignment(assignment.Target, target => ReadCompound(assignment, target)),
            IIncrementOrDecrementOperation step => ReadIncrement(step),
            IDeconstructionAssignmentOperation assignment => ReadDeconstruction(assignment),
            IConditionalOperation { IsRef: false } choice => Choose(ReadNode(choice.Condition), () => Read(choice.WhenTrue), () => Read(choice.WhenFalse!), choice),
            ICoalesceOperation choice => ReadCoalesce(choice),
            ISwitchExpressionOperation choice => ReadSwitchExpression(choice),
            IIsPatternOperation test => new Scalar(Matches(test.Pattern, Snapshot(Read(test.Value)))),
            IInvocationOperation call => ReadInvocation(call),
            IObjectCreationOperation creation => ReadCreation(creation),
            IWithOperation { CloneMethod: null } copy => Initialize(Read(copy.Operand), copy.Initializer, copy),
            IDelegateCreationOperation creation => ReadDelegate(creation.Target),
            ITupleOperation tuple => new Aggregate(InOrder([.. tuple.Elements])),
            IDefaultValueOperation => DefaultOf(Resolve(operation.Type)),
            IThrowOperation => ReadThrow(),
            _ => TryReadNewCollection(operation) ?? Load(TryLocate(operation) ??
                throw Unsupported(operation, "compute it before the solve and keep it in a field, or write it with numbers, arrays, tuples and structs")),
        };
    }

    private Node Constant(object? value, ITypeSymbol type) => (value, Types.KindOf(type)) switch
    {
        // A node cannot tell the two zeros apart.
        (double zero, Kind.Real) when zero == 0 && 1 / zero < 0 => Code(type, "(-0.0)"),
        (not null, Kind.Real) => graph.Real(System.Convert.ToDouble(value, CultureInfo.InvariantCulture)),
        (int number, Kind.Int) => graph.Int(number),
        (bool truth, Kind.Bool) => graph.Bool(truth),
        _ => Code(type, Types.Verbatim(Types.Literal(value, type))),
    };

    private Nothing ReadThrow()
    {
        block.Add(new Throw());
        return new Nothing();
    }

    private Value Choose(Node condition, Func<Value> then, Func<Value> otherwise, IOperation at)
    {
        Slot result = Declare("", at.Type!);
        Branch(condition, () => Write(result, then(), at), () => Write(result, otherwise(), at));
        return Load(result);
    }

    private Value ReadCoalesce(ICoalesceOperation choice)
    {
        Node first = Snapshot(ReadNode(choice.Value));
        bool unwraps = choice.Value.Type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T && choice.Type?.OriginalDefinition.SpecialType != SpecialType.System_Nullable_T;
        Node present = unwraps ? Code(choice.Type, $"({Resolve(choice.Type).FullName()}){{0}}.GetValueOrDefault()", first) : first;
        return Choose(IsNull(first), () => Read(choice.WhenNull), () => new Scalar(present), choice);
    }

    private Node IsNull(Node value) => graph.Code(Kind.Bool, "", "{0} is null", value);

    private Value ReadAssignment(IOperation target, Func<Place, Value> compute)
    {
        if (target is IPropertyReferenceOperation { Property.SetMethod: { } setter } && BodyOf(setter) is not null)
        {
            throw Unsupported(target, "assign a field or a local instead of a property with a setter of its own");
        }

        Place place = Locate(target);
        place = place is Element ? Pin(place) : place;
        Write(place, compute(place), target);
        return Load(place);
    }

    private Value ReadCompound(ICompoundAssignmentOperation assignment, Place target)
    {
        Value[] operands = InOrder([() => Load(target), () => Read(assignment.Value)]);
        if (assignment.OperatorMethod is { ReturnsVoid: true })
        {
            throw Unsupported(assignment, "write a = a + b instead of an operator that works in place");
        }

        // With a narrower target, as in 'float sum += double', C# computes in the wider type.
        ITypeSymbol? type = KindOf(assignment.Value) == Kind.Real && assignment.OperatorMethod is null ? assignment.Value.Type : assignment.Type;
        Value result = Combine(assignment.OperatorKind, Implementation(assignment.OperatorMethod, assignment.ConstrainedToType), Convert(operands[0], assignment.Type, type, assignment), operands[1], type, assignment);
        return Convert(result, type, assignment.Type, assignment);
    }

    private Value ReadIncrement(IIncrementOrDecrementOperation step)
    {
        if (step.OperatorMethod is not null)
        {
            throw Unsupported(step, "write a = a + 1");
        }

        Value? before = null;
        BinaryOperatorKind kind = step.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
        Value after = ReadAssignment(step.Target, target =>
        {
            before = step.IsPostfix && step.Parent is not IExpressionStatementOperation ? Snapshot(Load(target)) : null;
            return Combine(kind, null, Load(target), new Scalar(KindOf(step) == Kind.Real ? graph.One : Constant(1, Resolve(step.Type))), step.Type, step);
        });
        return before ?? after;
    }

    private Value ReadDeconstruction(IDeconstructionAssignmentOperation assignment)
    {
        Value value = Snapshot(Read(assignment.Value));
        if (assignment.Target.Descendants().Any(part => part is IArrayElementReferenceOperation or IPropertyReferenceOperation) &&
            assignment.Target is ITupleOperation { Elements: var targets } && value is Aggregate { Fields: var fields } && !targets.Any(t => t is ITupleOperation))
        {
            // C# finds every element before it assigns any.
            Place[] found = [.. targets.Select(target => Pin(Locate(target)))];
            ISymbol[] sources = Types.StorageOf(Resolve(assignment.Value.Type));
            for (int k = 0; k < found.Length; k++)
            {
                Write(found[k], Convert(fields[k], Types.TypeOf(sources[k]), targets[k].Type, assignment), targets[k]);
            }
        }
        else
        {
            Deconstruct(assignment.Target, value, Resolve(assignment.Value.Type));
        }

        return value;
    }

    private Value ReadConversion(IConversionOperation conversion)
    {
        if (conversion.OperatorMethod is { } method && !conversion.Type.IsSpan() && !conversion.Type.IsMemory())
        {
            return Invoke(Implementation(method, conversion.ConstrainedToType)!, null, [new Fixed(Read(conversion.Operand))], conversion);
        }

        Value value = Read(conversion.Operand);
        return conversion.IsTryCast && value is Scalar scalar
            ? new Scalar(Code(conversion.Type, $"{{0}} as {Resolve(conversion.Type).FullName()}", scalar.Node))
            : Convert(value, conversion.Operand.Type ?? conversion.Type, conversion.Type, conversion);
    }

    private Value Convert(Value value, ITypeSymbol? source, ITypeSymbol? target, IOperation at)
    {
        (ITypeSymbol from, ITypeSymbol to) = (Resolve(source), Resolve(target));
        if (target is null || SymbolEqualityComparer.Default.Equals(from, to))
        {
            return value;
        }

        switch (value)
        {
            case Aggregate tuple when from.IsTupleType && to.IsTupleType:
                (ISymbol[] fromFields, ISymbol[] toFields) = (Types.StorageOf(from), Types.StorageOf(to));
                return new Aggregate([.. tuple.Fields.Select((field, k) => Convert(field, Types.TypeOf(fromFields[k]), Types.TypeOf(toFields[k]), at))]);
            case Aggregate:
                throw Unsupported(at, "keep a struct that holds variables in its own type");
            case Scalar scalar when to.IsSpan() && Types.ElementOf(from) is not null:
                return ViewOf(scalar.Node, from);
            case Scalar scalar:
                return Wrap(ConvertNode(scalar.Node, from, to, at), to);
            default:
                return value;
        }
    }

    private Node ConvertNode(Node node, ITypeSymbol from, ITypeSymbol to, IOperation at)
    {
        Kind kind = Types.KindOf(to);
        bool isNumber = from.IsValueType && from.OriginalDefinition.SpecialType is not (SpecialType.System_Nullable_T or SpecialType.System_Decimal);
        if (kind != Kind.Other && kind == node.Kind)
        {
            return node;
        }

        if (kind == Kind.Real && isNumber)
        {
            return graph.ToReal(node);
        }

        // A cast to a whole number is piecewise constant. Any other would drop the derivative.
        if (to.SpecialType is < SpecialType.System_Char or > SpecialType.System_UInt64)
        {
            RequirePassive(node, Unsupported(at, "a value that depends on the variables must stay a double"));
        }

        string cast = $"({to.FullName()}){{0}}";
        if (CheckedArithmetic.IsChecked(at) && !compilation.HasImplicitConversion(from, to))
        {
            return graph.Call(kind, to.FullName(), $"checked({cast})", node);
        }

        return isNumber || compilation.HasImplicitConversion(from, to) ? Code(to, cast, node) : graph.Call(kind, to.FullName(), cast, node);
    }
}
