using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Reads one call of <c>Zip</c>. LINQ asks each source in turn for an item, and ends at the first that has none.</summary>
internal sealed class QueryZip(
    ReadingContext context,
    BlockBuilder blocks,
    QueryOrder order,
    QueryReader queries,
    QueryResults queryResults,
    Storage storage,
    KnownCall call,
    ITypeSymbol element
)
{
    private Value? selector;

    private Graph Graph => context.Graph;

    private IOperation At => call.Operation;

    public Query Read()
    {
        bool hasSelector = call.Method.Parameters[call.Operands.Length - 1].Type.TypeKind == TypeKind.Delegate;
        Query[] sources = [.. call.Operands.Take(call.Operands.Length - (hasSelector ? 1 : 0)).Select(queries.Read)];
        selector = hasSelector ? call.Value(2) : null;
        Query zip =
            sources.Any(source => source.Yields != Yield.One)
                ? Query.Streamed(element, sink => RunBesideOne(sources, sink))
            : sources.Take(sources.Length - 1).Any(source => source.HasEffects)
                ? Query.Streamed(element, sink => RunPastEnd(sources, sink))
            : ByIndex(sources);
        return (zip with { Effects = order.EffectsOf(selector) }).From(Iterator.Plain, sources);
    }

    private Value Combine(Value[] items) =>
        selector is null ? new Aggregate(items) : queries.Apply(selector, At, items);

    private Node Shortest(IEnumerable<Query> dense) =>
        blocks.Snapshot(dense.Select(source => source.Length()).Aggregate(Graph.Smaller));

    private Query ByIndex(Query[] dense) =>
        new(
            element,
            () => Shortest(dense),
            (k, sink) => sink.Take(Combine([.. dense.Select(source => queryResults.ItemAt(source, k))])),
            Yield.One
        );

    /// <summary>The sources before the shortest compute one item more than is used.</summary>
    private void RunPastEnd(Query[] dense, Sink sink)
    {
        queryResults.Run(ByIndex(dense), sink, At);
        Node end = Shortest(dense);
        Node goesOn = blocks.NoneOf(sink.Stops);
        foreach (Query source in dense.Take(dense.Length - 1))
        {
            goesOn = Graph.And(goesOn, Graph.Compare(Op.Less, end, source.Length()));
            blocks.Branch(goesOn, () => queryResults.ItemAt(source, end));
        }
    }

    /// <summary>One source that has no index runs the loop. The others are indexed by a count of its items.</summary>
    private void RunBesideOne(Query[] sources, Sink sink)
    {
        Query leader = sources
            .Where(source => source.Yields != Yield.One)
            .OrderBy(source => !source.HasEffects)
            .First();
        int place = Array.IndexOf(sources, leader);
        Query[] others = [.. sources.Where((_, k) => k != place).Select(Indexable)];
        if (sources.Any(source => source.HasEffects))
        {
            RunInTurn(others, leader, place, sink);
            return;
        }

        Node length = Shortest(others);
        void Take(Value item, Node k)
        {
            List<Value> items = [.. others.Select(source => queryResults.ItemAt(source, k))];
            items.Insert(place, item);
            sink.Take(Combine([.. items]));
        }

        queryResults.RunCounted(
            leader,
            (item, k) => blocks.Branch(Graph.Compare(Op.Less, k, length), () => Take(item, k)),
            sink.Stops,
            At
        );
    }

    private Query Indexable(Query source)
    {
        if (source.Yields == Yield.One)
        {
            return source;
        }

        order.RequireNoEffect(source, At);
        return queryResults.Store(order.Watch(source, At), At);
    }

    private void RunInTurn(Query[] others, Query leader, int place, Sink sink)
    {
        Variable hasEnded = blocks.NewVariable("hasEnded", Graph.False);
        Variable[] stops = [.. sink.Stops, hasEnded];
        Slot[] slots = [.. others.Select(source => storage.Declare("", source.Element))];
        void Fetch(int from, int to, Node k)
        {
            foreach (
                (Query source, Slot slot) in others.Zip(slots, (source, slot) => (source, slot)).Take(to).Skip(from)
            )
            {
                blocks.Branch(
                    Graph.And(blocks.NoneOf(stops), Graph.Compare(Op.Less, k, source.Length())),
                    () => storage.Write(slot, queryResults.ItemAt(source, k), At),
                    () => blocks.Emit(new Assign(hasEnded, Graph.True))
                );
            }
        }

        void Take(Value item, Node k)
        {
            item = blocks.Snapshot(item);
            Fetch(place, others.Length, k);
            List<Value> items = [.. slots.Select(storage.Load)];
            items.Insert(place, item);
            blocks.Branch(blocks.NoneOf([hasEnded]), () => sink.Take(Combine([.. items])));
            Fetch(0, place, Graph.Offset(k, 1));
        }

        Fetch(0, place, Graph.Int(0));
        queryResults.RunCounted(leader, Take, stops, At);
    }
}
