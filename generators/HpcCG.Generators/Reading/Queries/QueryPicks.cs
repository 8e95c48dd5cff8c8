using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Reads one LINQ operator that wants a single item, or to know of one. A lambda with an effect runs only where LINQ runs it.</summary>
internal sealed class QueryPicks(
    ReadingContext context,
    BlockBuilder blocks,
    QueryOrder order,
    QueryReader queries,
    QueryResults queryResults,
    Storage storage,
    IOperation at
)
{
    private Graph Graph => context.Graph;

    /// <summary>Even a pure lambda must not run on the items after it, where it may fail.</summary>
    public Value ElementAt(Query query, Node index) =>
        query is { HasEffects: false, Yields: not Yield.One }
            ? Scan(query, index)
            : Pick(query, _ => index, items => Scan(items, index));

    /// <summary>Given a predicate, LINQ scans any list from its end.</summary>
    public Value Last(Query source, Value? predicate)
    {
        Query query = predicate is null ? source : queries.Where(source, predicate, at);
        bool isScanned = predicate is not null && source is { Iterator: Iterator.Indexed, Projection: null };
        static Node LastIndex(Graph graph, Node length) => graph.Offset(length, -1);
        return Pick(
            isScanned ? query with { Iterator = Iterator.Filtered } : query,
            length => LastIndex(Graph, length),
            items =>
            {
                if (items.Iterator == Iterator.Filtered)
                {
                    order.RequireNoEffect(items, at);
                }

                return At(queryResults.Store(items, at), length => LastIndex(Graph, length));
            }
        );
    }

    public Node Any(Query query)
    {
        if (!query.HasEffects || query.IsIndexed)
        {
            if (!query.IsIndexed && query.Yields == Yield.One)
            {
                // Only reading the lambdas tells whether they have an effect. If not, this is dead code.
                blocks.Branch(
                    Graph.Compare(Op.Less, Graph.Int(0), query.Length()),
                    () => queryResults.ItemAt(query, Graph.Int(0))
                );
            }

            return Graph.Compare(
                Op.Less,
                Graph.Int(0),
                query.Yields == Yield.One ? query.Length() : queryResults.Count(query, at)
            );
        }

        RefuseIfDelegating(query);
        Variable isFound = blocks.NewVariable("isFound", Graph.False);
        queryResults.Run(query, new Sink(_ => blocks.Emit(new Assign(isFound, Graph.True)), isFound), at);
        return Graph.Read(isFound);
    }

    /// <summary>Where nothing has an effect, the failures are summed, which needs no order.</summary>
    public Node All(Query source, Value predicate)
    {
        bool stops = source.HasEffects || order.EffectsOf(predicate).Length > 0;
        Variable failures = blocks.NewVariable("failures", Graph.Zero);
        Variable hasFailed = blocks.NewVariable("hasFailed", Graph.False);
        void Take(Value item)
        {
            Node holds = ((Scalar)queries.Apply(predicate, at, item)).Node;
            blocks.Emit(
                stops
                    ? new Assign(hasFailed, Graph.Not(holds))
                    : new Assign(failures, Graph.Add(Graph.Read(failures), Graph.Select(holds, Graph.Zero, Graph.One)))
            );
        }

        queryResults.Run(source, stops ? new Sink(Take, hasFailed) : new Sink(Take), at);
        return stops ? Graph.Not(Graph.Read(hasFailed)) : Graph.Compare(Op.Less, Graph.Read(failures), Graph.One);
    }

    /// <summary>LINQ makes a plain selection only for the item that is picked.</summary>
    private Value Pick(Query query, Func<Node, Node> index, Func<Query, Value> inTurn)
    {
        if (!query.HasEffects || query.IsIndexed)
        {
            return At(query.Yields == Yield.One ? query : queryResults.Store(query, at), index);
        }

        if (query.Projection is var (source, select))
        {
            Value item = Pick(source, index, inTurn);
            Query alone = new(source.Element, () => Graph.Int(1), (_, sink) => sink.Take(item), Yield.One);
            return queryResults.ItemAt(select(alone), Graph.Int(0));
        }

        RefuseIfDelegating(query);
        return inTurn(query);
    }

    private void RefuseIfDelegating(Query query)
    {
        if (query.Iterator == Iterator.Delegating)
        {
            order.RequireNoEffect(query, at);
        }
    }

    private Value At(Query dense, Func<Node, Node> choose)
    {
        Node length = dense.Length();
        Node index = choose(length);
        blocks.Branch(Graph.Not(Graph.InRange(index, length)), () => blocks.Throw());
        return queryResults.ItemAt(dense, index);
    }

    private Value Scan(Query query, Node index)
    {
        Slot found = storage.Declare("", query.Element);
        Variable isFound = blocks.NewVariable("isFound", Graph.False);
        void Keep(Value item)
        {
            storage.Write(found, item, at);
            blocks.Emit(new Assign(isFound, Graph.True));
        }

        queryResults.RunCounted(
            query,
            (item, k) => blocks.Branch(Graph.Compare(Op.Equal, k, index), () => Keep(item)),
            [isFound],
            at
        );
        blocks.Branch(blocks.NoneOf([isFound]), () => blocks.Throw());
        return storage.Load(found);
    }
}
