using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Finds, reads and writes variables and elements.</summary>
internal sealed class Storage(MethodReader reader)
{
    // Recursion is refused, so a symbol has one place at a time.
    public Dictionary<ISymbol, Place> Symbols { get; } = new(SymbolEqualityComparer.Default);

    private BlockBuilder Blocks => reader.Blocks;
    private CollectionReader Collections => reader.Collections;
    private Conversions Conversions => reader.Conversions;
    private ExpressionReader Expressions => reader.Expressions;
    private Graph Graph => reader.Context.Graph;
    private MemberAccess Members => reader.Members;
    private ReadingContext Context => reader.Context;
    private ScratchArrays Scratch => reader.Scratch;
    private SourceBodies Sources => reader.Sources;

    public Slot Declare(string name, ITypeSymbol type)
    {
        List<Statement> declarations = [];
        Blocks.Emit(new If(Graph.True, declarations, []));
        return new Slot(name, Context.Resolve(type), declarations);
    }

    /// <summary>The place that an expression names. Any other expression is evaluated into a fixed one.</summary>
    public Place Locate(IOperation operation) => TryLocate(operation) ?? new Fixed(Expressions.Read(operation));

    public Place? TryLocate(IOperation operation) =>
        operation switch
        {
            ILocalReferenceOperation { IsDeclaration: true } local => Symbols[local.Local] = Declare(
                local.Local.Name,
                local.Local.Type
            ),
            ILocalReferenceOperation local when Symbols.TryGetValue(local.Local, out Place? place) => place,
            IDeclarationExpressionOperation declaration => TryLocate(declaration.Expression),
            IDiscardOperation discard => Declare("", discard.Type!),
            IParameterReferenceOperation parameter => LocateParameter(parameter),
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } => Context
                .Frame
                .Initialized,
            IInstanceReferenceOperation => Context.Frame.This,
            IFieldReferenceOperation field => Members.LocateMember(
                field.Instance is null ? null : Locate(field.Instance),
                field.Field,
                field
            ),
            IPropertyReferenceOperation property => Members.LocateProperty(property),
            IArrayElementReferenceOperation element => Collections.LocateElement(
                element.ArrayReference,
                [.. element.Indices]
            ),
            IImplicitIndexerReferenceOperation element => Collections.LocateElement(
                element.Instance,
                [element.Argument]
            ),
            _ => null,
        };

    /// <summary>The same element later on, whatever happens to the variables in its index.</summary>
    public Place Pin(Place place) =>
        place switch
        {
            Element element => new Element(
                (View)Blocks.Snapshot(element.View),
                Blocks.Snapshot(element.Index),
                Blocks.Snapshot(element.IsInside)
            ),
            Fixed constant => new Fixed(Blocks.Snapshot(constant.Value)),
            _ => place,
        };

    public Value Load(Place place) =>
        place switch
        {
            Slot { Fields: { } fields } => new Aggregate([.. fields.Select(Load)]),
            Slot slot => slot.Contents ?? DefaultOf(slot.Type),
            Element element => new Scalar(Collections.LoadElement(element)),
            _ => ((Fixed)place).Value,
        };

    public Value DefaultOf(ITypeSymbol type) =>
        type.IsVec() ? FormulaVectors.VectorOf(Graph.Zero, Graph.Zero, Graph.Zero, Graph.Zero)
        : Types.IsAggregate(type)
            ? new Aggregate([.. Types.StorageOf(type).Select(field => DefaultOf(Types.TypeOf(field)))])
        : new Scalar(Graph.Default(Types.KindOf(type), type.FullName()));

    public void Write(Place place, Value value, IOperation at)
    {
        switch (place)
        {
            case Slot or Element when value is Nothing:
                break;
            case Slot slot:
                // Fields are assigned one at a time, so a later one must not see an earlier one's new value.
                WriteSlot(
                    slot,
                    value.Parts.Skip(1).Any() && (slot.Contents ?? (object?)slot.Fields) is not null
                        ? Blocks.Snapshot(value)
                        : value,
                    at
                );
                break;
            case Element element when element.View.Array.IsArray(Arrays.Scratch):
                Blocks.Emit(
                    new Store(Collections.RawLoad(element), Scratch.ToScratch(((Scalar)value).Node), Site.Of(at.Syntax))
                );
                break;
            default:
                throw Refusals.Refuse(Descriptors.WritesState, at);
        }
    }

    public Slot[] FieldSlots(Slot slot, int count) =>
        Types.IsAggregate(slot.Type)
        && !slot.Type.IsVec()
        && Types.StorageOf(slot.Type) is var storage
        && storage.Length == count
            ?
            [
                .. storage.Select(field => new Slot(
                    slot.Name + field.Name,
                    Context.Resolve(Types.TypeOf(field)),
                    slot.Declarations
                )
                {
                    IsField = true,
                }),
            ]
            :
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => new Slot("", Context.Compilation.ObjectType, slot.Declarations)),
            ];

    public void Deconstruct(IOperation target, Value value, ITypeSymbol type)
    {
        if (
            (target is IDeclarationExpressionOperation declaration ? declaration.Expression : target)
            is not ITupleOperation tuple
        )
        {
            Write(Locate(target), Conversions.Convert(value, type, target.Type, target), target);
            return;
        }

        ISymbol[] fields = type.IsTupleType ? Types.StorageOf(type) : PositionalProperties(type, tuple);
        for (int k = 0; k < fields.Length; k++)
        {
            Deconstruct(
                tuple.Elements[k],
                Load(Members.LocateMember(new Fixed(value), fields[k], tuple)),
                Types.TypeOf(fields[k])
            );
        }
    }

    private Place LocateParameter(IParameterReferenceOperation reference) =>
        Symbols.TryGetValue(reference.Parameter.OriginalDefinition, out Place? place) ? place
        : reference.Parameter.ContainingSymbol is IMethodSymbol method && Types.IsPrimaryConstructor(method)
            ? Members.LocateMember(Context.Frame.This, reference.Parameter, reference)
        : throw Refusals.Unsupported(reference, "pass it to the helper as an argument");

    private void WriteSlot(Slot slot, Value value, IOperation at)
    {
        if (value is Scalar whole && slot.Contents is null && (slot.Fields is not null || CanTakeApart(slot.Type)))
        {
            value = TakeApart(Blocks.Snapshot(whole.Node), slot.Type, at);
        }

        if (value is Aggregate aggregate && slot.Contents is null)
        {
            slot.Fields ??= FieldSlots(slot, aggregate.Fields.Length);
            for (int k = 0; k < aggregate.Fields.Length; k++)
            {
                WriteSlot(slot.Fields[k], aggregate.Fields[k], at);
            }

            return;
        }

        slot.Contents ??= value.Map(Graph, part => DeclareVariable(slot, value is Scalar ? slot.Name : "", part));
        if (!slot.Contents.HasShapeOf(value))
        {
            throw Refusals.Unsupported(
                at,
                "one variable cannot refer to x, scratch and data in turn, or to two functions; use a variable for each"
            );
        }

        Blocks.EmitAll(slot.Contents.Parts.Zip(value.Parts, (target, part) => new Assign(target.Variable!, part)));
    }

    private Node DeclareVariable(Slot slot, string name, Node like)
    {
        string typeName =
            like.Kind == Kind.Other && name.Length > 0 && !slot.Type.IsSpan() ? slot.Type.FullName() : like.TypeName;
        Variable variable = Graph.NewVariable(name, like.Kind, typeName);
        Node nothing = Graph.Default(like.Kind, typeName);

        // A constructor may leave an object field at its default.
        slot.Declarations.Add(
            like.Kind == Kind.Other && slot.IsField ? new Assign(variable, nothing) : new Declare(variable, nothing)
        );
        return Graph.Read(variable);
    }

    private bool CanTakeApart(ITypeSymbol type) =>
        Types.IsAggregate(type)
        && Types.StorageOf(type).All(field => field is not IParameterSymbol && Context.IsAccessible(field));

    private Aggregate TakeApart(Node whole, ITypeSymbol type, IOperation at) =>
        new([
            .. Types
                .StorageOf(type)
                .Select(field => Load(Members.LocateMember(new Fixed(new Scalar(whole)), field, at))),
        ]);

    private ISymbol[] PositionalProperties(ITypeSymbol type, ITupleOperation target) =>
        type.IsRecord
        && type.GetMembers("Deconstruct") is [{ IsImplicitlyDeclared: true }]
        && Types.PrimaryConstructor(type) is { } constructor
        && constructor.Parameters.Select(parameter => type.GetMembers(parameter.Name)[0]).ToArray() is var members
        && !members.Any(member =>
            member is IPropertySymbol { GetMethod: { } getter } && Sources.BodyOf(getter) is not null
        )
            ? members
            : throw Refusals.Unsupported(
                target,
                "only tuples and plain positional records can be deconstructed; read the members one by one"
            );
}
