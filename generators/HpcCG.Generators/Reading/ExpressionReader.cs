using System.Globalization;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads expressions and assignments.</summary>
internal sealed class ExpressionReader(MethodReader reader)
{
    private BlockBuilder Blocks => reader.Blocks;
    private Conversions Conversions => reader.Conversions;
    private Graph Graph => reader.Context.Graph;
    private Inliner Inliner => reader.Inliner;
    private OperatorReader Operators => reader.Operators;
    private PatternReader Patterns => reader.Patterns;
    private ReadingContext Context => reader.Context;
    private ScratchArrays Scratch => reader.Scratch;
    private SourceBodies Sources => reader.Sources;
    private Storage Storage => reader.Storage;
    private StructReader Structs => reader.Structs;

    public Node ReadNode(IOperation operation) => AsNode(Read(operation), operation);

    public Node AsNode(Value value, IOperation at) =>
        value switch
        {
            Scalar scalar => scalar.Node,
            Nothing => Graph.Default(Context.KindOf(at), Context.Resolve(at.Type).FullName()),
            _ => throw Refusals.Unsupported(at, "work with its elements or fields one by one"),
        };

    public Value Read(IOperation operation)
    {
        Context.Count(operation);
        if (operation.ConstantValue.HasValue)
        {
            return new Scalar(Constant(operation.ConstantValue.Value, Context.Resolve(operation.Type)));
        }

        Value value = ReadComputed(operation);
        return value is Scalar && operation.Type.IsVec()
            ? throw Refusals.Unsupported(
                operation,
                "a Vec lasts for one step, so build it from the Step's own vectors and do not store it"
            )
            : value;
    }

    private Value ReadComputed(IOperation operation) =>
        operation switch
        {
            IParenthesizedOperation inner => Read(inner.Operand),
            IConversionOperation conversion => Conversions.ReadConversion(conversion),
            IUnaryOperation unary => Operators.ReadUnary(unary),
            IBinaryOperation binary => Operators.ReadBinary(binary),
            ISimpleAssignmentOperation { IsRef: false } assignment => ReadAssignment(
                assignment.Target,
                _ => Read(assignment.Value)
            ),
            ICompoundAssignmentOperation assignment => ReadAssignment(
                assignment.Target,
                target => ReadCompound(assignment, target)
            ),
            IIncrementOrDecrementOperation step => ReadIncrement(step),
            IDeconstructionAssignmentOperation assignment => ReadDeconstruction(assignment),
            IConditionalOperation { IsRef: false } choice => Choose(
                ReadNode(choice.Condition),
                () => Read(choice.WhenTrue),
                () => Read(choice.WhenFalse!),
                choice
            ),
            ICoalesceOperation choice => ReadCoalesce(choice),
            ISwitchExpressionOperation choice => Patterns.ReadSwitchExpression(choice),
            IIsPatternOperation test => new Scalar(Patterns.Matches(test.Pattern, Blocks.Snapshot(Read(test.Value)))),
            IInvocationOperation call => Inliner.ReadInvocation(call),
            IObjectCreationOperation creation => Structs.ReadCreation(creation),
            IAnonymousObjectCreationOperation creation => reader.Objects.ReadAnonymous(creation),
            ITranslatedQueryOperation query => Inliner.ReadOrQuote(query, () => Read(query.Operation)),
            IWithOperation { Type.IsReferenceType: true } copy => reader.Objects.ReadWith(copy),
            IWithOperation { CloneMethod: null } copy => Structs.Initialize(Read(copy.Operand), copy.Initializer, copy),
            IDelegateCreationOperation creation => Inliner.ReadDelegate(creation.Target),
            ITupleOperation tuple => new Aggregate(Blocks.InOrder([.. tuple.Elements])),
            IDefaultValueOperation => Storage.DefaultOf(Context.Resolve(operation.Type)),
            IThrowOperation => Blocks.Throw(),
            _ => Scratch.TryReadNewCollection(operation)
                ?? Storage.Load(
                    Storage.TryLocate(operation)
                        ?? throw Refusals.Unsupported(
                            operation,
                            "compute it before the solve and keep it in a field, or write it with numbers, arrays, tuples and structs"
                        )
                ),
        };

    public Node Constant(object? value, ITypeSymbol type) =>
        (value, Context.KindOf(type)) switch
        {
            // A node cannot tell the two zeros apart.
            (double zero, Kind.Real) when zero == 0 && 1 / zero < 0 => Graph.Code(Kind.Real, "", "(-0.0)"),
            (not null, Kind.Real) => Graph.Real(System.Convert.ToDouble(value, CultureInfo.InvariantCulture)),
            (int number, Kind.Int) => Graph.Int(number),
            (bool truth, Kind.Bool) => Graph.Bool(truth),
            _ => Context.Code(type, Types.Verbatim(Types.Literal(value, type))),
        };

    public Value Choose(Node condition, Func<Value> then, Func<Value> otherwise, IOperation at)
    {
        Slot result = Storage.Declare("", at.Type!);
        Blocks.Branch(condition, () => Storage.Write(result, then(), at), () => Storage.Write(result, otherwise(), at));
        return Storage.Load(result);
    }

    private Value ReadCoalesce(ICoalesceOperation choice)
    {
        Value left = Blocks.Snapshot(Read(choice.Value));
        if (left is not Scalar { Node: var first })
        {
            return left;
        }
        bool unwraps =
            choice.Value.Type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T
            && choice.Type?.OriginalDefinition.SpecialType != SpecialType.System_Nullable_T;
        Node present = unwraps
            ? Context.Code(choice.Type, $"({Context.Resolve(choice.Type).FullName()}){{0}}.GetValueOrDefault()", first)
            : first;
        return Choose(
            IsNull(first),
            () => Read(choice.WhenNull),
            () => new Scalar(Context.Widen(present, choice.Type!)),
            choice
        );
    }

    private Node IsNull(Node value) => Graph.Code(Kind.Bool, "", "{0} is null", value);

    private Value ReadAssignment(IOperation target, Func<Place, Value> compute)
    {
        if (
            target is IPropertyReferenceOperation { Property.SetMethod: { } setter } property
            && Sources.BodyOf(setter) is not null
        )
        {
            return CallSetter(property, compute);
        }

        Place place = Storage.Locate(target);
        place = place is Element or RecordElement ? Storage.Pin(place) : place;
        Storage.Write(place, compute(place), target);
        return Storage.Load(place);
    }

    private Value CallSetter(IPropertyReferenceOperation reference, Func<Place, Value> compute)
    {
        Place? receiver = reference.Instance is null ? null : Storage.Locate(reference.Instance);
        receiver = reference.Instance?.Type is { IsReferenceType: true }
            ? Storage.Pin(new Fixed(Storage.Load(receiver!)))
            : receiver;
        IPropertySymbol? known = reader.Objects.Dispatch(reference.Property, receiver, reference.Instance);
        IPropertySymbol property = known ?? reference.Property;
        if (
            property.SetMethod is null
            || Sources.BodyOf(property.SetMethod) is not { } body
            || (known is null && Sources.IsOverridable(property.SetMethod, reference.Instance))
        )
        {
            throw Refusals.Impure(reference, "has a setter that can be overridden");
        }

        Place[] indices = [.. Inliner.ReadArguments(reference.Arguments).Select(Storage.Pin)];
        Value before =
            reference.Parent is ISimpleAssignmentOperation
                ? new Nothing()
                : Inliner.Invoke(property.GetMethod!, receiver, indices, reference);
        Value value = Blocks.Snapshot(compute(new Fixed(before)));
        Inliner.Inline(new Closure(property.SetMethod, body, receiver), [.. indices, new Fixed(value)], reference);
        return value;
    }

    private Value ReadCompound(ICompoundAssignmentOperation assignment, Place target)
    {
        Value[] operands = Blocks.InOrder([() => Storage.Load(target), () => Read(assignment.Value)]);
        if (assignment.OperatorMethod is { ReturnsVoid: true })
        {
            throw Refusals.Unsupported(assignment, "write a = a + b instead of an operator that works in place");
        }

        // With a narrower target, as in 'float sum += double', C# computes in the wider type.
        ITypeSymbol? type =
            Context.KindOf(assignment.Value) == Kind.Real && assignment.OperatorMethod is null
                ? assignment.Value.Type
                : assignment.Type;
        Value result = Operators.Combine(
            assignment.OperatorKind,
            Sources.Implementation(assignment.OperatorMethod, assignment.ConstrainedToType),
            Conversions.Convert(operands[0], assignment.Type, type, assignment),
            operands[1],
            type,
            assignment
        );
        return Conversions.Convert(result, type, assignment.Type, assignment);
    }

    private Value ReadIncrement(IIncrementOrDecrementOperation step)
    {
        if (step.OperatorMethod is not null)
        {
            throw Refusals.Unsupported(step, "write a = a + 1");
        }

        Value? before = null;
        BinaryOperatorKind kind =
            step.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
        Value after = ReadAssignment(
            step.Target,
            target =>
            {
                before =
                    step.IsPostfix && step.Parent is not IExpressionStatementOperation
                        ? Blocks.Snapshot(Storage.Load(target))
                        : null;
                return Operators.Combine(
                    kind,
                    null,
                    Storage.Load(target),
                    new Scalar(Context.KindOf(step) == Kind.Real ? Graph.One : Constant(1, Context.Resolve(step.Type))),
                    step.Type,
                    step
                );
            }
        );
        return before ?? after;
    }

    private Value ReadDeconstruction(IDeconstructionAssignmentOperation assignment)
    {
        Value value = Blocks.Snapshot(Read(assignment.Value));
        if (
            assignment
                .Target.Descendants()
                .Any(part => part is IArrayElementReferenceOperation or IPropertyReferenceOperation)
            && assignment.Target is ITupleOperation { Elements: var targets }
            && value is Aggregate { Fields: var fields }
            && !targets.Any(t => t is ITupleOperation)
        )
        {
            // C# finds every element before it assigns any.
            Place[] found = [.. targets.Select(target => Storage.Pin(Storage.Locate(target)))];
            ISymbol[] sources = Types.StorageOf(Context.Resolve(assignment.Value.Type));
            for (int k = 0; k < found.Length; k++)
            {
                Storage.Write(
                    found[k],
                    Conversions.Convert(fields[k], Types.TypeOf(sources[k]), targets[k].Type, assignment),
                    targets[k]
                );
            }
        }
        else
        {
            Storage.Deconstruct(assignment.Target, value, Context.Resolve(assignment.Value.Type));
        }

        return value;
    }
}
