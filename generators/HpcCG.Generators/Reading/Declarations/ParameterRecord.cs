using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Generators.Reading;

/// <summary>A record of doubles that stands for x. The runtime's <c>RecordLayout</c> follows the same rule.</summary>
/// <param name="Type">The record, or any such struct or class.</param>
/// <param name="Constructor">The public one that takes the most of its numbers.</param>
/// <param name="Members">Those that the constructor takes, and then those that are set.</param>
internal sealed record ParameterRecord(INamedTypeSymbol Type, IMethodSymbol Constructor, ISymbol[] Members)
{
    public IEnumerable<ISymbol> Settable => Members.Skip(Constructor.Parameters.Length);

    /// <summary>C# that makes it from a span x.</summary>
    public string Creation
    {
        get
        {
            string arguments = string.Join(", ", Constructor.Parameters.Select(p => $"x[{p.Ordinal}]"));
            IEnumerable<string> settings = Settable.Select(m =>
                $"{Types.Identifier(m.Name)} = x[{Array.IndexOf(Members, m)}]"
            );
            return $"new {Type.FullName()}({arguments}){(Settable.Any() ? $" {{ {string.Join(", ", settings)} }}" : "")}";
        }
    }

    /// <summary>Its names, as a list of C# literals.</summary>
    public string NameLiterals =>
        string.Join(", ", Members.Select(m => SymbolDisplay.FormatLiteral(m.Name, quote: true)));

    /// <summary>Null if the type is no such record, or has no source in this project.</summary>
    public static ParameterRecord? Of(ITypeSymbol candidate)
    {
        if (
            candidate is not INamedTypeSymbol { IsAbstract: false, IsTupleType: false, IsRefLikeType: false } type
            || !(Types.IsAggregate(type) || Types.IsReadableClass(type))
        )
        {
            return null;
        }

        ISymbol[] all =
        [
            .. Visible(type).OfType<IPropertySymbol>().Where(p => p is { IsIndexer: false, GetMethod: not null }),
            .. Visible(type).OfType<IFieldSymbol>(),
        ];
        IMethodSymbol? constructor = type
            .InstanceConstructors.Where(c => c.DeclaredAccessibility == Accessibility.Public)
            .Where(c => c.Parameters.All(parameter => MemberFor(parameter, all) is not null))
            .OrderByDescending(c => c.Parameters.Length)
            .FirstOrDefault();
        ISymbol[] taken = [.. constructor?.Parameters.Select(parameter => MemberFor(parameter, all)!) ?? []];
        ISymbol[] members =
        [
            .. taken,
            .. all.Where(member => !taken.Contains(member, SymbolEqualityComparer.Default) && IsSettable(member)),
        ];
        return constructor is not null && members.Length > 0 && members.All(member => IsDouble(Types.TypeOf(member)))
            ? new(type, constructor, members)
            : null;
    }

    private static IEnumerable<ISymbol> Visible(INamedTypeSymbol? type) =>
        type is null
            ? []
            : type.GetMembers()
                .Where(member => member is { IsStatic: false, DeclaredAccessibility: Accessibility.Public })
                .Concat(Visible(type.BaseType));

    private static ISymbol? MemberFor(IParameterSymbol parameter, ISymbol[] all) =>
        parameter.RefKind != RefKind.None || !IsDouble(parameter.Type)
            ? null
            : Array.Find(all, member => member.Name == parameter.Name)
                ?? Array.Find(all, member => member.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase));

    private static bool IsSettable(ISymbol member) =>
        member
            is IPropertySymbol { SetMethod.DeclaredAccessibility: Accessibility.Public }
                or IFieldSymbol { IsReadOnly: false };

    private static bool IsDouble(ITypeSymbol type) => type.SpecialType == SpecialType.System_Double;
}
