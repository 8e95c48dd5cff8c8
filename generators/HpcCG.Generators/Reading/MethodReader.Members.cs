using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Fields, properties and constructor parameters: the data of the owner and of the objects that it holds.
internal sealed partial class MethodReader
{
    private bool IsAccessible(ISymbol symbol) =>
        compilation.IsSymbolAccessibleWithin(symbol, owner) && symbol.ContainingType is not { IsFileLocal: true };

    private Place LocateProperty(IPropertyReferenceOperation reference)
    {
        IPropertySymbol property = reference.Property;
        if (property.ContainingType.Is("HpcCG.Step"))
        {
            return new Fixed(ReadStepProperty(reference));
        }

        if (reference.ConstrainedToType is { } constrained && property.GetMethod is { } declared)
        {
            return new Fixed(ReadStaticAbstractProperty(declared, Resolve(constrained), reference));
        }

        if (LocateCollectionProperty(reference) is { } place)
        {
            return place;
        }

        Place? receiver = reference.Instance is null ? null : Locate(reference.Instance);
        return property.IsIndexer || (property.GetMethod is { } getter && BodyOf(getter) is not null && !IsOverridable(getter, reference.Instance))
            ? new Fixed(Invoke(property.GetMethod!, receiver, reference.Arguments, reference, reference.Instance))
            : LocateMember(receiver, property, reference);
    }

    private Value ReadStaticAbstractProperty(IMethodSymbol getter, ITypeSymbol holder, IOperation at) =>
        NumericConstants.Find(holder, getter.AssociatedSymbol!.Name) is { } constant
            ? new Scalar(Constant(constant, holder))
            : Invoke(Implementation(getter, holder)!, null, [], at);

    private Place LocateMember(Place? receiver, ISymbol member, IOperation at)
    {
        int index = member.IsStatic ? -1 : Types.StorageIndex(member.ContainingType, member);
        if (receiver is Slot { Contents: null } slot && Types.IsAggregate(slot.Type) && index >= 0)
        {
            return (slot.Fields ??= FieldSlots(slot, Types.StorageOf(slot.Type).Length))[index];
        }

        return new Fixed((receiver is null ? null : Load(receiver)) switch
        {
            Aggregate aggregate when index >= 0 => aggregate.Fields[index],
            Scalar scalar => Wrap(ReadMember(scalar.Node, member, at), Types.TypeOf(member)),
            null => Wrap(ReadMember(null, member, at), Types.TypeOf(member)),
            _ => throw Unsupported(at, "use indices, slices and Length"),
        });
    }

    private Node ReadMember(Node? receiver, ISymbol member, IOperation at)
    {
        ITypeSymbol type = Resolve(Types.TypeOf(member));
        string format = MemberFormat(member, at);
        Node[] args = receiver is null ? [] : [receiver];

        // A property with code that was not inlined may throw. A field or automatic property can only meet a null.
        bool runsCode = member is IPropertySymbol && (member.DeclaringSyntaxReferences.IsEmpty || member.IsAbstract || member.IsVirtual || member.IsOverride);
        bool mayBeNull = receiver is not null && member.ContainingType.IsReferenceType && receiver.Text != OwnerName;
        Node node = runsCode ? graph.Call(Types.KindOf(type), type.FullName(), format, args)
            : MayRunTypeInitializer(member) ? graph.Static(Types.KindOf(type), type.FullName(), format, args)
            : mayBeNull ? graph.Member(Types.KindOf(type), type.FullName(), format, args)
            : Code(type, format, args);
        return graph.Name(node, char.ToLowerInvariant(member.Name[0]) + member.Name.Substring(1));
    }

    private static bool MayRunTypeInitializer(ISymbol member) =>
        member.IsStatic ||
        (member is not IFieldSymbol && member.ContainingType.IsValueType && member.ContainingType.StaticConstructors.Any(constructor => !constructor.IsImplicitlyDeclared));

    private string MemberFormat(ISymbol member, IOperation at)
    {
        if (member is IFieldSymbol { AssociatedSymbol: IPropertySymbol })
        {
            // The field behind a property has no name, so its getter is called instead of being inlined.
            throw Unsupported(at, "keep the value in a field with a name");
        }
        if (member is IParameterSymbol && SymbolEqualityComparer.Default.Equals(member.ContainingType, owner))
        {
            string accessor = $"HpcCG_{member.Name}";
            accessors[accessor] = $"private {Types.TypeOf(member).FullName()} {accessor} => {Types.Identifier(member.Name)};";
            return "{0}." + accessor;
        }

        if (member is IParameterSymbol || !IsAccessible(member is IPropertySymbol { GetMethod: { } getter } ? getter : member))
        {
            return PrivateFieldFormat(member, at);
        }

        string name = Types.Identifier((member as IFieldSymbol)?.CorrespondingTupleField?.Name ?? member.Name);
        return member.IsStatic ? $"{Resolve(member.ContainingType).FullName()}.{name}" : $"{AsDeclaringType(member)}.{name}";
    }

    /// <summary>The receiver, cast where a derived type could hide the member.</summary>
    private string AsDeclaringType(ISymbol member) =>
        member.ContainingType.IsValueType || member.ContainingType.IsSealed || member.DeclaredAccessibility is not (Accessibility.Public or Accessibility.Internal) ||
        SymbolEqualityComparer.Default.Equals(member.ContainingType, owner)
            ? "{0}"
            : $"(({Resolve(member.ContainingType).FullName()}){{0}})";

    /// <summary>An inlined helper of another type may read that type's private state.</summary>
    private string PrivateFieldFormat(ISymbol member, IOperation at)
    {
        INamedTypeSymbol holder = member.ContainingType;
        ITypeSymbol type = Types.TypeOf(member);
        if (!holder.IsReferenceType || holder.IsGenericType || owner.IsGenericType || holder.IsFileLocal || !IsAccessible(holder) || !IsAccessible(type))
        {
            throw Unsupported(at, $"generated code cannot reach '{member.Name}'; make it an internal field or property");
        }

        const string services = "global::System.Runtime.CompilerServices";
        string field = member switch { IParameterSymbol => $"<{member.Name}>P", IPropertySymbol => $"<{member.Name}>k__BackingField", _ => member.Name };
        string accessor = $"HpcCG_{holder.Name}_{member.Name}";
        string parameter = $"{holder.FullName()} holder";
        string argument = $"({holder.FullName()}){(member.IsStatic ? "null" : "{0}")}";
        if (holder.IsStatic)
        {
            // A static class cannot be the type of a parameter, nor tell two accessors of one name apart.
            parameter = $"[{services}.UnsafeAccessorType({SymbolDisplay.FormatLiteral(Types.RuntimeName(holder), quote: true)})] object holder";
            argument = "null";
            accessor = $"HpcCG_{Types.RuntimeName(holder).Replace('.', '_').Replace('+', '_')}_{member.Name}";
        }

        accessors[accessor + holder.FullName()] =
            $"[{services}.UnsafeAccessor({services}.UnsafeAccessorKind.{(member.IsStatic ? "StaticField" : "Field")}, Name = {SymbolDisplay.FormatLiteral(field, quote: true)})] " +
            $"private static extern ref {type.FullName()} {accessor}({parameter});";
        return $"{accessor}({argument})";
    }

    /// <summary>A foreign value as the reader holds it: spans are always views.</summary>
    private Value Wrap(Node node, ITypeSymbol type) => Resolve(type).IsSpan() ? ViewOf(node, Resolve(type)) : new Scalar(node);
}
