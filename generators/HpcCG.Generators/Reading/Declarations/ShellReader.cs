using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Generators.Reading;

/// <summary>Reads how a type is declared, so that generated code can add another part to it.</summary>
internal static class ShellReader
{
    /// <summary>The type, or one around it, that generated code cannot add to.</summary>
    public static INamedTypeSymbol? FindClosedType(INamedTypeSymbol type, bool mayBeStatic) =>
        (type.IsStatic && !mayBeStatic) || type.IsRefLikeType
            ? type
            : Nesting(type).FirstOrDefault(t => t.IsFileLocal || !IsPartial(t));

    /// <param name="target">The type or static method that carries the attribute.</param>
    /// <param name="value">An objective's method.</param>
    /// <param name="accessors">The members that its kernels need.</param>
    /// <param name="options">The project's settings.</param>
    public static TypeShell Read(
        ISymbol target,
        IMethodSymbol? value,
        IEnumerable<string> accessors,
        CompilationOptions options
    )
    {
        INamedTypeSymbol type = target as INamedTypeSymbol ?? target.ContainingType;
        string space = type.ContainingNamespace.IsGlobalNamespace ? "" : type.ContainingNamespace.ToDisplayString();
        string point = value is null ? "x" : EntryPoint.PointFor(value.Parameters[0].Type) ?? "x";
        TypeShell shell = new(
            space,
            [.. Nesting(type).Select(Header)],
            type.FullName(),
            HintName(type, space, ""),
            [.. accessors],
            value is { IsStatic: true }
        )
        {
            IsUnoptimised = options.OptimizationLevel == OptimizationLevel.Debug,
            ChecksOverflow = options.CheckOverflow,
            ValueCall = $"{{0}}.Value({point})",
            Parameters =
                value is not null && EntryPoint.RecordFor(value.Parameters[0].Type) is { } record
                    ? (record.Type.FullName(), record.NameLiterals)
                    : null,
            Fallback = value is null ? "" : Fallback(target, value, point),
        };
        return target is IMethodSymbol method
            ? AroundMethod(shell, method, point) with
            {
                HintName = HintName(type, space, "." + method.Name + "Objective"),
            }
            : shell with
            {
                Members = [.. DefaultConstructor(type), .. shell.Members],
            };
    }

    /// <summary>The field in which the type made for a static method keeps one of its arguments.</summary>
    public static string FieldOf(IParameterSymbol parameter) => $"HpcCG_argument{parameter.Ordinal}";

    public static string ObjectiveOf(IMethodSymbol method) =>
        $"{method.ContainingType.FullName()}.{method.Name}Objective";

    /// <summary>The call of <c>Constrain</c> on a span x and a list c. The braces stand for the objective.</summary>
    public static string CallOf(IMethodSymbol constrain) =>
        $"{(constrain.IsStatic ? constrain.ContainingType.FullName() : "{0}")}.Constrain({EntryPoint.PointFor(constrain.Parameters[0].Type)}, c)";

    private static string Fallback(ISymbol target, IMethodSymbol value, string point)
    {
        // FiniteDifferences alone would drop the constraints.
        if (EntryPoint.ConstraintMethods(target as INamedTypeSymbol).Any())
        {
            return ". To minimise it as it stands, remove [Objective], implement IObjective and IConstrained, and take the gradient from FiniteDifferences";
        }

        string call = target is IMethodSymbol ? value.Name : "objective.Value";
        string arguments = string.Concat(value.Parameters.Skip(1).Select(parameter => ", " + parameter.Name));
        string argument = point
            .Replace("global::", "")
            .Replace("Hpc::Data.ToSingles(x)", "[.. x.ToArray().Select(v => (float)v)]");
        return $". To minimise it as it stands, remove [Objective] and pass new FiniteDifferences(x => {call}({argument}{arguments}))";
    }

    /// <summary>A span cannot be kept in a field, so it is taken as memory.</summary>
    private static TypeShell AroundMethod(TypeShell shell, IMethodSymbol method, string point)
    {
        static string Kept(IParameterSymbol parameter) =>
            parameter.Type.IsSpan()
                ? $"global::System.ReadOnlyMemory<{Types.ElementOf(parameter.Type)!.FullName()}>"
                : parameter.Type.FullName();
        static string Declared(IParameterSymbol parameter) =>
            $"{Kept(parameter)} {Types.Identifier(parameter.Name)}"
            + (
                parameter.HasExplicitDefaultValue && !parameter.Type.IsSpan()
                    ? $" = {Types.Literal(parameter.ExplicitDefaultValue, parameter.Type)}"
                    : ""
            );

        IParameterSymbol[] data = [.. method.Parameters.Skip(1)];
        string access = method.DeclaredAccessibility switch
        {
            Accessibility.Public => "public",
            Accessibility.Internal => "internal",
            _ => "private",
        };
        string assignments = string.Concat(data.Select(p => $"this.{FieldOf(p)} = {Types.Identifier(p.Name)}; "));
        string arguments = string.Concat(data.Select(p => $", {{0}}.{FieldOf(p)}{(p.Type.IsSpan() ? ".Span" : "")}"));
        string defaults = string.Join(
            ", ",
            data.Select(p => p.HasExplicitDefaultValue ? Types.Literal(p.ExplicitDefaultValue, p.Type) : "?")
        );
        return shell with
        {
            Headers = [.. shell.Headers, $"{access} readonly struct {method.Name}Objective"],
            FullName = ObjectiveOf(method),
            HasStaticValue = false,
            ValueCall = $"{shell.FullName}.{Types.Identifier(method.Name)}({point}{arguments})",
            Members =
            [
                .. data.Select(p => $"private readonly {Kept(p)} {FieldOf(p)};"),
                "/// <summary>Takes the data of the method.</summary>",
                $"public {method.Name}Objective({string.Join(", ", data.Select(Declared))}) {{ {assignments}}}",
                .. data is [{ HasExplicitDefaultValue: true }, ..]
                    ? [$"public {method.Name}Objective() : this({defaults}) {{ }}"]
                    : Array.Empty<string>(),
                .. shell.Members,
            ],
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
    private static string HintName(INamedTypeSymbol type, string space, string suffix)
    {
        string name =
            string.Join(".", Nesting(type).Select(t => t.MetadataName).Prepend(space).Where(part => part.Length > 0))
            + suffix;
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
