using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Generators.Reading;

/// <summary>Turns a type that carries one of the attributes into a declaration without symbols.</summary>
internal static class DeclarationReader
{
    public static Declaration ReadObjective(GeneratorAttributeSyntaxContext context, CancellationToken cancellation) =>
        Read(context, "", (reader, type) => reader.ReadObjective(FindValue(type)), cancellation);

    public static Declaration ReadFormula(GeneratorAttributeSyntaxContext context, CancellationToken cancellation)
    {
        string name =
            context.Attributes[0].ConstructorArguments.FirstOrDefault().Value as string ?? context.TargetSymbol.Name;
        return Read(
            context,
            SymbolDisplay.FormatLiteral(name, quote: true),
            (reader, type) => reader.ReadFormula(FindFormula(type)),
            cancellation
        );
    }

    private static Declaration Read(
        GeneratorAttributeSyntaxContext context,
        string name,
        Func<MethodReader, INamedTypeSymbol, Procedure> read,
        CancellationToken cancellation
    )
    {
        var type = (INamedTypeSymbol)context.TargetSymbol;
        var site = Site.Of(((TypeDeclarationSyntax)context.TargetNode).Identifier.GetLocation());
        if (ShellReader.FindClosedType(type) is { } closed)
        {
            return new Declaration(site, new Finding(Descriptors.NotPartial, site, closed.Name), shell: null);
        }

        if (Clash(type) is { } clash)
        {
            return new Declaration(site, new Finding(Descriptors.Unsupported, site, clash), shell: null);
        }

        MethodReader reader = new(context.SemanticModel.Compilation, type, cancellation);
        return Isolation.Run(
            () =>
            {
                Procedure procedure = read(reader, type);
                return new Declaration(
                    site,
                    ShellReader.Read(
                        type,
                        reader.Members.AddedMembers.Values,
                        context.SemanticModel.Compilation.Options
                    ),
                    procedure,
                    reader.Context.Graph,
                    name
                );
            },
            refusal => new Declaration(
                site,
                refusal with
                {
                    Site = refusal.Site ?? site,
                },
                refusal.Descriptor.Id == Descriptors.MissingMethod.Id
                    ? null
                    : ShellReader.Read(type, [], context.SemanticModel.Compilation.Options)
            )
        );
    }

    private static string? Clash(INamedTypeSymbol type) =>
        type.GetAttributes()
            .Count(a =>
                a.AttributeClass.Is("HpcCG.ObjectiveAttribute") || a.AttributeClass.Is("HpcCG.FormulaAttribute")
            ) > 1
            ? "a type that is declared more than once: give each objective and formula a type of its own"
        : ReservedName(type) is { } name ? $"a type that uses the name '{name}', which generated code needs: rename it"
        : type.GetMembers("ValueAndGradient").Length > 0
            ? "a type that has its own 'ValueAndGradient': remove that, or drop the attribute and implement IObjective"
        : null;

    private static string? ReservedName(INamedTypeSymbol type)
    {
        IEnumerable<string> typeParameters = ShellReader
            .Nesting(type)
            .SelectMany(outer => outer.TypeParameters)
            .Select(parameter => parameter.Name);
        IEnumerable<string> members = type.GetMembers()
            .Select(member => member.Name)
            .Concat(Types.PrimaryConstructor(type)?.Parameters.Select(p => p.Name) ?? []);
        return typeParameters.FirstOrDefault(name => name is "TMode" or "var" or "nint")
            ?? members.FirstOrDefault(name =>
                name == "HpcCGKernels" || name.StartsWith("HpcCG_", StringComparison.Ordinal)
            );
    }

    private static IMethodSymbol FindValue(INamedTypeSymbol type)
    {
        IMethodSymbol? method = Methods(type, "Value")
            .FirstOrDefault(m =>
                m.ReturnType.SpecialType == SpecialType.System_Double
                && m.Parameters[0].Type.Is("System.ReadOnlySpan`1")
                && Types.KindOf(Types.ElementOf(m.Parameters[0].Type)) == Kind.Real
            );
        return Require(method, type, "a method 'public double Value(ReadOnlySpan<double> x)'");
    }

    private static IMethodSymbol FindFormula(INamedTypeSymbol type)
    {
        IMethodSymbol[] methods =
        [
            .. Methods(type, "Beta")
                .Where(m =>
                    m.ReturnType.SpecialType == SpecialType.System_Double && m.Parameters[0].Type.Is("HpcCG.Step")
                ),
            .. Methods(type, "Direction").Where(m => m.ReturnType.IsVec() && m.Parameters[0].Type.Is("HpcCG.Step")),
        ];
        return Require(
            methods.Length == 1 ? methods[0] : null,
            type,
            "either 'public double Beta(Step k)' or 'public Vec Direction(Step k)'"
        );
    }

    private static IEnumerable<IMethodSymbol> Methods(INamedTypeSymbol type, string name) =>
        type.GetMembers(name)
            .OfType<IMethodSymbol>()
            .Where(m =>
                m
                    is
            {
                Parameters: [{ RefKind: RefKind.None }],
                IsGenericMethod: false,
                IsAbstract: false,
                IsExtern: false
            }
                        and not { IsPartialDefinition: true, PartialImplementationPart: null }
            );

    private static IMethodSymbol Require(IMethodSymbol? method, INamedTypeSymbol type, string wanted)
    {
        if (method is null)
        {
            throw new RefusalException(new Finding(Descriptors.MissingMethod, null, wanted));
        }

        // A derived type would inherit kernels that no longer match its own method.
        return (method.IsVirtual || method.IsOverride) && !method.IsSealed && !type.IsSealed
            ? throw new RefusalException(
                new Finding(
                    Descriptors.Unsupported,
                    Site.Of(method.Locations[0]),
                    $"a '{method.Name}' that can be overridden: seal the class or the method"
                )
            )
            : method;
    }
}
