using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>A sequence that is not stored. It visits a range of indices, each of which hands its items to a sink.</summary>
internal sealed record Query(ITypeSymbol Element, Func<Node> Length, Action<Node, Sink> Visit, Yield Yields) : Value
{
    public Iterator Iterator { get; init; } = Iterator.Plain;

    /// <summary>Those of its lambdas that write to a variable of their caller's, or throw.</summary>
    public IMethodSymbol[] Effects { get; init; } = [];

    public bool HasEffects => Effects.Length > 0;

    /// <summary>For a plain <c>Select</c>, its source, and the same selection over another.</summary>
    public (Query Source, Func<Query, Query> Select)? Projection { get; init; }

    public bool IsIndexed => Iterator is Iterator.Stored or Iterator.Indexed;

    /// <summary>Its count, where LINQ knows that without computing an item.</summary>
    public Func<Node>? KnownCount
    {
        get => IsIndexed ? Length : field;
        init;
    }

    /// <summary>Its count, where LINQ gets that by counting its sources.</summary>
    public Func<Node>? CountBySources { get; init; }

    /// <summary>The most items that a <c>Take</c> lets through. LINQ computes none if as many are then skipped.</summary>
    public Node? Limit { get; init; }

    /// <summary>Whether it is the result of <c>Concat</c>, which LINQ extends when another follows.</summary>
    public bool IsConcatenation { get; init; }

    /// <summary>A query that runs loops of its own.</summary>
    public static Query Streamed(ITypeSymbol element, Action<Sink> run) =>
        new(
            element,
            () => throw new InvalidOperationException("It has no indices."),
            (_, sink) => run(sink),
            Yield.Any
        );

    /// <summary>This query, as what an operator makes of these sources.</summary>
    public Query From(Iterator iterator, params Query[] sources) =>
        this with
        {
            Iterator = iterator,
            Effects =
            [
                .. Effects.Union<IMethodSymbol>(
                    sources.SelectMany(source => source.Effects),
                    SymbolEqualityComparer.Default
                ),
            ],
            Projection = null,
            KnownCount = null,
            CountBySources = null,
            Limit = null,
            IsConcatenation = false,
        };
}

/// <summary>Takes the items of a query.</summary>
/// <param name="Take">Reads the code that takes one.</param>
/// <param name="Stops">Flags that end the query as soon as one is set.</param>
internal sealed record Sink(Action<Value> Take, params Variable[] Stops);

/// <summary>How many items each index of a query gives.</summary>
internal enum Yield
{
    One,
    AtMostOne,

    /// <summary>It is visited once, with no index, and gives them all.</summary>
    Any,
}

/// <summary>What kind of object LINQ makes of a query. That decides which items it computes when only some are wanted.</summary>
internal enum Iterator
{
    /// <summary>An array or a list.</summary>
    Stored,

    /// <summary>A range, or a part or a plain selection of an array: LINQ computes just the items that are wanted.</summary>
    Indexed,

    /// <summary>A filter over an array, which LINQ may also scan from its end.</summary>
    Filtered,

    /// <summary>LINQ computes each item in turn, up to the last that is wanted.</summary>
    Plain,

    /// <summary>The same, but a selection over it is made only for the items that are wanted.</summary>
    Partial,

    /// <summary>A concatenation, a reversal or a part of one, which hands some requests on to its sources.</summary>
    Delegating,
}
