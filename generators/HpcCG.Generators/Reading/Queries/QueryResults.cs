using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Reads the LINQ operators that run a sequence, as the loops that a user would write.</summary>
internal sealed class QueryResults(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    ExpressionReader expressions,
    QueryOrder order,
    QueryReader queries,
    Lazy<RecordArrays> records,
    Storage storage
)
{
    private RecordArrays Records => records.Value;
    private Graph Graph => context.Graph;

    public Value Read(KnownCall call) => order.Consume(() => ReadResult(call));

    public void ForEach(Query query, Action<Value> body, IOperation at) =>
        order.Consume(() =>
        {
            Run(query, new Sink(body), at);
            return true;
        });

    /// <summary>Hands the items to a sink, as one part of running a query.</summary>
    public void Run(Query query, Sink sink, IOperation at)
    {
        if (query.Yields != Yield.Any)
        {
            blocks.ForEachIndex(query.Length(), k => query.Visit(k, sink), at, sink.Stops);
        }
        else
        {
            blocks.Branch(blocks.NoneOf(sink.Stops), () => query.Visit(Graph.Int(0), sink));
        }
    }

    /// <summary>Hands on each item with the number of those before it.</summary>
    public void RunCounted(Query query, Action<Value, Node> take, Variable[] stops, IOperation at)
    {
        Variable count = blocks.NewVariable("count", Graph.Int(0));
        void Take(Value item)
        {
            take(item, Graph.Read(count));
            blocks.Increment(count);
        }

        Run(query, new Sink(Take, stops), at);
    }

    /// <summary>Hands on the first items. Where the rest have no effect they are computed too, so that the loop stays a counted one.</summary>
    public void RunAtMost(Query query, Node count, Sink sink, IOperation at)
    {
        if (!query.HasEffects)
        {
            RunCounted(
                query,
                (item, k) => blocks.Branch(Graph.Compare(Op.Less, k, count), () => sink.Take(item)),
                sink.Stops,
                at
            );
            return;
        }

        Variable isFull = blocks.NewVariable("isFull", Graph.Compare(Op.Less, count, Graph.Int(1)));
        void Take(Value item, Node k)
        {
            sink.Take(item);
            blocks.Emit(new Assign(isFull, Graph.Compare(Op.Equal, Graph.Offset(k, 1), count)));
        }

        RunCounted(query, Take, [.. sink.Stops, isFull], at);
    }

    /// <summary>Computes all the items now, as one part of running a query, and gives one for each index.</summary>
    public Query Store(Query query, IOperation at) => queries.AsQuery(Collect(query, at), at);

    public Value ItemAt(Query dense, Node index)
    {
        Value item = new Nothing();
        dense.Visit(index, new Sink(value => item = blocks.Snapshot(value)));
        return item;
    }

    public Value ToArray(Query query, IOperation at) => order.Consume(() => Collect(query, at));

    public ScratchList ToList(Query query, IOperation at) => order.Consume(() => CollectInList(query, at));

    /// <summary>LINQ runs the lambdas even where it knows the count. Those with no effect are dead code.</summary>
    public Node Count(Query query, IOperation at)
    {
        if (query is { HasEffects: true, CountBySources: { } countBySources })
        {
            // The lambdas may not be read again, and which of them LINQ runs is not a documented part of it.
            context.NeedsCheck = true;
            return countBySources();
        }

        if (query.Yields != Yield.One)
        {
            return Fold(query, "count", Graph.Int(0), (count, _) => Graph.Offset(count, 1), at);
        }

        if (query.Iterator != Iterator.Stored)
        {
            Run(query, new Sink(_ => { }), at);
        }

        return query.Length();
    }

    /// <summary>Adds up a query of counts.</summary>
    public Node Total(Query counts, IOperation at) =>
        Fold(counts, "count", Graph.Int(0), (total, count) => Graph.Add(total, ((Scalar)count).Node), at);

    private Value ReadResult(KnownCall call)
    {
        IOperation at = call.Operation;
        var picks = new QueryPicks(context, blocks, order, queries, this, storage, at);
        return (call.Method.Name, call.Operands.Length) switch
        {
            ("ToArray", 1) => Collect(queries.Read(call.Operands[0]), at),
            ("ToList", 1) => CollectInList(queries.Read(call.Operands[0]), at),
            ("Sum", _) => new Scalar(context.Narrow(Sum(Numbers(call), at), at.Type)),
            ("Average", _) => new Scalar(context.Narrow(Average(Numbers(call), at), at.Type)),
            ("Min" or "Max", _) => new Scalar(Extreme(Numbers(call), call)),
            ("Count", _) => new Scalar(Count(Matching(call), at)),
            ("Any", _) => new Scalar(picks.Any(Matching(call))),
            ("All", 2) => new Scalar(picks.All(queries.Read(call.Operands[0]), call.Value(1))),
            ("First", _) => picks.ElementAt(Matching(call), Graph.Int(0)),
            ("Last", _) => picks.Last(queries.Read(call.Operands[0]), call.Operands.Length == 1 ? null : call.Value(1)),
            ("ElementAt", 2) when call.IsInteger(1) => picks.ElementAt(queries.Read(call.Operands[0]), call.Number(1)),
            ("Aggregate", _) => Aggregate(queries.Read(call.Operands[0]), call),
            _ => throw Refusals.Unsupported(
                at,
                $"'{call.Method.Name}' can be used only on data, in the objective's own type; write it as a loop"
            ),
        };
    }

    private Value Collect(Query query, IOperation at)
    {
        if (query.Yields != Yield.One)
        {
            return blocks.Snapshot(Records.Contents(CollectInList(query, at)));
        }

        Node length = query.Length();
        Value array = Records.Allocate(length, query.Element, at);
        Sequence elements = collections.AsSequence(array, at);
        blocks.ForEachIndex(length, k => query.Visit(k, new Sink(item => storage.Write(elements.At(k), item, at))), at);
        return array;
    }

    private ScratchList CollectInList(Query query, IOperation at)
    {
        ScratchList list = Records.NewList(query.Element, at);
        Run(query, new Sink(item => Records.Add(list, item, at)), at);
        return list;
    }

    private Query Numbers(KnownCall call)
    {
        Query source = queries.Read(call.Operands[0]);
        Query numbers =
            call.Operands.Length == 2 && call.Value(1) is Closure selector
                ? queries.Select(source, selector, context.Resolve(selector.Method.ReturnType), call.Operation)
            : call.Operands.Length == 1 ? source
            : throw Refusals.Unsupported(call.Operation, "pass a lambda");
        return context.KindOf(numbers.Element) is Kind.Real or Kind.Int
            ? numbers
            : throw Refusals.Unsupported(call.Operation, "take it over doubles or ints");
    }

    private Query Matching(KnownCall call) =>
        call.Operands.Length == 1
            ? queries.Read(call.Operands[0])
            : queries.Where(queries.Read(call.Operands[0]), call.Value(1), call.Operation);

    private Node Fold(Query query, string name, Node first, Func<Node, Value, Node> next, IOperation at)
    {
        Variable total = blocks.NewVariable(name, first);
        Run(query, new Sink(item => blocks.Emit(new Assign(total, next(Graph.Read(total), item)))), at);
        return Graph.Read(total);
    }

    private Node Sum(Query numbers, IOperation at) =>
        Fold(
            numbers,
            "sum",
            Graph.Default(context.KindOf(numbers.Element), ""),
            (sum, item) => Graph.Add(sum, expressions.AsNode(item, at)),
            at
        );

    /// <summary>Folds a sequence that must not be empty, and also returns its length.</summary>
    private (Node Result, Node Count) FoldSome(
        Query query,
        string name,
        Node first,
        Func<Node, Node, Node> next,
        IOperation at
    )
    {
        Variable count = blocks.NewVariable("count", Graph.Zero);
        Node result = Fold(
            query,
            name,
            first,
            (total, item) =>
            {
                blocks.Emit(new Assign(count, Graph.Add(Graph.Read(count), Graph.One)));
                return next(total, expressions.AsNode(item, at));
            },
            at
        );
        Node length = query.Yields == Yield.One ? Graph.ToReal(query.Length()) : Graph.Read(count);
        blocks.Branch(Graph.Compare(Op.Less, length, Graph.One), () => blocks.Throw());
        return (result, length);
    }

    private Node Average(Query numbers, IOperation at)
    {
        (Node sum, Node count) = FoldSome(
            numbers,
            "sum",
            Graph.Zero,
            (total, item) => Graph.Add(total, Graph.ToReal(item)),
            at
        );
        return Graph.Divide(sum, count);
    }

    /// <summary>LINQ takes NaN for the least of all numbers.</summary>
    private Node Extreme(Query numbers, KnownCall call)
    {
        bool isLeast = call.Method.Name == "Min";
        Node first = Graph.Real(isLeast ? double.PositiveInfinity : double.NegativeInfinity);
        Node extreme = FoldSome(
            numbers,
            isLeast ? "least" : "most",
            first,
            (total, item) => Graph.Function(isLeast ? "Min" : "MaxNumber", total, Graph.ToReal(item)),
            call.Operation
        ).Result;
        return context.KindOf(numbers.Element) == Kind.Int ? Graph.Code(Kind.Int, "", "(int){0}", extreme) : extreme;
    }

    private Value Aggregate(Query source, KnownCall call)
    {
        bool hasSeed = call.Operands.Length > 2;
        IOperation at = call.Operation;
        Slot total = storage.Declare("total", call.Method.TypeArguments[hasSeed ? 1 : 0]);
        if (hasSeed)
        {
            storage.Write(total, call.Value(1), at);
        }

        Value next = call.Value(hasSeed ? 2 : 1);
        void Start(Value item) => storage.Write(total, item, at);
        void Add(Value item) => Start(queries.Apply(next, at, storage.Load(total), item));
        if (hasSeed)
        {
            Run(source, new Sink(Add), at);
        }
        else
        {
            RunFirstApart(source, Start, Add, at);
        }

        return call.Operands.Length == 4 ? queries.Apply(call.Value(3), at, storage.Load(total)) : storage.Load(total);
    }

    /// <summary>The sequence must not be empty.</summary>
    private void RunFirstApart(Query source, Action<Value> first, Action<Value> later, IOperation at)
    {
        if (source.Yields == Yield.One)
        {
            Node length = source.Length();
            blocks.Branch(Graph.Compare(Op.Less, length, Graph.Int(1)), () => blocks.Throw());
            first(ItemAt(source, Graph.Int(0)));
            blocks.ForEachIndex(Graph.Offset(length, -1), k => source.Visit(Graph.Offset(k, 1), new Sink(later)), at);
            return;
        }

        Node count = Graph.Int(0);
        void Take(Value item, Node k) =>
            blocks.Branch(Graph.Compare(Op.Equal, count = k, Graph.Int(0)), () => first(item), () => later(item));
        RunCounted(source, Take, [], at);
        blocks.Branch(Graph.Compare(Op.Less, count, Graph.Int(1)), () => blocks.Throw());
    }
}
