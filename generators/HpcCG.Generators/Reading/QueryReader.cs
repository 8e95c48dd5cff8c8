using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads the LINQ operators that give a sequence. Nothing runs until it is used, so a whole chain becomes one loop.</summary>
internal sealed class QueryReader(MethodReader reader)
{
    private BlockBuilder Blocks => reader.Blocks;
    private Graph Graph => reader.Context.Graph;
    private QueryResults Results => reader.QueryResults;

    public Query Read(IOperation source)
    {
        while (
            source is IConversionOperation { OperatorMethod: null } conversion
            && Types.ItemOf(conversion.Operand.Type) is not null
        )
        {
            source = conversion.Operand;
        }

        return AsQuery(Blocks.Snapshot(reader.Expressions.Read(source)), source);
    }

    public Query AsQuery(Value value, IOperation at)
    {
        if (value is Query query)
        {
            return query;
        }

        Sequence items = reader.Collections.AsSequence(value, at);
        return new Query(
            items.Element,
            () => Blocks.Snapshot(items.Length),
            (k, yield) => yield(reader.Storage.Load(items.At(k))),
            Yield.One
        );
    }

    /// <summary>Null for an operator that gives no sequence.</summary>
    public Query? TryRead(KnownCall call)
    {
        ITypeSymbol element = Types.ItemOf(reader.Context.Resolve(call.Operation.Type))!;
        return (call.Method.Name, call.Operands.Length) switch
        {
            ("Range", 2) => Range(call, element),
            ("Repeat", 2) => Repeat(call.Value(0), call.Number(1), element),
            ("AsEnumerable", 1) => Read(call.Operands[0]),
            ("Select", 2) => Select(Read(call.Operands[0]), call.Value(1), element, call),
            ("Index", 1) => Index(Results.Dense(Read(call.Operands[0]), call.Operation), element),
            ("Where", 2) => Where(Read(call.Operands[0]), call.Value(1), call),
            ("SelectMany", 2 or 3) => SelectMany(Read(call.Operands[0]), call, element),
            ("Zip", 2 or 3) => Zip(call, element),
            ("Skip" or "Take" or "SkipLast" or "TakeLast", 2) when call.IsInteger(1) => Part(call),
            ("Reverse", 1) => Reverse(Results.Dense(Read(call.Operands[0]), call.Operation)),
            ("Concat", 2) => Concat(Read(call.Operands[0]), Read(call.Operands[1]), call.Operation),
            ("Append", 2) => Concat(
                Read(call.Operands[0]),
                Repeat(call.Value(1), Graph.Int(1), element),
                call.Operation
            ),
            _ => null,
        };
    }

    /// <summary>Calls a delegate.</summary>
    public Value Apply(Value function, IOperation at, params Value[] arguments) =>
        function is Closure closure
            ? reader.Inliner.Inline(
                closure,
                [.. arguments.Take(closure.Method.Parameters.Length).Select(value => new Fixed(value))],
                at
            )
            : throw Refusals.Unsupported(at, "pass a lambda that calls the delegate");

    public Query Select(Query source, Value function, ITypeSymbol element, KnownCall call)
    {
        source = Indexed(source, function, call);
        return source with
        {
            Element = element,
            Visit = (k, yield) => source.Visit(k, item => yield(Apply(function, call.Operation, item, new Scalar(k)))),
        };
    }

    public Query Where(Query source, Value predicate, KnownCall call)
    {
        source = Indexed(source, predicate, call);
        void Filter(Value item, Node k, Action<Value> yield) =>
            Blocks.Branch(((Scalar)Apply(predicate, call.Operation, item, new Scalar(k))).Node, () => yield(item));

        return source with
        {
            Visit = (k, yield) => source.Visit(k, item => Filter(Blocks.Snapshot(item), k, yield)),
            Yields = source.Yields == Yield.Any ? Yield.Any : Yield.AtMostOne,
        };
    }

    /// <summary>The source, with one item for each index if the function takes the index.</summary>
    private Query Indexed(Query source, Value function, KnownCall call) =>
        function is Closure { Method.Parameters.Length: 2 } ? Results.Dense(source, call.Operation) : source;

    private static Query Index(Query source, ITypeSymbol element) =>
        source with
        {
            Element = element,
            Visit = (k, yield) => source.Visit(k, item => yield(new Aggregate([new Scalar(k), item]))),
        };

    private Query Range(KnownCall call, ITypeSymbol element)
    {
        Node first = call.Number(0);
        return Repeat(new Nothing(), call.Number(1), element) with
        {
            Visit = (k, yield) => yield(new Scalar(Graph.Add(first, k))),
        };
    }

    private Query Repeat(Value item, Node count, ITypeSymbol element)
    {
        Blocks.Branch(Graph.Compare(Op.Less, count, Graph.Int(0)), () => Blocks.Throw());
        return new Query(element, () => count, (_, yield) => yield(item), Yield.One);
    }

    private Query SelectMany(Query source, KnownCall call, ITypeSymbol element)
    {
        Value inner = call.Value(1);
        Value? combine = call.Operands.Length == 3 ? call.Value(2) : null;
        source = Indexed(source, inner, call);
        void Expand(Value item, Node k, Action<Value> yield)
        {
            Value items = Blocks.Snapshot(Apply(inner, call.Operation, item, new Scalar(k)));
            items = items is Scalar data
                ? reader.Collections.ViewOf(data.Node, reader.Context.Resolve(((Closure)inner).Method.ReturnType))
                : items;
            Results.ForEach(
                AsQuery(items, call.Operation),
                part => yield(combine is null ? part : Apply(combine, call.Operation, item, part)),
                call.Operation
            );
        }

        return new Query(
            element,
            source.Length,
            (k, yield) => source.Visit(k, item => Expand(Blocks.Snapshot(item), k, yield)),
            Yield.Any
        );
    }

    private Query Zip(KnownCall call, ITypeSymbol element)
    {
        bool hasSelector = call.Method.Parameters[call.Operands.Length - 1].Type.TypeKind == TypeKind.Delegate;
        Query[] sources =
        [
            .. call
                .Operands.Take(call.Operands.Length - (hasSelector ? 1 : 0))
                .Select(source => Results.Dense(Read(source), call.Operation)),
        ];
        Value? selector = hasSelector ? call.Value(2) : null;
        return new Query(
            element,
            () => Blocks.Snapshot(sources.Select(source => source.Length()).Aggregate(Graph.Smaller)),
            (k, yield) =>
            {
                Value[] items = [.. sources.Select(source => Results.ItemAt(source, k))];
                yield(selector is null ? new Aggregate(items) : Apply(selector, call.Operation, items));
            },
            Yield.One
        );
    }

    private Query Part(KnownCall call)
    {
        Query source = Results.Dense(Read(call.Operands[0]), call.Operation);
        Node count = Graph.Larger(call.Number(1), Graph.Int(0));
        bool isTaken = call.Method.Name.StartsWith("Take", StringComparison.Ordinal);
        Node Rest() => Graph.Larger(Graph.Subtract(source.Length(), count), Graph.Int(0));
        Node First() =>
            call.Method.Name == "Skip" ? count
            : call.Method.Name == "TakeLast" ? Rest()
            : Graph.Int(0);

        return source with
        {
            Length = () => Blocks.Snapshot(isTaken ? Graph.Smaller(source.Length(), count) : Rest()),
            Visit = (k, yield) => source.Visit(Graph.Add(k, First()), yield),
        };
    }

    private Query Reverse(Query source) =>
        source with
        {
            Visit = (k, yield) => source.Visit(Graph.Subtract(Graph.Offset(source.Length(), -1), k), yield),
        };

    private Query Concat(Query first, Query second, IOperation at) =>
        new(
            first.Element,
            () => Graph.Int(1),
            (_, yield) =>
            {
                Results.ForEach(first, yield, at);
                Results.ForEach(second, yield, at);
            },
            Yield.Any
        );
}
