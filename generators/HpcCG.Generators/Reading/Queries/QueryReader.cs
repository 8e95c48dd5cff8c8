using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads the LINQ operators that give a sequence. Nothing runs until it is used, so a whole chain becomes one loop.</summary>
internal sealed class QueryReader(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    ExpressionReader expressions,
    Lazy<Inliner> inliner,
    QueryOrder order,
    Lazy<QueryResults> queryResults,
    Storage storage
)
{
    private Inliner Inliner => inliner.Value;
    private Graph Graph => context.Graph;

    private QueryResults QueryResults => queryResults.Value;

    public Query Read(IOperation source)
    {
        while (
            source is IConversionOperation { OperatorMethod: null } conversion
            && Types.ItemOf(conversion.Operand.Type) is not null
        )
        {
            source = conversion.Operand;
        }

        return AsQuery(blocks.Snapshot(expressions.Read(source)), source);
    }

    public Query AsQuery(Value value, IOperation at)
    {
        if (value is Query query)
        {
            return query;
        }

        Sequence items = collections.AsSequence(value, at);
        return new Query(
            items.Element,
            () => blocks.Snapshot(items.Length),
            (k, sink) => sink.Take(storage.Load(items.At(k))),
            Yield.One
        )
        {
            Iterator = value is Scalar && !MayBeList(context.Resolve(at.Type)) ? Iterator.Plain : Iterator.Stored,
        };
    }

    /// <summary>Null for an operator that gives no sequence.</summary>
    public Query? TryRead(KnownCall call)
    {
        ITypeSymbol element = Types.ItemOf(context.Resolve(call.Operation.Type))!;
        IOperation at = call.Operation;
        return (call.Method.Name, call.Operands.Length) switch
        {
            ("Range", 2) => Range(call, element),
            ("Repeat", 2) => Repeat(call.Value(0), call.Number(1), element),
            ("AsEnumerable", 1) => Read(call.Operands[0]),
            ("Select", 2) => Select(Read(call.Operands[0]), call.Value(1), element, at),
            ("Index", 1) => Index(Read(call.Operands[0]), element, at),
            ("Where", 2) => Where(Read(call.Operands[0]), call.Value(1), at),
            ("SelectMany", 2 or 3) => SelectMany(Read(call.Operands[0]), call, element),
            ("Zip", 2 or 3) => new QueryZip(context, blocks, order, this, QueryResults, storage, call, element).Read(),
            ("Skip" or "Take" or "SkipLast" or "TakeLast", 2) when call.IsInteger(1) => new QueryParts(
                context,
                blocks,
                order,
                this,
                QueryResults,
                at
            ).Read(call),
            ("Reverse", 1) => new QueryParts(context, blocks, order, this, QueryResults, at).Reverse(
                Read(call.Operands[0])
            ),
            ("Concat", 2) => Concat(Read(call.Operands[0]), Read(call.Operands[1]), at),
            ("Append", 2) => Append(Read(call.Operands[0]), Repeat(call.Value(1), Graph.Int(1), element), at),
            _ => null,
        };
    }

    /// <summary>Calls a delegate.</summary>
    public Value Apply(Value function, IOperation at, params Value[] arguments) =>
        function is Closure closure
            ? order.Apply(
                closure,
                () =>
                    Inliner.Inline(
                        closure,
                        [.. arguments.Take(closure.Method.Parameters.Length).Select(value => new Fixed(value))],
                        at
                    )
            )
            : throw Refusals.Unsupported(at, "pass a lambda that calls the delegate");

    public Query Select(Query source, Value function, ITypeSymbol element, IOperation at)
    {
        Query selected = Transform(
            source,
            function,
            at,
            (item, k, sink) => sink.Take(Apply(function, at, item, k))
        ) with
        {
            Element = element,
        };
        return TakesIndex(function)
            ? selected
            : selected with
            {
                Iterator = source.Iterator == Iterator.Stored ? Iterator.Indexed : source.Iterator,
                Projection = (source, other => Select(other, function, element, at)),
                KnownCount = source.KnownCount,
            };
    }

    public Query Where(Query source, Value predicate, IOperation at)
    {
        void Filter(Value item, Value k, Sink sink)
        {
            item = blocks.Snapshot(item);
            blocks.Branch(((Scalar)Apply(predicate, at, item, k)).Node, () => sink.Take(item));
        }

        Query filtered = Transform(source, predicate, at, Filter);
        bool isOverArray = source is { Iterator: Iterator.Stored or Iterator.Filtered, Projection: null };
        return filtered with
        {
            Yields = filtered.Yields == Yield.Any ? Yield.Any : Yield.AtMostOne,
            Iterator = isOverArray && !TakesIndex(predicate) ? Iterator.Filtered : Iterator.Plain,
        };
    }

    private static bool MayBeList(ITypeSymbol type) =>
        type.TypeKind == TypeKind.Interface
        || type is IArrayTypeSymbol
        || type.AllInterfaces.Any(face => face.Is("System.Collections.Generic.IList`1"));

    private static bool TakesIndex(Value function) => function is Closure { Method.Parameters.Length: 2 };

    /// <summary>Hands each item to some code that calls a function, with its index if the function takes that.</summary>
    private Query Transform(Query source, Value function, IOperation at, Action<Value, Value, Sink> take)
    {
        Query result = TakesIndex(function)
            ? Numbered(source, at, take)
            : source with
            {
                Visit = (k, sink) => source.Visit(k, sink with { Take = item => take(item, new Nothing(), sink) }),
            };
        return (result with { Effects = order.EffectsOf(function) }).From(Iterator.Plain, source);
    }

    private Query Numbered(Query source, IOperation at, Action<Value, Value, Sink> take) =>
        source.Yields == Yield.One
            ? source with
            {
                Visit = (k, sink) => source.Visit(k, sink with { Take = item => take(item, new Scalar(k), sink) }),
            }
            : Query.Streamed(
                source.Element,
                sink => QueryResults.RunCounted(source, (item, k) => take(item, new Scalar(k), sink), sink.Stops, at)
            );

    private Query Index(Query source, ITypeSymbol element, IOperation at) =>
        Numbered(source, at, (item, k, sink) => sink.Take(new Aggregate([k, item]))).From(Iterator.Plain, source) with
        {
            Element = element,
        };

    private Query Range(KnownCall call, ITypeSymbol element)
    {
        Node first = call.Number(0);
        return Repeat(new Nothing(), call.Number(1), element) with
        {
            Visit = (k, sink) => sink.Take(new Scalar(Graph.Add(first, k))),
        };
    }

    private Query Repeat(Value item, Node count, ITypeSymbol element)
    {
        blocks.Branch(Graph.Compare(Op.Less, count, Graph.Int(0)), () => blocks.Throw());
        return new Query(element, () => count, (_, sink) => sink.Take(item), Yield.One) { Iterator = Iterator.Indexed };
    }

    private Query SelectMany(Query source, KnownCall call, ITypeSymbol element)
    {
        IOperation at = call.Operation;
        Value inner = call.Value(1);
        Value? combine = call.Operands.Length == 3 ? call.Value(2) : null;
        void Flatten(Value item, Query parts, Sink sink) =>
            QueryResults.Run(
                parts,
                sink with
                {
                    Take = part => sink.Take(combine is null ? part : Apply(combine, at, item, part)),
                },
                at
            );

        Query expanded = Expand(source, inner, at, Flatten);
        Query flat = Query.Streamed(element, sink => QueryResults.Run(expanded, sink, at)) with
        {
            Effects = order.EffectsOf(combine),
        };
        if (combine is not null || TakesIndex(inner))
        {
            return flat.From(Iterator.Plain, expanded);
        }

        Query counts = Expand(
            source,
            inner,
            at,
            (_, parts, sink) => sink.Take(new Scalar(QueryResults.Count(parts, at)))
        );
        return flat.From(Iterator.Partial, expanded) with { CountBySources = () => QueryResults.Total(counts, at) };
    }

    /// <summary>Hands on each item with the sequence that a function makes of it.</summary>
    private Query Expand(Query source, Value function, IOperation at, Action<Value, Query, Sink> take)
    {
        void Take(Value item, Value k, Sink sink)
        {
            item = blocks.Snapshot(item);
            Value parts = blocks.Snapshot(Apply(function, at, item, k));
            parts = parts is Scalar data
                ? collections.ViewOf(data.Node, context.Resolve(((Closure)function).Method.ReturnType))
                : parts;
            take(item, AsQuery(parts, at), sink);
        }

        return Transform(source, function, at, Take);
    }

    private Query Append(Query source, Query item, IOperation at) =>
        Join(source, item, at) with
        {
            CountBySources = () => Graph.Offset(QueryResults.Count(source, at), 1),
        };

    /// <summary>LINQ counts a third source before the first two, and computes its items to do so.</summary>
    private Query Concat(Query first, Query second, IOperation at)
    {
        Query joined = Join(first, second, at) with { IsConcatenation = true };
        return first.IsConcatenation
            ? joined with
            {
                KnownCount = null,
                CountBySources = () => Graph.Add(QueryResults.Count(second, at), QueryResults.Count(first, at)),
            }
            : joined;
    }

    private Query Join(Query first, Query second, IOperation at)
    {
        void Run(Sink sink)
        {
            QueryResults.Run(first, sink, at);
            QueryResults.Run(second, sink, at);
        }

        Node Count(Query part) => part.KnownCount?.Invoke() ?? QueryResults.Count(part, at);
        Node CountBoth() => Graph.Add(Count(first), Count(second));
        return Query.Streamed(first.Element, Run).From(Iterator.Delegating, first, second) with
        {
            KnownCount = first.KnownCount is null || second.KnownCount is null ? null : CountBoth,
            CountBySources = CountBoth,
        };
    }
}
