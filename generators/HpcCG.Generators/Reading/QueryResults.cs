using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Reads the LINQ operators that run a sequence, as the loops that a user would write.</summary>
internal sealed class QueryResults(MethodReader reader)
{
    private BlockBuilder Blocks => reader.Blocks;
    private Graph Graph => reader.Context.Graph;
    private QueryReader Queries => reader.Queries;
    private Storage Storage => reader.Storage;

    public Value Read(KnownCall call) =>
        (call.Method.Name, call.Operands.Length) switch
        {
            ("ToArray", 1) => ToArray(Queries.Read(call.Operands[0]), call.Operation),
            ("ToList", 1) => ToList(Queries.Read(call.Operands[0]), call.Operation),
            ("Sum", _) => new Scalar(Sum(Numbers(call), call.Operation)),
            ("Average", _) => new Scalar(Average(Numbers(call), call.Operation)),
            ("Min" or "Max", _) => new Scalar(Extreme(Numbers(call), call)),
            ("Count", _) => new Scalar(Count(Matching(call), call.Operation)),
            ("Any", _) => new Scalar(Graph.Compare(Op.Less, Graph.Int(0), Count(Matching(call), call.Operation))),
            ("All", 2) => All(Queries.Read(call.Operands[0]), call),
            ("First", _) => Pick(Dense(Matching(call), call.Operation), _ => Graph.Int(0)),
            ("Last", _) => Pick(Dense(Matching(call), call.Operation), length => Graph.Offset(length, -1)),
            ("ElementAt", 2) when call.IsInteger(1) => Pick(
                Dense(Queries.Read(call.Operands[0]), call.Operation),
                _ => call.Number(1)
            ),
            ("Aggregate", _) => Aggregate(Queries.Read(call.Operands[0]), call),
            _ => throw Refusals.Unsupported(
                call.Operation,
                $"'{call.Method.Name}' can be used only on data, in the objective's own type; write it as a loop"
            ),
        };

    public void ForEach(Query query, Action<Value> body, IOperation at) =>
        Blocks.ForEachIndex(query.Length(), k => query.Visit(k, body), at);

    /// <summary>The same items with one for each index, stored if need be.</summary>
    public Query Dense(Query query, IOperation at) =>
        query.Yields == Yield.One ? query : Queries.AsQuery(ToList(query, at), at);

    public Value ItemAt(Query dense, Node index)
    {
        Value item = new Nothing();
        dense.Visit(index, value => item = Blocks.Snapshot(value));
        return item;
    }

    public Value ToArray(Query query, IOperation at)
    {
        if (query.Yields != Yield.One)
        {
            return Blocks.Snapshot(reader.Records.Contents(ToList(query, at)));
        }

        Node length = query.Length();
        Value array = reader.Records.Allocate(length, query.Element, at);
        Sequence elements = reader.Collections.AsSequence(array, at);
        Blocks.ForEachIndex(length, k => query.Visit(k, item => Storage.Write(elements.At(k), item, at)), at);
        return array;
    }

    public ScratchList ToList(Query query, IOperation at)
    {
        ScratchList list = reader.Records.NewList(query.Element, at);
        ForEach(query, item => reader.Records.Add(list, item, at), at);
        return list;
    }

    private Query Numbers(KnownCall call)
    {
        Query source = Queries.Read(call.Operands[0]);
        Query numbers =
            call.Operands.Length == 2 && call.Value(1) is Closure selector
                ? Queries.Select(source, selector, reader.Context.Resolve(selector.Method.ReturnType), call)
            : call.Operands.Length == 1 ? source
            : throw Refusals.Unsupported(call.Operation, "pass a lambda");
        return reader.Context.KindOf(numbers.Element) is Kind.Real or Kind.Int
            ? numbers
            : throw Refusals.Unsupported(call.Operation, "take it over doubles or ints");
    }

    private Query Matching(KnownCall call) =>
        call.Operands.Length == 1
            ? Queries.Read(call.Operands[0])
            : Queries.Where(Queries.Read(call.Operands[0]), call.Value(1), call);

    private Node Fold(Query query, string name, Node first, Func<Node, Value, Node> next, IOperation at)
    {
        Variable total = Blocks.NewVariable(name, first);
        ForEach(query, item => Blocks.Emit(new Assign(total, next(Graph.Read(total), item))), at);
        return Graph.Read(total);
    }

    private Node Sum(Query numbers, IOperation at) =>
        Fold(
            numbers,
            "sum",
            Graph.Default(reader.Context.KindOf(numbers.Element), ""),
            (sum, item) => Graph.Add(sum, reader.Expressions.AsNode(item, at)),
            at
        );

    private Node Count(Query query, IOperation at) =>
        query.Yields == Yield.One
            ? query.Length()
            : Fold(query, "count", Graph.Int(0), (count, _) => Graph.Offset(count, 1), at);

    /// <summary>Folds a sequence that must not be empty, and also returns its length.</summary>
    private (Node Result, Node Count) FoldSome(
        Query query,
        string name,
        Node first,
        Func<Node, Node, Node> next,
        IOperation at
    )
    {
        Variable count = Blocks.NewVariable("count", Graph.Zero);
        Node result = Fold(
            query,
            name,
            first,
            (total, item) =>
            {
                Blocks.Emit(new Assign(count, Graph.Add(Graph.Read(count), Graph.One)));
                return next(total, reader.Expressions.AsNode(item, at));
            },
            at
        );
        Node length = query.Yields == Yield.One ? Graph.ToReal(query.Length()) : Graph.Read(count);
        Blocks.Branch(Graph.Compare(Op.Less, length, Graph.One), () => Blocks.Throw());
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
        return reader.Context.KindOf(numbers.Element) == Kind.Int
            ? Graph.Code(Kind.Int, "", "(int){0}", extreme)
            : extreme;
    }

    private Scalar All(Query source, KnownCall call)
    {
        Value predicate = call.Value(1);
        Node Fails(Value item) =>
            Graph.Select(((Scalar)Queries.Apply(predicate, call.Operation, item)).Node, Graph.Zero, Graph.One);
        return new(
            Graph.Compare(
                Op.Less,
                Fold(source, "failures", Graph.Zero, (count, item) => Graph.Add(count, Fails(item)), call.Operation),
                Graph.One
            )
        );
    }

    private Value Pick(Query dense, Func<Node, Node> choose)
    {
        Node length = dense.Length();
        Node index = choose(length);
        Blocks.Branch(Graph.Not(Graph.InRange(index, length)), () => Blocks.Throw());
        return ItemAt(dense, index);
    }

    private Value Aggregate(Query source, KnownCall call)
    {
        bool hasSeed = call.Operands.Length > 2;
        IOperation at = call.Operation;
        Slot total = Storage.Declare("total", call.Method.TypeArguments[hasSeed ? 1 : 0]);
        if (!hasSeed)
        {
            Query dense = Dense(source, at);
            Storage.Write(total, Pick(dense, _ => Graph.Int(0)), at);
            source = dense with
            {
                Length = () => Graph.Offset(dense.Length(), -1),
                Visit = (k, yield) => dense.Visit(Graph.Offset(k, 1), yield),
            };
        }
        else
        {
            Storage.Write(total, call.Value(1), at);
        }

        Value next = call.Value(hasSeed ? 2 : 1);
        ForEach(source, item => Storage.Write(total, Queries.Apply(next, at, Storage.Load(total), item), at), at);
        return call.Operands.Length == 4 ? Queries.Apply(call.Value(3), at, Storage.Load(total)) : Storage.Load(total);
    }
}
