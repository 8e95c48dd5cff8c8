using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Finds, reads and writes variables and elements.</summary>
internal sealed class Storage(
    ReadingContext context,
    BlockBuilder blocks,
    Lazy<CollectionReader> collections,
    Lazy<Conversions> conversions,
    Lazy<ExpressionReader> expressions,
    Lazy<MemberAccess> members,
    Lazy<ObjectReader> objects,
    Lazy<RecordArrays> records,
    Lazy<ScratchArrays> scratch,
    SourceBodies sources,
    Lazy<WrittenData> written
)
{
    // A recursive helper is read once, so a symbol has one place at a time.
    public Dictionary<ISymbol, Place> Symbols { get; } = new(SymbolEqualityComparer.Default);

    private ObjectReader Objects => objects.Value;
    private RecordArrays Records => records.Value;
    private ScratchArrays Scratch => scratch.Value;
    private WrittenData Written => written.Value;
    private CollectionReader Collections => collections.Value;
    private Conversions Conversions => conversions.Value;
    private ExpressionReader Expressions => expressions.Value;
    private Graph Graph => context.Graph;
    private MemberAccess Members => members.Value;

    public Slot Declare(string name, ITypeSymbol type)
    {
        List<Statement> declarations = [];
        blocks.Emit(new If(Graph.True, declarations, []));
        return new Slot(name, context.Resolve(type), declarations);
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
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } => context
                .Frame
                .Initialized,
            IInstanceReferenceOperation => context.Frame.This,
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
                (View)blocks.Snapshot(element.View),
                blocks.Snapshot(element.Index),
                blocks.Snapshot(element.IsInside)
            ),
            Fixed constant => new Fixed(blocks.Snapshot(constant.Value)),
            RecordElement element => new RecordElement([.. element.Fields.Select(Pin)], element.Type),
            _ => place,
        };

    public Value Load(Place place) =>
        place switch
        {
            Slot { Fields: { } fields } slot => new Aggregate([.. fields.Select(Load)])
            {
                Class = slot.Type.IsReferenceType && Types.IsReadableClass(slot.Type) ? slot.Type : null,
            },
            Slot { WrittenData: { } use, Contents: null } slot => slot.Contents =
                context.KindOf(slot.Type) == Kind.Other
                    ? throw Refusals.Impure(use, "is read before it is written")
                    : DefaultOf(slot.Type).Map(Graph, part => DeclareVariable(slot, slot.Name, part)),
            RecordElement element => Records.Load(element),
            Slot slot => slot.Contents ?? DefaultOf(slot.Type),
            Element element => new Scalar(Collections.LoadElement(element)),
            _ => ((Fixed)place).Value,
        };

    public Value DefaultOf(ITypeSymbol type) =>
        type.IsVec() ? FormulaVectors.VectorOf(Graph.Zero, Graph.Zero, Graph.Zero, Graph.Zero)
        : context.IsAggregate(type)
            ? new Aggregate([.. Types.StorageOf(type).Select(field => DefaultOf(Types.TypeOf(field)))])
        : new Scalar(Graph.Default(context.KindOf(type), type.FullName()));

    public void Write(Place place, Value value, IOperation at)
    {
        switch (place)
        {
            case Slot or Element or RecordElement when value is Nothing:
                break;
            case Slot slot:
                // Fields are assigned one at a time, so a later one must not see an earlier one's new value.
                WriteSlot(
                    slot,
                    value.Parts.Skip(1).Any() && (slot.Contents ?? (object?)slot.Fields) is not null
                        ? blocks.Snapshot(value)
                        : value,
                    at
                );
                break;
            case Element element when element.View.Array.IsArray(Arrays.Scratch):
                blocks.Emit(
                    new Store(
                        Collections.RawLoad(element),
                        Graph.ToStored(context.Narrow(((Scalar)value).Node, element.View.Element)),
                        context.SiteOf(at.Syntax)
                    )
                );
                break;
            case RecordElement element:
                Records.Write(element, value, at);
                break;
            case Fixed { Unfix: { } unfix } when unfix():
            case Element data when Written.TryUnfix(data.View):
                throw new RereadException();
            case Element { View: { Array.Op: Op.Array, IsByColumns: not null } } when !context.Assumptions.CopiesPoint:
                context.Assumptions.CopiesPoint = true;
                throw new RereadException();
            case Element { View.Array.Op: Op.Array }:
                throw Refusals.Impure(at, "changes the variables themselves");
            default:
                throw Refusals.Impure(at, "outlives the call");
        }
    }

    public Slot[] FieldSlots(Slot slot, int count) =>
        (context.IsAggregate(slot.Type) || Types.IsReadableClass(slot.Type))
        && !slot.Type.IsVec()
        && Types.StorageOf(slot.Type) is var storage
        && storage.Length == count
            ?
            [
                .. storage.Select(field => new Slot(
                    slot.Name + field.Name,
                    context.Resolve(Types.TypeOf(field)),
                    slot.Declarations
                )
                {
                    IsField = true,
                    WrittenData = slot.WrittenData,
                }),
            ]
            :
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => new Slot("", context.Compilation.ObjectType, slot.Declarations)),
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

        ISymbol[] fields =
            type.IsTupleType ? Types.StorageOf(type)
            : type.Is("System.Collections.Generic.KeyValuePair`2")
                ? [type.GetMembers("Key")[0], type.GetMembers("Value")[0]]
            : PositionalProperties(type, tuple);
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
            ? Members.LocateMember(context.Frame.This, reference.Parameter, reference)
        : throw Refusals.Unsupported(reference, "pass it to the helper as an argument");

    private void WriteSlot(Slot slot, Value value, IOperation at)
    {
        value = FitToSlot(slot, value, at);
        if (value is Scalar whole && slot.Contents is null && (slot.Fields is not null || CanTakeApart(slot.Type)))
        {
            value = TakeApart(blocks.Snapshot(whole.Node), slot.Type, at);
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

        slot.Contents ??= value.Map(
            Graph,
            part =>
                DeclareVariable(
                    slot,
                    value is Scalar || (value is View { Array.Text: Arrays.Scratch } view && part == view.Offset)
                        ? slot.Name
                        : "",
                    part
                )
        );
        if (!slot.Contents.HasShapeOf(value))
        {
            throw HoldsNumbers(slot) && context.Assumptions.MixedArrays.Add(slot.Name)
                ? new RereadException()
                : Refusals.Unsupported(
                    at,
                    "one variable cannot refer to two functions, lists, queries or changing objects; use a variable for each"
                );
        }

        foreach ((Node target, Node part) in slot.Contents.Parts.Zip(value.Parts, (target, part) => (target, part)))
        {
            Written.NoteAssignment(target.Variable!, part, at);
        }

        blocks.EmitAll(slot.Contents.Parts.Zip(value.Parts, (target, part) => new Assign(target.Variable!, part)));
    }

    private bool HoldsNumbers(Slot slot) =>
        (slot.Type is IArrayTypeSymbol || slot.Type.IsSpan()) && context.KindOf(Types.ItemOf(slot.Type)!) != Kind.Other;

    /// <summary>An object keeps its own class in a variable of another. Where a variable also holds data, that is copied field by field.</summary>
    private Value FitToSlot(Slot slot, Value value, IOperation at)
    {
        if (value is Aggregate { Class: { } made } fields && !SymbolEqualityComparer.Default.Equals(made, slot.Type))
        {
            return Objects.WithIdentity(fields, at);
        }

        if (
            HoldsNumbers(slot)
            && context.Assumptions.MixedArrays.Contains(slot.Name)
            && value is Scalar or View { Array.Text: not Arrays.Scratch }
        )
        {
            return Scratch.StandIn(value as View ?? Collections.ViewOf(((Scalar)value).Node, slot.Type), at);
        }

        if (value is Scalar data && slot.Contents is View && Types.ItemOf(slot.Type) is not null && !slot.Type.IsSpan())
        {
            return Collections.ViewOf(data.Node, slot.Type);
        }

        bool isMixed =
            slot.Type.IsReferenceType
            && ((value is Aggregate && slot.Contents is Scalar) || (value is Scalar && slot.Fields is not null));
        if (isMixed && CanCopyFields(slot.Type) && context.Assumptions.MixedClasses.Add(slot.Type.FullName()))
        {
            throw new RereadException();
        }

        return isMixed && !CanTakeApart(slot.Type)
            ? throw Refusals.Unsupported(
                at,
                "one variable cannot hold both data and new objects of this class; use a variable for each"
            )
            : value;
    }

    /// <summary>Whether a copy of the fields can stand for the original.</summary>
    public bool CanCopyFields(ITypeSymbol type) =>
        (
            context.IsAggregate(type)
            || (
                Types.IsReadableClass(type)
                && !type.IsAbstract
                && !context.Assumptions.MutableClasses.Contains(type.FullName())
                && !HasVirtualMembers(type)
            )
        )
        && Types
            .StorageOf(type)
            .All(field => type.IsReferenceType || (field is not IParameterSymbol && context.IsAccessible(field)));

    private static bool HasVirtualMembers(ITypeSymbol type) =>
        !type.IsSealed
        && type.GetMembers()
            .Any(member =>
                (member.IsVirtual || member.IsOverride) && !member.IsImplicitlyDeclared && member.Name != "ToString"
            );

    private Node DeclareVariable(Slot slot, string name, Node like)
    {
        string typeName =
            like.Kind == Kind.Other && name.Length > 0 && !slot.Type.IsSpan() ? slot.Type.FullName() : like.TypeName;
        Variable variable = Graph.NewVariable(name, like.Kind, typeName);
        Node nothing = Graph.Default(like.Kind, typeName);

        // A constructor may leave an object field at its default.
        slot.Declarations.Add(
            like.Kind == Kind.Other && slot is { IsField: true, WrittenData: null }
                ? new Assign(variable, nothing)
                : new Declare(variable, nothing)
        );
        if (slot.WrittenData is { } use)
        {
            Written.NoteVariable(variable, use);
        }
        return Graph.Read(variable);
    }

    private bool CanTakeApart(ITypeSymbol type) =>
        (type.IsValueType || context.Assumptions.MixedClasses.Contains(type.FullName())) && CanCopyFields(type);

    public Aggregate TakeApart(Node whole, ITypeSymbol type, IOperation at) =>
        new([
            .. Types
                .StorageOf(type)
                .Select(field => Load(Members.LocateMember(new Fixed(new Scalar(whole)), field, at))),
        ])
        {
            Class = type.IsReferenceType ? type : null,
        };

    private ISymbol[] PositionalProperties(ITypeSymbol type, ITupleOperation target) =>
        type.IsRecord
        && type.GetMembers("Deconstruct") is [{ IsImplicitlyDeclared: true }]
        && Types.PrimaryConstructor(type) is { } constructor
        && constructor.Parameters.Select(parameter => type.GetMembers(parameter.Name)[0]).ToArray() is var members
        && !members.Any(member =>
            member is IPropertySymbol { GetMethod: { } getter } && sources.BodyOf(getter) is not null
        )
            ? members
            : throw Refusals.Unsupported(
                target,
                "only tuples and plain positional records can be deconstructed; read the members one by one"
            );
}
