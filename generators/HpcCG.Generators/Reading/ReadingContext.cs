using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>What every part of the reader shares: the compilation, the graph being built, and the method being inlined.</summary>
internal sealed class ReadingContext(Compilation compilation, INamedTypeSymbol owner, CancellationToken cancellation)
{
    public const string OwnerName = "owner";

    // Whether a value depends on the variables is known only when the whole method has been read.
    public List<(Node Value, Finding Otherwise)> PassiveValues { get; } = [];
    private int operationCount;

    public Compilation Compilation => compilation;

    /// <summary>The type that carries the attribute.</summary>
    public INamedTypeSymbol Owner => owner;

    public CancellationToken Cancellation => cancellation;

    public Graph Graph { get; } = new();

    public Frame Frame { get; set; } = null!;

    public void Count(IOperation operation)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (++operationCount > Limits.Operations)
        {
            throw new RefusalException(Limits.TooLarge(site: null));
        }

        if (operation.Kind == OperationKind.Invalid || operation.Type?.TypeKind == TypeKind.Error)
        {
            throw Refusals.Unsupported(operation, "it does not compile, or uses code that another generator writes");
        }
    }

    public ITypeSymbol Resolve(ITypeSymbol? type) => Frame.Substitute(type ?? Compilation.ObjectType, Compilation);

    public Kind KindOf(IOperation operation) => Types.KindOf(Resolve(operation.Type));

    public Node Code(ITypeSymbol? type, string format, params Node[] args) =>
        Graph.Code(Types.KindOf(Resolve(type)), Resolve(type).FullName(), format, args);

    public void RequirePassive(Node value, RefusalException otherwise) => PassiveValues.Add((value, otherwise.Finding));

    public bool IsAccessible(ISymbol symbol) =>
        Compilation.IsSymbolAccessibleWithin(symbol, Owner) && symbol.ContainingType is not { IsFileLocal: true };
}
