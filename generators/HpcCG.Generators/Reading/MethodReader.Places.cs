using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Variables and elements: finding, reading and writing them.
internal sealed partial class MethodReader
{
    private Slot Declare(string name, ITypeSymbol type)
    {
        List<Statement> declarations = [];
        block.Add(new If(graph.True, declarations, []));
        return new Slot(name, Resolve(type), declarations);
    }

    /// <summary>The place that an expression names. Any other expression is evaluated into a fixed one.</summary>
    private Place Locate(IOperation operation) => TryLocate(operation) ?? new Fixed(Read(operation));

    private Place? TryLocate(IOperation operation) => operation switch
    {
        ILocalReferenceOperation { IsDeclaration: true } local => places[local.Local] = Declare(local.Local.Name, local.Local.Type),
        ILocalReferenceOperation local when places.TryGetValue(local.Local, out Place? place) => place,
        IDeclarationExpressionOperation declaration => TryLocate(declaration.Expression),
        IDiscardOperation discard => Declare("", discard.Type!),
        IParameterReferenceOperation parameter => LocateParameter(parameter),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } => frame.Initialized,
        IInstanceReferenceOperation => frame.This,
        IFieldReferenceOperation field => LocateMember(field.Instance is null ? null : Locate(field.Instance), field.Field, field),
        IPropertyReferenceOperation property => LocateProperty(property),
        IArrayElementReferenceOperation element => LocateElement(element.ArrayReference, [.. element.Indices]),
        IImplicitIndexerReferenceOperation element => LocateElement(element.Instance, [element.Argument]),
        _ => null,
    };

    private Place LocateParameter(IParameterReferenceOperation reference) =>
        places.TryGetValue(reference.Parameter.OriginalDefinition, out Place? place) ? place
        : reference.Parameter.ContainingSymbol is IMethodSymbol method && Types.IsPrimaryConstructor(method) ? LocateMember(frame.This, reference.Parameter, reference)
        : throw Unsupported(reference, "pass it to the helper as an argument");

    /// <summary>The same element later on, whatever happens to the variables in its index.</summary>
    private Place Pin(Place place) => place switch
    {
        Element element => new Element((View)Snapshot(element.View), Snapshot(element.Index), Snapshot(element.IsInside)),
        Fixed constant => new Fixed(Snapshot(constant.Value)),
        _ => place,
    };

    private Value Load(Place place) => place switch
    {
        Slot { Fields: { } fields } => new Aggregate([.. fields.Select(Load)]),
        Slot slot => slot.Contents ?? DefaultOf(slot.Type),
        Element element => new Scalar(LoadElement(element)),
        _ => ((Fixed)place).Value,
    };

    private Value DefaultOf(ITypeSymbol type) =>
        type.IsVec() ? VectorOf(graph.Zero, graph.Zero, graph.Zero, graph.Zero)
        : Types.IsAggregate(type) ? new Aggregate([.. Types.StorageOf(type).Select(field => DefaultOf(Types.TypeOf(field)))])
        : new Scalar(graph.Default(Types.KindOf(type), type.FullName()));

    private void Write(Place place, Value value, IOperation at)
    {
        switch (place)
        {
            case Slot or Element when value is Nothing:
                break;
            case Slot slot:
                // Fields are assigned one at a time, so a later one must not see an earlier one's new value.
                WriteSlot(slot, value.Parts.Skip(1).Any() && (slot.Contents ?? (object?)slot.Fields) is not null ? Snapshot(value) : value, at);
                break;
            case Element element when element.View.Array.IsArray(Arrays.Scratch):
                block.Add(new Store(RawLoad(element), ToScratch(((Scalar)value).Node), Site.Of(at.Syntax)));
                break;
            default:
                throw Refuse(Descriptors.WritesState, at);
        }
    }

    private void WriteSlot(Slot slot, Value value, IOperation at)
    {
        if (value is Scalar whole && slot.Contents is null && (slot.Fields is not null || CanTakeApart(slot.Type)))
        {
            value = TakeApart(Snapshot(whole.Node), slot.Type, at);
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

        slot.Contents ??= value.Map(graph, part => DeclareVariable(slot, value is Scalar ? slot.Name : "", part));
        if (!slot.Contents.HasShapeOf(value))
        {
            throw Unsupported(at, "one variable cannot refer to x, scratch and data in turn, or to two functions; use a variable for each");
        }

        block.AddRange(slot.Contents.Parts.Zip(value.Parts, (target, part) => new Assign(target.Variable!, part)));
    }

    private Node DeclareVariable(Slot slot, string name, Node like)
    {
        string typeName = like.Kind == Kind.Other && name.Length > 0 && !slot.Type.IsSpan() ? slot.Type.FullName() : like.TypeName;
        Variable variable = graph.NewVariable(name, like.Kind, typeName);
        Node nothing = graph.Default(like.Kind, typeName);

        // A constructor may leave an object field at its default.
        slot.Declarations.Add(like.Kind == Kind.Other && slot.IsField ? new Assign(variable, nothing) : new Declare(variable, nothing));
        return graph.Read(variable);
    }

    private Slot[] FieldSlots(Slot slot, int count) =>
        Types.IsAggregate(slot.Type) && !slot.Type.IsVec() && Types.StorageOf(slot.Type) is var storage && storage.Length == count
            ? [.. storage.Select(field => new Slot(slot.Name + field.Name, Resolve(Types.TypeOf(field)), slot.Declarations) { IsField = true })]
            : [.. Enumerable.Range(0, count).Select(_ => new Slot("", compilation.ObjectType, slot.Declarations))];

    private bool CanTakeApart(ITypeSymbol type) =>
        Types.IsAggregate(type) && Types.StorageOf(type).All(field => field is not IParameterSymbol && IsAccessible(field));

    private Aggregate TakeApart(Node whole, ITypeSymbol type, IOperation at) =>
        new([.. Types.StorageOf(type).Select(field => Load(LocateMember(new Fixed(new Scalar(whole)), field, at)))]);

    private void Deconstruct(IOperation target, Value value, ITypeSymbol type)
    {
        if ((target is IDeclarationExpressionOperation declaration ? declaration.Expression : target) is not ITupleOperation tuple)
        {
            Write(Locate(target), Convert(value, type, target.Type, target), target);
            return;
        }

        ISymbol[] fields = type.IsTupleType ? Types.StorageOf(type) : PositionalProperties(type, tuple);
        for (int k = 0; k < fields.Length; k++)
        {
            Deconstruct(tuple.Elements[k], Load(LocateMember(new Fixed(value), fields[k], tuple)), Types.TypeOf(fields[k]));
        }
    }

    private ISymbol[] PositionalProperties(ITypeSymbol type, ITupleOperation target) =>
        type.IsRecord && type.GetMembers("Deconstruct") is [{ IsImplicitlyDeclared: true }] && Types.PrimaryConstructor(type) is { } constructor &&
        constructor.Parameters.Select(parameter => type.GetMembers(parameter.Name)[0]).ToArray() is var members &&
        !members.Any(member => member is IPropertySymbol { GetMethod: { } getter } && BodyOf(getter) is not null)
            ? members
            : throw Unsupported(target, "only tuples and plain positional records can be deconstructed; read the members one by one");
}
