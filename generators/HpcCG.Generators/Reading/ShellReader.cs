using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Generators.Reading;

/// <summary>Reads how a type is declared, so that generated code can add another part to it.</summary>
internal static class ShellReader
{
    /// <summary>The type, or one around it, that generated code cannot add to.</summary>
    public static INamedTypeSymbol? FindClosedType(INamedTypeSymbol type) =>
        type.IsStatic || type.IsRefLikeType ? type : Nesting(type).FirstOrDefault(t => t.IsFileLocal || !IsPartial(t));

    public static TypeShell Read(INamedTypeSymbol type, IEnumerable<string> accessors, CompilationOptions options)
    {
        string space = type.ContainingNamespace.IsGlobalNamespace ? "" : type.ContainingNamespace.ToDisplayString();
        string[] members = [.. DefaultConstructor(type), .. accessors];
        bool hasStaticValue = type.GetMembers("Value")
            .Any(member =>
                member is IMethodSymbol { IsStatic: true, Parameters: [{ Type: var point }] } && point.IsSpan()
            );
        return new TypeShell(
            space,
            [.. Nesting(type).Select(Header)],
            type.FullName(),
            HintName(type, space),
            members,
            hasStaticValue
        )
        {
            IsUnoptimised = options.OptimizationLevel == OptimizationLevel.Debug,
            ChecksOverflow = options.CheckOverflow,
        };
    }

    public static IEnumerable<INamedTypeSymbol> Nesting(INamedTypeSymbol type) =>
        type.ContainingType is null ? [type] : Nesting(type.ContainingType).Append(type);

    private static bool IsPartial(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.All(reference =>
            reference.GetSyntax() is not TypeDeclarationSyntax syntax || syntax.Modifiers.Any(SyntaxKind.PartialKeyword)
        );

    private static string Header(INamedTypeSymbol type)
    {
        string keyword =
            (type.IsRecord ? "record " : "")
            + (
                type.TypeKind == TypeKind.Interface ? "interface"
                : type.IsValueType ? "struct"
                : "class"
            );
        IEnumerable<string> parameters = type.TypeParameters.Select(p =>
            (
                p.Variance == VarianceKind.None ? ""
                : p.Variance == VarianceKind.In ? "in "
                : "out "
            ) + Types.Identifier(p.Name)
        );
        return $"partial {keyword} {Types.Identifier(type.Name)}{(type.Arity == 0 ? "" : $"<{string.Join(", ", parameters)}>")}";
    }

    // File names ignore case and type names do not, so a hash of the exact name keeps two types apart.
    private static string HintName(INamedTypeSymbol type, string space)
    {
        string name = string.Join(
            ".",
            Nesting(type).Select(t => t.MetadataName).Prepend(space).Where(part => part.Length > 0)
        );
        uint hash = name.Aggregate(2166136261u, (h, c) => unchecked((h ^ c) * 16777619));
        return $"{string.Concat(name.Select(c => char.IsLetterOrDigit(c) || c == '.' ? c : '_'))}.{hash:x8}.g.cs";
    }

    /// <summary><c>new T()</c> on a struct would otherwise skip the default arguments of its constructor.</summary>
    private static IEnumerable<string> DefaultConstructor(INamedTypeSymbol type)
    {
        IMethodSymbol[] declared = [.. type.InstanceConstructors.Where(c => !c.IsImplicitlyDeclared)];
        if (
            type.IsValueType
            && declared.All(c => c.Parameters.Length > 0)
            && declared.FirstOrDefault(c => c.Parameters.All(p => p.HasExplicitDefaultValue)) is { } constructor
        )
        {
            string defaults = string.Join(
                ", ",
                constructor.Parameters.Select(p => Types.Literal(p.ExplicitDefaultValue, p.Type))
            );
            yield return "/// <summary>Creates it with the default of every parameter.</summary>";
            yield return $"public {Types.Identifier(type.Name)}() : this({defaults}) {{ }}";
        }
    }
}
