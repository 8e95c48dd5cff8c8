using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Finds the method that a declaration asks to have compiled.</summary>
internal static class EntryPoint
{
    private const string Variables =
        "a span, array, list or Math.NET vector of doubles, an array or span of floats, or a record of doubles that this project declares";

    public static IMethodSymbol OfObjective(ISymbol target)
    {
        if (target is IMethodSymbol method)
        {
            bool fits =
                method is { IsStatic: true, IsGenericMethod: false, IsExtern: false, Parameters.Length: > 0 }
                && method.Parameters.All(parameter => parameter.RefKind == RefKind.None)
                && method
                    .Parameters.Skip(1)
                    .All(data => !data.Type.IsRefLikeType || data.Type.Is("System.ReadOnlySpan`1"))
                && IsObjective(method);
            return Require(fits ? method : null, $"a static method that returns a number, and first takes {Variables}");
        }

        IMethodSymbol? value = Methods((INamedTypeSymbol)target, "Value")
            .Where(IsObjective)
            .OrderBy(candidate => RecordFor(candidate.Parameters[0].Type) is not null)
            .ThenBy(candidate => PointFor(candidate.Parameters[0].Type)!.Length)
            .FirstOrDefault();
        return Require(
            value,
            $"a method 'public double Value(ReadOnlySpan<double> x)', where x may also be {Variables}"
        );
    }

    /// <summary>Null if the objective has no constraints. A method that seems to give some, and cannot, is refused.</summary>
    public static IMethodSymbol? OfConstraints(ISymbol target)
    {
        IMethodSymbol[] found = [.. ConstraintMethods(target as INamedTypeSymbol ?? target.ContainingType)];
        if (found.Length == 0 || (target is IMethodSymbol && !found[0].IsStatic))
        {
            return null;
        }

        // An overload for any other record is a helper.
        bool TakesOwnRecord(IMethodSymbol method) =>
            RecordFor(OfObjective(target).Parameters[0].Type) is { } record
            && SymbolEqualityComparer.Default.Equals(record.Type, method.Parameters[0].Type);
        bool Fits(IMethodSymbol method) =>
            method is { ReturnsVoid: true, IsGenericMethod: false, MethodKind: MethodKind.Ordinary }
            && method.Parameters is [{ RefKind: RefKind.None } x, { RefKind: RefKind.None } c]
            && (CollectionFor(x.Type) is not null || TakesOwnRecord(method))
            && c.Type.Is("HpcCG.Constraints");
        IMethodSymbol? constrain =
            target is IMethodSymbol ? null : found.Where(Fits).OrderByDescending(TakesOwnRecord).FirstOrDefault();
        const string wanted =
            "a type with the attribute, whose methods are Value and 'public void Constrain(ReadOnlySpan<double> x, Constraints c)'";
        return constrain is { DeclaringSyntaxReferences.IsEmpty: true }
            ? Require(null, "the source of Constrain, which it inherits from another project")
            : Require(constrain, wanted);
    }

    public static IMethodSymbol OfFormula(ISymbol target)
    {
        var type = (INamedTypeSymbol)target;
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
            "either 'public double Beta(Step k)' or 'public Vec Direction(Step k)'"
        );
    }

    /// <summary>The span x as an argument of this type, or null if it cannot be one.</summary>
    public static string? PointFor(ITypeSymbol type) => CollectionFor(type) ?? RecordFor(type)?.Creation;

    /// <summary>Null unless the variables are a record.</summary>
    public static ParameterRecord? RecordFor(ITypeSymbol type) =>
        CollectionFor(type) is null ? ParameterRecord.Of(type) : null;

    private static string? CollectionFor(ITypeSymbol type) =>
        (type as IArrayTypeSymbol)?.Rank > 1
            ? null
            : (Types.ItemOf(type)?.SpecialType, type.Name) switch
            {
                (SpecialType.System_Double, "ReadOnlySpan") => "x",
                (SpecialType.System_Double, "" or "Span" or "IList" or "IReadOnlyList" or "IEnumerable") =>
                    "x.ToArray()",
                (SpecialType.System_Double, "List") => "global::System.Linq.Enumerable.ToList(x.ToArray())",
                (SpecialType.System_Double, _) when type.IsMathNet("Vector`1") =>
                    "new global::MathNet.Numerics.LinearAlgebra.Double.DenseVector(x.ToArray())",
                (SpecialType.System_Single, "" or "Span" or "ReadOnlySpan") => "Hpc::Data.ToSingles(x)",
                _ => null,
            };

    public static IEnumerable<IMethodSymbol> ConstraintMethods(INamedTypeSymbol? type) =>
        type is null
            ? []
            : type.GetMembers()
                .OfType<IMethodSymbol>()
                .Where(m =>
                    m.Name.Split('.').Last() == "Constrain" && m.Parameters.Any(p => p.Type.Is("HpcCG.Constraints"))
                )
                .Concat(ConstraintMethods(type.BaseType));

    private static bool IsObjective(IMethodSymbol method) =>
        method.ReturnType.SpecialType is SpecialType.System_Double or SpecialType.System_Single
        && PointFor(method.Parameters[0].Type) is not null;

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

    private static IMethodSymbol Require(IMethodSymbol? method, string wanted)
    {
        if (method is null)
        {
            throw new RefusalException(new Finding(Descriptors.MissingMethod, null, wanted));
        }

        // A derived type would inherit kernels that no longer match its own method.
        return (method.IsVirtual || method.IsOverride) && !method.IsSealed && !method.ContainingType.IsSealed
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
