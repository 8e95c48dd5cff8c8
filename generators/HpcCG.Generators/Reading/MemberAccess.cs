using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads fields, properties and constructor parameters: the data of the owner, and of the objects that it holds.</summary>
internal sealed class MemberAccess(MethodReader reader)
{
    public SortedDictionary<string, string> AddedMembers { get; } = new(StringComparer.Ordinal);

    private CollectionReader Collections => reader.Collections;
    private ExpressionReader Expressions => reader.Expressions;
    private FormulaVectors Vectors => reader.Vectors;
    private Graph Graph => reader.Context.Graph;
    private Inliner Inliner => reader.Inliner;
    private ReadingContext Context => reader.Context;
    private SourceBodies Sources => reader.Sources;
    private Storage Storage => reader.Storage;

    public Place LocateProperty(IPropertyReferenceOperation reference)
    {
        IPropertySymbol property = reference.Property;
        if (property.ContainingType.Is("HpcCG.Step"))
        {
            return new Fixed(Vectors.ReadStepProperty(reference));
        }

        if (reference.ConstrainedToType is { } constrained && property.GetMethod is { } declared)
        {
            return new Fixed(ReadStaticAbstractProperty(declared, Context.Resolve(constrained), reference));
        }

        if (Collections.LocateCollectionProperty(reference) is { } place)
        {
            return place;
        }

        Place? receiver = reference.Instance is null ? null : Storage.Locate(reference.Instance);
        return
            property.IsIndexer
            || (
                property.GetMethod is { } getter
                && Sources.BodyOf(getter) is not null
                && !Sources.IsOverridable(getter, reference.Instance)
            )
            ? new Fixed(
                Inliner.Invoke(property.GetMethod!, receiver, reference.Arguments, reference, reference.Instance)
            )
            : LocateMember(receiver, property, reference);
    }

    public Place LocateMember(Place? receiver, ISymbol member, IOperation at)
    {
        int index = member.IsStatic ? -1 : Types.StorageIndex(member.ContainingType, member);
        if (receiver is Slot { Contents: null } slot && Types.IsAggregate(slot.Type) && index >= 0)
        {
            return (slot.Fields ??= Storage.FieldSlots(slot, Types.StorageOf(slot.Type).Length))[index];
        }

        return new Fixed(
            (receiver is null ? null : Storage.Load(receiver)) switch
            {
                Aggregate aggregate when index >= 0 => aggregate.Fields[index],
                Scalar scalar => Wrap(ReadMember(scalar.Node, member, at), Types.TypeOf(member)),
                null => Wrap(ReadMember(null, member, at), Types.TypeOf(member)),
                _ => throw Refusals.Unsupported(at, "use indices, slices and Length"),
            }
        );
    }

    /// <summary>The receiver, cast where a derived type could hide the member.</summary>
    public string AsDeclaringType(ISymbol member) =>
        member.ContainingType.IsValueType
        || member.ContainingType.IsSealed
        || member.DeclaredAccessibility is not (Accessibility.Public or Accessibility.Internal)
        || SymbolEqualityComparer.Default.Equals(member.ContainingType, Context.Owner)
            ? "{0}"
            : $"(({Context.Resolve(member.ContainingType).FullName()}){{0}})";

    /// <summary>A foreign value as the reader holds it: spans are always views.</summary>
    public Value Wrap(Node node, ITypeSymbol type) =>
        Context.Resolve(type).IsSpan() ? Collections.ViewOf(node, Context.Resolve(type)) : new Scalar(node);

    private Value ReadStaticAbstractProperty(IMethodSymbol getter, ITypeSymbol holder, IOperation at) =>
        NumericConstants.Find(holder, getter.AssociatedSymbol!.Name) is { } constant
            ? new Scalar(Expressions.Constant(constant, holder))
            : Inliner.Invoke(Sources.Implementation(getter, holder)!, null, [], at);

    private Node ReadMember(Node? receiver, ISymbol member, IOperation at)
    {
        ITypeSymbol type = Context.Resolve(Types.TypeOf(member));
        string format = MemberFormat(member, at);
        Node[] args = receiver is null ? [] : [receiver];

        // A property with code that was not inlined may throw. A field or automatic property can only meet a null.
        bool runsCode =
            member is IPropertySymbol
            && (member.DeclaringSyntaxReferences.IsEmpty || member.IsAbstract || member.IsVirtual || member.IsOverride);
        bool mayBeNull =
            receiver is not null && member.ContainingType.IsReferenceType && receiver.Text != ReadingContext.OwnerName;
        Node node =
            runsCode ? Graph.Call(Types.KindOf(type), type.FullName(), format, args)
            : MayRunTypeInitializer(member) ? Graph.Static(Types.KindOf(type), type.FullName(), format, args)
            : mayBeNull ? Graph.Member(Types.KindOf(type), type.FullName(), format, args)
            : Context.Code(type, format, args);
        return Graph.Name(node, char.ToLowerInvariant(member.Name[0]) + member.Name.Substring(1));
    }

    private static bool MayRunTypeInitializer(ISymbol member) =>
        member.IsStatic
        || (
            member is not IFieldSymbol
            && member.ContainingType.IsValueType
            && member.ContainingType.StaticConstructors.Any(constructor => !constructor.IsImplicitlyDeclared)
        );

    private string MemberFormat(ISymbol member, IOperation at)
    {
        if (member is IFieldSymbol { AssociatedSymbol: IPropertySymbol })
        {
            // The field behind a property has no name, so its getter is called instead of being inlined.
            throw Refusals.Unsupported(at, "keep the value in a field with a name");
        }

        if (member is IParameterSymbol && SymbolEqualityComparer.Default.Equals(member.ContainingType, Context.Owner))
        {
            string accessor = $"HpcCG_{member.Name}";
            AddedMembers[accessor] =
                $"private {Types.TypeOf(member).FullName()} {accessor} => {Types.Identifier(member.Name)};";
            return "{0}." + accessor;
        }

        if (
            member is IParameterSymbol
            || !Context.IsAccessible(member is IPropertySymbol { GetMethod: { } getter } ? getter : member)
        )
        {
            return PrivateFieldFormat(member, at);
        }

        string name = Types.Identifier((member as IFieldSymbol)?.CorrespondingTupleField?.Name ?? member.Name);
        return member.IsStatic
            ? $"{Context.Resolve(member.ContainingType).FullName()}.{name}"
            : $"{AsDeclaringType(member)}.{name}";
    }

    /// <summary>An inlined helper of another type may read that type's private state.</summary>
    private string PrivateFieldFormat(ISymbol member, IOperation at)
    {
        INamedTypeSymbol holder = member.ContainingType;
        ITypeSymbol type = Types.TypeOf(member);
        if (
            !holder.IsReferenceType
            || holder.IsGenericType
            || Context.Owner.IsGenericType
            || holder.IsFileLocal
            || !Context.IsAccessible(holder)
            || !Context.IsAccessible(type)
        )
        {
            throw Refusals.Unsupported(
                at,
                $"generated code cannot reach '{member.Name}'; make it an internal field or property"
            );
        }

        const string services = "global::System.Runtime.CompilerServices";
        string field = member switch
        {
            IParameterSymbol => $"<{member.Name}>P",
            IPropertySymbol => $"<{member.Name}>k__BackingField",
            _ => member.Name,
        };
        string accessor = $"HpcCG_{holder.Name}_{member.Name}";
        string parameter = $"{holder.FullName()} holder";
        string argument = $"({holder.FullName()}){(member.IsStatic ? "null" : "{0}")}";
        if (holder.IsStatic)
        {
            // A static class cannot be the type of a parameter, nor tell two accessors of one name apart.
            parameter =
                $"[{services}.UnsafeAccessorType({SymbolDisplay.FormatLiteral(Types.RuntimeName(holder), quote: true)})] object holder";
            argument = "null";
            accessor = $"HpcCG_{Types.RuntimeName(holder).Replace('.', '_').Replace('+', '_')}_{member.Name}";
        }

        AddedMembers[accessor + holder.FullName()] =
            $"[{services}.UnsafeAccessor({services}.UnsafeAccessorKind.{(member.IsStatic ? "StaticField" : "Field")}, Name = {SymbolDisplay.FormatLiteral(field, quote: true)})] "
            + $"private static extern ref {type.FullName()} {accessor}({parameter});";
        return $"{accessor}({argument})";
    }
}
