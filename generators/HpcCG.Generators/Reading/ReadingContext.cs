using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>What every part of the reader shares: the compilation, the graph being built, and the method being inlined.</summary>
internal sealed class ReadingContext(
    Compilation compilation,
    INamedTypeSymbol owner,
    Assumptions assumptions,
    CancellationToken cancellation
)
{
    public const string OwnerName = "owner";

    // Whether a value depends on the variables is known only when the whole method has been read.
    public List<(Node Value, Finding Otherwise)> PassiveValues { get; } = [];
    private int operationCount;

    public Compilation Compilation => compilation;

    /// <summary>The models of libraries, if this reading uses them.</summary>
    /// <summary>Whether the method has a handler for exceptions.</summary>
    public bool CatchesExceptions { get; set; }

    public ModelCatalog? Models { get; } = assumptions.UsesModels ? ModelCatalog.For(compilation) : null;

    /// <summary>The type that carries the attribute.</summary>
    public INamedTypeSymbol Owner => owner;

    public CancellationToken Cancellation => cancellation;

    public Graph Graph { get; } = new();

    public Frame Frame { get; set; } = null!;

    /// <summary>The objective, as generated code names it.</summary>
    public Node Self { get; set; } = null!;
    public IOperation EntryBody { get; set; } = null!;

    public Assumptions Assumptions => assumptions;

    /// <summary>The last call in the user's code that a model stood in for.</summary>
    public IOperation? ModelCall { get; set; }
    public bool HasWidenedSingles { get; private set; }

    /// <summary>Whether something has been taken on trust: a library's model, or the purity of a call that was not read.</summary>
    public bool NeedsCheck { get; set; }

    /// <summary>The faults found so far. Reading goes on past a statement that has one, so that one build shows them all.</summary>
    public List<Finding> Refusals { get; } = [];

    public void Count(IOperation operation)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (++operationCount > Limits.Operations)
        {
            throw new RefusalException(Limits.TooLarge(site: null));
        }

        if (operation.Kind == OperationKind.Invalid || operation.Type?.TypeKind == TypeKind.Error)
        {
            throw Reading.Refusals.Unsupported(
                operation,
                "it does not compile, or uses code that another generator writes"
            );
        }
    }

    public ITypeSymbol Resolve(ITypeSymbol? type) => Frame.Substitute(type ?? Compilation.ObjectType, Compilation);

    public Kind KindOf(IOperation operation) => KindOf(Resolve(operation.Type));

    /// <summary>How the reader holds a value of the type, which for a float may be wider than its storage.</summary>
    public Kind KindOf(ITypeSymbol type)
    {
        bool isWidened = assumptions.UsesModels && type.SpecialType == SpecialType.System_Single;
        HasWidenedSingles |= isWidened;
        return isWidened ? Kind.Real : Types.KindOf(type);
    }

    /// <summary>A number that data or a call has given, as the reader holds it.</summary>
    public Node Widen(Node node, ITypeSymbol type) => KindOf(Resolve(type)) == Kind.Real ? Graph.ToReal(node) : node;

    /// <summary>A result of the given type. A float is rounded, until <see cref="SinglePrecision"/> finds that it depends on x.</summary>
    public Node Narrow(Node result, ITypeSymbol? type) =>
        result.Kind == Kind.Real && Resolve(type).SpecialType == SpecialType.System_Single
            ? Graph.Function(MathFunctions.RoundToSingle, result)
            : result;

    /// <summary>Whether every value of the type is read field by field.</summary>
    public bool IsAggregate(ITypeSymbol type) =>
        Types.IsAggregate(type) || (assumptions.UsesModels && type.IsNumericStruct());

    /// <summary>The order of a matrix that lies row by row, as <see cref="View.IsByColumns"/> has it.</summary>
    public Node? ByRows => assumptions.HasMatricesByColumns ? Graph.False : null;

    public Node Code(ITypeSymbol? type, string format, params Node[] args) =>
        Graph.Code(Types.KindOf(Resolve(type)), Resolve(type).FullName(), format, args);

    /// <summary>Inside a library's model, the user's call stands for any place.</summary>
    public Site SiteOf(SyntaxNode syntax) => ModelCatalog.Holds(syntax) ? Site.Of(ModelCall!.Syntax) : Site.Of(syntax);

    public void RequirePassive(Node value, RefusalException otherwise) => PassiveValues.Add((value, otherwise.Finding));

    public bool IsAccessible(ISymbol symbol) =>
        !ModelCatalog.Holds(symbol)
        && Compilation.IsSymbolAccessibleWithin(symbol, Owner)
        && symbol.ContainingType is not { IsFileLocal: true };
}
