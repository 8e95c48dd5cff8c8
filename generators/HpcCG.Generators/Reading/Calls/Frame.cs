using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>A method that is being inlined.</summary>
internal sealed class Frame(Frame? caller, IMethodSymbol method, Place? self)
{
    public Frame? Caller => caller;

    public IMethodSymbol Method => method;

    public Place? This => self;

    /// <summary>The object that an initialiser is filling.</summary>
    public Place? Initialized { get; set; }

    public Slot? Result { get; set; }

    public Variable? Returned { get; set; }

    /// <summary>The flag that each break or continue sets.</summary>
    public Dictionary<ILabelSymbol, Variable> Jumps { get; } = new(SymbolEqualityComparer.Default);

    public int Depth { get; } = caller is null ? 0 : caller.Depth + 1;

    /// <summary>Whether the method can change nothing of its caller's but scratch arrays.</summary>
    public bool KeepsToItself =>
        method.MethodKind is not (MethodKind.LocalFunction or MethodKind.AnonymousFunction)
        && self is not (Slot or Fixed { Value: Instance })
        && method.Parameters.All(parameter => parameter.RefKind is RefKind.None or RefKind.In);

    // The outermost frame only stands for the caller of the declared method. A lambda may call the helper that calls it.
    public bool IsInside(IMethodSymbol other) =>
        caller is not null
        && (
            SymbolEqualityComparer.Default.Equals(method.OriginalDefinition, other.OriginalDefinition)
            || (method.MethodKind != MethodKind.AnonymousFunction && caller.IsInside(other))
        );

    /// <summary>The type with the type arguments of the calls that led here.</summary>
    public ITypeSymbol Substitute(ITypeSymbol type, Compilation compilation) =>
        type switch
        {
            ITypeParameterSymbol parameter => ArgumentFor(parameter) is { } argument
                ? caller?.Substitute(argument, compilation) ?? argument
                : caller?.Substitute(type, compilation) ?? type,
            IArrayTypeSymbol array => compilation.CreateArrayTypeSymbol(
                Substitute(array.ElementType, compilation),
                array.Rank
            ),
            INamedTypeSymbol { Arity: > 0 } named when named.TypeArguments.Any(IsOpen) =>
                named.ConstructedFrom.Construct([
                    .. named.TypeArguments.Select(argument => Substitute(argument, compilation)),
                ]),
            _ => type,
        };

    private static bool IsOpen(ITypeSymbol type) =>
        type is ITypeParameterSymbol
        || (type is IArrayTypeSymbol array && IsOpen(array.ElementType))
        || (type is INamedTypeSymbol named && named.TypeArguments.Any(IsOpen));

    private ITypeSymbol? ArgumentFor(ITypeParameterSymbol parameter) =>
        SymbolEqualityComparer.Default.Equals(parameter.ContainingSymbol, method.OriginalDefinition)
            ? method.TypeArguments[parameter.Ordinal]
        : SymbolEqualityComparer.Default.Equals(parameter.ContainingSymbol, method.ContainingType?.OriginalDefinition)
            ? method.ContainingType!.TypeArguments[parameter.Ordinal]
        : null;
}
