using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Arrays of anything, and lists, that the method creates. Each number of an element has a scratch array of its own.</summary>
internal sealed class RecordArrays(
    ReadingContext context,
    BlockBuilder blocks,
    ExpressionReader expressions,
    QueryReader queries,
    QueryResults queryResults,
    Lazy<ScratchArrays> scratch,
    Storage storage
)
{
    private const int DeepestElement = 6;

    private int lists;

    private ScratchArrays Scratch => scratch.Value;
    private Graph Graph => context.Graph;

    public Value Allocate(Node length, ITypeSymbol element, IOperation at)
    {
        Value columns = Columns(length, context.Resolve(element), at);
        return columns is View ? columns : new RecordArray(columns, length, context.Resolve(element));
    }

    public Place ElementAt(RecordArray array, Node index) =>
        Locate(array.Columns, array.Element, index, Graph.InRange(index, array.Length));

    public Value Load(RecordElement element)
    {
        Value[] fields = [.. element.Fields.Select(storage.Load)];
        Queue<Node> numbers = new(fields.SelectMany(field => field.Parts));
        return element.Type is IArrayTypeSymbol row
            ? Row(row, numbers.Dequeue)
            : new Aggregate(fields) { Class = element.Type.IsReferenceType ? element.Type : null };
    }

    public void Write(RecordElement element, Value value, IOperation at)
    {
        Value[] fields = (blocks.Snapshot(value), element.Type) switch
        {
            (View { Array.Text: Arrays.Scratch } or RecordArray, IArrayTypeSymbol type) and var (row, _) =>
            [
                .. NumbersOf(row, type).Select(number => new Scalar(number)),
            ],
            (Aggregate parts, _)
                when parts.Fields.Length == element.Fields.Length && SameClass(parts.Class, element.Type) =>
                parts.Fields,
            (Scalar data, not IArrayTypeSymbol) when storage.CanCopyFields(element.Type) => storage
                .TakeApart(data.Node, element.Type, at)
                .Fields,
            _ => throw Refusals.Unsupported(
                at,
                "an array or list made inside the method can hold numbers, structs, objects of one class that never change, and rows that were also made there"
            ),
        };
        for (int k = 0; k < fields.Length; k++)
        {
            storage.Write(element.Fields[k], fields[k], at);
        }
    }

    /// <summary>A value of a type, in the shape that it has when the method makes it.</summary>
    public Value Empty(ITypeSymbol type) =>
        type is IArrayTypeSymbol array ? Row(array, () => Graph.Int(0)) : storage.DefaultOf(type);

    public int NewListNumber() => lists++;

    public ScratchList NewList(ITypeSymbol element, IOperation at)
    {
        int number = NewListNumber();
        Node capacity = Reserve.Capacity(Graph, number);
        return new ScratchList(
            Allocate(capacity, element, at),
            blocks.NewVariable("count", Graph.Int(0)),
            number,
            context.Resolve(element)
        );
    }

    /// <summary>The items that the list has now.</summary>
    public Value Contents(ScratchList list) => WithLength(list.Items, Graph.Read(list.Count));

    public void Add(ScratchList list, Value item, IOperation at)
    {
        Node count = Graph.Read(list.Count);
        blocks.Emit(new Reserve(list.Number, count));
        storage.Write(
            Locate((list.Items as RecordArray)?.Columns ?? list.Items, list.Element, count, Graph.True),
            item,
            at
        );
        blocks.Emit(new Assign(list.Count, Graph.Offset(count, 1)));
    }

    /// <summary>A method of a list that was made inside the method.</summary>
    public Value ReadListCall(ScratchList list, IInvocationOperation call)
    {
        IOperation? argument = call.Arguments is [var only] ? only.Value : null;
        switch (call.TargetMethod.Name)
        {
            case "Add":
                Add(list, blocks.Snapshot(expressions.Read(argument!)), call);
                return new Nothing();
            case "AddRange":
                queryResults.ForEach(queries.Read(argument!), item => Add(list, item, call), call);
                return new Nothing();
            case "Clear":
                blocks.Emit(new Assign(list.Count, Graph.Int(0)));
                return new Nothing();
            case "ToArray":
                return queryResults.ToArray(queries.AsQuery(list, call), call);
            default:
                throw Refusals.Unsupported(
                    call,
                    "a list made inside the method has Add, AddRange, Clear, Count, ToArray, its indexer and LINQ"
                );
        }
    }

    private static bool SameClass(ITypeSymbol? made, ITypeSymbol element) =>
        made is null || SymbolEqualityComparer.Default.Equals(made, element);

    private static Value WithLength(Value items, Node length) =>
        items is View view ? view with { Length = length } : (RecordArray)items with { Length = length };

    private Value Columns(Node length, ITypeSymbol type, IOperation at)
    {
        if (context.KindOf(type) != Kind.Other)
        {
            return Scratch.AllocateNumbers(length, type, at);
        }

        return CanHold(type, depth: 0)
            ? new Aggregate([.. FieldTypes(type).Select(field => Columns(length, field, at))])
            : throw Refusals.Unsupported(
                at,
                $"an array or list made inside the method cannot hold '{type.Name}'; keep numbers, or indices into your data"
            );
    }

    private bool CanHold(ITypeSymbol type, int depth) =>
        context.KindOf(type) != Kind.Other
        || (
            depth < DeepestElement
            && (
                type is IArrayTypeSymbol row
                    ? CanHold(context.Resolve(row.ElementType), depth + 1)
                        && (row.Rank == 1 || context.KindOf(row.ElementType) != Kind.Other)
                    : (context.IsAggregate(type) || Types.IsReadableClass(type))
                        && FieldTypes(type).All(field => CanHold(field, depth + 1))
            )
        );

    private ITypeSymbol[] FieldTypes(ITypeSymbol type) =>
        type is IArrayTypeSymbol row
            ? [.. NumbersOf(Empty(row), row).Select(_ => context.Compilation.GetSpecialType(SpecialType.System_Int32))]
            : [.. Types.StorageOf(type).Select(field => context.Resolve(Types.TypeOf(field)))];

    /// <summary>What an element keeps of an array that it refers to: the length of each dimension, and the offset of each column.</summary>
    private static IEnumerable<Node> NumbersOf(Value row, IArrayTypeSymbol type)
    {
        static IEnumerable<Node> Offsets(Value columns) =>
            columns is View view ? [view.Offset] : ((Aggregate)columns).Fields.SelectMany(Offsets);
        return row is RecordArray records
            ? [records.Length, .. Offsets(records.Columns)]
            : [.. ((View)row).Extents.Take(type.Rank), .. Offsets(row)];
    }

    /// <summary>The array that those numbers stand for.</summary>
    private Value Row(IArrayTypeSymbol type, Func<Node> nextNumber)
    {
        Node[] extents = [.. Enumerable.Range(0, type.Rank).Select(_ => nextNumber())];
        Node length = extents.Aggregate(Graph.Multiply);
        Value ColumnsOf(ITypeSymbol part) =>
            context.KindOf(part) == Kind.Other
                ? new Aggregate([.. FieldTypes(part).Select(ColumnsOf)])
                : new View(Graph.Array(Arrays.Scratch), nextNumber(), length, part);
        ITypeSymbol element = context.Resolve(type.ElementType);
        Value columns = ColumnsOf(element);
        return columns is View view ? view.Shaped(extents, context.ByRows) : new RecordArray(columns, length, element);
    }

    private Place Locate(Value columns, ITypeSymbol type, Node index, Node isInside) =>
        columns is View view
            ? new Element(view, index, isInside)
            : new RecordElement(
                [
                    .. ((Aggregate)columns).Fields.Zip(
                        FieldTypes(type),
                        (column, field) => Locate(column, field, index, isInside)
                    ),
                ],
                type
            );
}
