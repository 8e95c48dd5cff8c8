using System.Globalization;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Generators.Reading;

/// <summary>What the reader asks of types and symbols.</summary>
internal static class Types
{
    public static Kind KindOf(ITypeSymbol? type) =>
        type?.SpecialType switch
        {
            SpecialType.System_Double => Kind.Real,
            SpecialType.System_Int32 => Kind.Int,
            SpecialType.System_Boolean => Kind.Bool,
            SpecialType.System_Void => Kind.Effect,
            _ => Kind.Other,
        };

    public static string FullName(this ITypeSymbol type) =>
        (type.IsRefLikeType ? Node.StackOnlyMarker : "")
        + type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    /// <summary>A user's name as generated code spells it. A word such as <c>field</c> is a keyword only in some places.</summary>
    public static string Identifier(string name) =>
        SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None
        && SyntaxFacts.GetContextualKeywordKind(name) == SyntaxKind.None
            ? name
            : "@" + name;

    /// <summary>The name by which the runtime knows a type.</summary>
    public static string RuntimeName(INamedTypeSymbol type) =>
        type.ContainingType is { } outer ? $"{RuntimeName(outer)}+{type.MetadataName}"
        : type.ContainingNamespace.IsGlobalNamespace ? type.MetadataName
        : $"{type.ContainingNamespace.ToDisplayString().Replace("@", "")}.{type.MetadataName}";

    /// <summary>A type that the user declares under a library's name is not the library's.</summary>
    public static bool Is(this ITypeSymbol? type, string metadataName) =>
        type is INamedTypeSymbol named
        && $"{named.ContainingNamespace}.{named.MetadataName}" == metadataName
        && (named.DeclaringSyntaxReferences.IsEmpty || named.ContainingAssembly.Name == "HpcCG");

    public static bool IsSpan(this ITypeSymbol? type) => type.Is("System.Span`1") || type.Is("System.ReadOnlySpan`1");

    public static bool IsMemory(this ITypeSymbol? type) =>
        type.Is("System.Memory`1") || type.Is("System.ReadOnlyMemory`1");

    public static bool IsVec(this ITypeSymbol? type) => type.Is("HpcCG.Vec");

    /// <summary>The element type of a collection that lies in one piece of memory, or null.</summary>
    public static ITypeSymbol? ElementOf(ITypeSymbol? type) =>
        type switch
        {
            IArrayTypeSymbol array => array.ElementType,
            INamedTypeSymbol named when type.IsMathNet("Vector`1") || type.IsMathNet("Matrix`1") => ScalarOfMathNet(
                named
            ),
            INamedTypeSymbol named
                when type.IsSpan()
                    || type.IsMemory()
                    || type.Is("System.Collections.Generic.List`1")
                    || type.Is("System.Collections.Immutable.ImmutableArray`1")
                    || type.Is("System.ArraySegment`1") => named.TypeArguments[0],
            _ => null,
        };

    /// <summary>The item type of any collection or sequence, or null.</summary>
    public static ITypeSymbol? ItemOf(ITypeSymbol? type) =>
        ElementOf(type)
        ?? (type as INamedTypeSymbol)
            ?.AllInterfaces.Prepend((INamedTypeSymbol)type!)
            .FirstOrDefault(face => face.Is("System.Collections.Generic.IEnumerable`1"))
            ?.TypeArguments[0];

    /// <summary>Whether it is, or derives from, one of Math.NET's linear-algebra types of doubles.</summary>
    public static bool IsMathNet(this ITypeSymbol? type, string name) =>
        type is INamedTypeSymbol named
        && (
            (named.Is("MathNet.Numerics.LinearAlgebra." + name) && KindOf(named.TypeArguments[0]) == Kind.Real)
            || named.BaseType.IsMathNet(name)
        );

    /// <summary>Whether it is one of the framework's structs that <see cref="LibraryModels"/> knows.</summary>
    public static bool IsNumericStruct(this ITypeSymbol type) =>
        type.Name is "Complex" or "Vector2" or "Vector3" or "Vector4" or "Quaternion" or "Matrix4x4"
        && type.Is("System.Numerics." + type.Name);

    /// <summary>Whether objects of a class can be made inside the method: it, and all that it derives from, have source.</summary>
    public static bool IsReadableClass(ITypeSymbol? type) =>
        type is { IsAnonymousType: true }
        || (
            type is { TypeKind: TypeKind.Class, DeclaringSyntaxReferences.Length: > 0 }
            && (type.BaseType?.SpecialType == SpecialType.System_Object || IsReadableClass(type.BaseType))
        );

    /// <summary>Whether values of the type are read field by field: tuples, and structs with source.</summary>
    public static bool IsAggregate(ITypeSymbol? type) =>
        type is INamedTypeSymbol { TypeKind: TypeKind.Struct } named
        && (named.IsTupleType || named.DeclaringSyntaxReferences.Length > 0);

    /// <summary>Where a struct keeps its state: fields, automatic properties and primary constructor parameters.</summary>
    public static ISymbol[] StorageOf(ITypeSymbol type) =>
        type is INamedTypeSymbol { IsTupleType: true } tuple ? [.. tuple.TupleElements]
        : type.IsAnonymousType ? [.. type.GetMembers().OfType<IPropertySymbol>()]
        : type.Is("System.Numerics.Complex") ? [type.GetMembers("Real")[0], type.GetMembers("Imaginary")[0]]
        : type.IsNumericStruct()
            ?
            [
                .. type.GetMembers()
                    .OfType<IFieldSymbol>()
                    .Where(f => !f.IsStatic && f.DeclaredAccessibility == Accessibility.Public),
            ]
        :
        [
            .. IsReadableClass(type.BaseType) ? StorageOf(type.BaseType!) : [],
            .. type.GetMembers()
                .OfType<IFieldSymbol>()
                .Where(f => !f.IsStatic && CapturedName(f) is null)
                .Select(f => f.AssociatedSymbol ?? f),
            .. type.IsRecord
                ? []
                : PrimaryConstructor(type)
                    ?.Parameters.Where(p => type.IsValueType || !type.GetMembers($"<{p.Name}>P").IsEmpty)
                    ?? [],
        ];

    public static int StorageIndex(ITypeSymbol type, ISymbol member) =>
        Array.FindIndex(
            StorageOf(type),
            candidate =>
                member is IFieldSymbol { CorrespondingTupleField: { } element }
                    ? (candidate as IFieldSymbol)?.CorrespondingTupleField?.Name == element.Name
                    : SymbolEqualityComparer.Default.Equals(
                        candidate.OriginalDefinition,
                        ((member as IFieldSymbol)?.AssociatedSymbol ?? member).OriginalDefinition
                    )
        );

    public static ITypeSymbol TypeOf(ISymbol storage) =>
        storage switch
        {
            IFieldSymbol field => field.Type,
            IPropertySymbol property => property.Type,
            _ => ((IParameterSymbol)storage).Type,
        };

    public static IMethodSymbol? PrimaryConstructor(ITypeSymbol type) =>
        (type as INamedTypeSymbol)?.InstanceConstructors.FirstOrDefault(IsPrimaryConstructor);

    public static bool IsPrimaryConstructor(IMethodSymbol method) =>
        method.MethodKind == MethodKind.Constructor
        && method.DeclaringSyntaxReferences.Any(reference =>
            reference.GetSyntax() is TypeDeclarationSyntax { ParameterList: not null }
        );

    /// <summary>A constant as C#, whatever the culture.</summary>
    public static string Literal(object? value, ITypeSymbol type) =>
        value switch
        {
            null => $"default({type.FullName()})",
            float or double =>
                $"({type.FullName()})({RealLiteral.Format(Convert.ToDouble(value, CultureInfo.InvariantCulture))})",
            decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
            string or char or bool => SymbolDisplay.FormatPrimitive(
                value,
                quoteStrings: true,
                useHexadecimalNumbers: false
            )!,
            _ => $"({type.FullName()})({Convert.ToString(value, CultureInfo.InvariantCulture)})",
        };

    /// <summary>Text that stands for itself in a format string.</summary>
    public static string Verbatim(string text) => text.Replace("{", "{{").Replace("}", "}}");

    private static ITypeSymbol ScalarOfMathNet(INamedTypeSymbol type) =>
        type.Arity == 1 ? type.TypeArguments[0] : ScalarOfMathNet(type.BaseType!);

    private static string? CapturedName(IFieldSymbol field) =>
        field.Name.EndsWith(">P", StringComparison.Ordinal) ? field.Name : null;
}
