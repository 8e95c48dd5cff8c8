using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Reads one LINQ operator that picks items by their place. Where that could show, it computes those that LINQ does.</summary>
internal sealed class QueryParts(
    ReadingContext context,
    BlockBuilder blocks,
    QueryOrder order,
    QueryReader queries,
    QueryResults queryResults,
    IOperation at
)
{
    private Graph Graph => context.Graph;

    public Query Read(KnownCall call)
    {
        Query source = queries.Read(call.Operands[0]);
        Node count = Graph.Larger(call.Number(1), Graph.Int(0));
        Node Rest(Query items) => Graph.Larger(Graph.Subtract(items.Length(), count), Graph.Int(0));
        return call.Method.Name switch
        {
            "Skip" => Skip(source, count),
            "Take" => Take(source, count),
            "SkipLast" when count.IsZero => Skip(source, count),
            "SkipLast" => FromEnd(source, items => FirstItems(items, () => Rest(items)), isStoredByLinq: false),
            _ => UnlessNone(count, FromEnd(source, items => JumpOver(items, () => Rest(items)), isStoredByLinq: true)),
        };
    }

    /// <summary>LINQ stores all the items before it gives the first.</summary>
    public Query Reverse(Query source)
    {
        Query Backwards(Query items) =>
            items with
            {
                Visit = (k, sink) => items.Visit(Graph.Subtract(Graph.Offset(items.Length(), -1), k), sink),
            };
        bool isLazy = source is { Yields: Yield.One, HasEffects: false } && !order.IsDisturbed(at);
        Query reversed = isLazy ? Backwards(order.Watch(source, at)) : Stored(source, Backwards);
        return reversed.From(Iterator.Delegating, source) with
        {
            KnownCount = source.KnownCount,
            CountBySources = () => queryResults.Count(source, at),
        };
    }

    public Query Skip(Query source, Node count)
    {
        if (LateSelection(source) is var (inner, select))
        {
            return select(Skip(inner, count));
        }

        Node? limit = source is { IsIndexed: false, Limit: { } most } ? Graph.Subtract(most, count) : null;
        return limit is null
            ? DropFirst(source, count)
            : DropFirst(UnlessNone(limit, source), count) with
            {
                Limit = Graph.Larger(limit, Graph.Int(0)),
            };
    }

    private Query DropFirst(Query source, Node count)
    {
        bool canJump = source.Yields == Yield.One && (!source.HasEffects || source.IsIndexed);
        Query rest = PartOf(source, canJump ? JumpOver(source, () => count) : PassOver(source, () => count));
        Node CountRest() => Graph.Larger(Graph.Subtract(queryResults.Count(source, at), count), Graph.Int(0));
        return source.IsIndexed ? rest : rest with { CountBySources = CountRest };
    }

    /// <summary>A selection that LINQ makes after it has taken a part of the source.</summary>
    private static (Query Source, Func<Query, Query> Select)? LateSelection(Query query) =>
        query is { HasEffects: true, Iterator: Iterator.Partial or Iterator.Delegating } ? query.Projection : null;

    /// <summary>Asked for one item, a part asks its source for it.</summary>
    private static Query PartOf(Query source, Query part) =>
        part.From(
            source.IsIndexed ? Iterator.Indexed
                : source.Iterator == Iterator.Delegating || SelectsWithEffect(source) ? Iterator.Delegating
                : Iterator.Partial,
            source
        );

    private static bool SelectsWithEffect(Query query) =>
        query.Projection is var (source, _)
        && (query.Effects.Length > source.Effects.Length || SelectsWithEffect(source));

    private Query Take(Query source, Node count)
    {
        if (LateSelection(source) is var (inner, select))
        {
            return select(Take(inner, count));
        }

        Query first =
            source.Yields == Yield.One
                ? FirstItems(source, () => Graph.Smaller(source.Length(), count))
                : Query.Streamed(source.Element, sink => queryResults.RunAtMost(source, count, sink, at));
        return PartOf(source, first) with { Limit = source.Limit is { } most ? Graph.Smaller(most, count) : count };
    }

    private Query FirstItems(Query dense, Func<Node> length) => dense with { Length = () => blocks.Snapshot(length()) };

    /// <summary>With nothing to give, LINQ computes nothing.</summary>
    private Query UnlessNone(Node count, Query part)
    {
        Node isWanted = Graph.Compare(Op.Less, Graph.Int(0), count);
        return part.HasEffects
            ? part with
            {
                Visit = (k, sink) => blocks.Branch(isWanted, () => part.Visit(k, sink)),
            }
            : part;
    }

    private Query JumpOver(Query dense, Func<Node> count) =>
        dense with
        {
            Length = () => blocks.Snapshot(Graph.Larger(Graph.Subtract(dense.Length(), count()), Graph.Int(0))),
            Visit = (k, sink) => dense.Visit(Graph.Add(k, count()), sink),
        };

    /// <summary>Computes the first items, and drops them.</summary>
    private Query PassOver(Query source, Func<Node> count) =>
        Query.Streamed(
            source.Element,
            sink =>
            {
                Node first = count();
                void Take(Value item, Node k) =>
                    blocks.Branch(Graph.Compare(Op.LessOrEqual, first, k), () => sink.Take(item));
                queryResults.RunCounted(source, Take, sink.Stops, at);
            }
        );

    /// <summary>Unless LINQ can count the items without computing them, it reads ahead of those that it gives.</summary>
    private Query FromEnd(Query source, Func<Query, Query> part, bool isStoredByLinq)
    {
        if (source.IsIndexed)
        {
            return part(source).From(Iterator.Plain, source);
        }

        bool isAsLinq = isStoredByLinq && source.Iterator is Iterator.Filtered or Iterator.Plain;
        if (source is { Yields: Yield.One, HasEffects: false })
        {
            return part(order.Watch(source, at)).From(Iterator.Plain, source);
        }

        Query stored = Stored(isAsLinq ? source : order.Watch(source, at), part);
        void Visit(Node k, Sink sink)
        {
            if (!isAsLinq && (sink.Stops.Length > 0 || source.Iterator is Iterator.Partial or Iterator.Delegating))
            {
                order.RequireNoEffect(source, at);
            }

            stored.Visit(k, sink);
        }

        return (stored with { Visit = Visit }).From(Iterator.Plain, source);
    }

    /// <summary>An operator on a copy of the items, which is made when the query runs.</summary>
    private Query Stored(Query source, Func<Query, Query> apply) =>
        Query.Streamed(source.Element, sink => queryResults.Run(apply(queryResults.Store(source, at)), sink, at));
}
