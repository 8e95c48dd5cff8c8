using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Something that foreach can walk.</summary>
internal sealed record Sequence(Node Length, Func<Node, Place> At, ITypeSymbol Element);

/// <summary>Indexes and slices arrays, spans and lists.</summary>
internal sealed class CollectionReader(
    ReadingContext context,
    BlockBuilder blocks,
    ExpressionReader expressions,
    Lazy<QueryResults> queryResults,
    Lazy<RecordArrays> records,
    Lazy<ScratchArrays> scratch
)
{
    private QueryResults QueryResults => queryResults.Value;
    private RecordArrays Records => records.Value;
    private Graph Graph => context.Graph;
    private ScratchArrays Scratch => scratch.Value;

    public View ViewOf(Node collection, ITypeSymbol type)
    {
        ITypeSymbol element = Types.ItemOf(type)!;
        if (type.IsMathNet("Matrix`1"))
        {
            const string storage = "{0}?.AsColumnMajorArray() ?? {0}?.ToColumnMajorArray()";
            ITypeSymbol array = context.Compilation.CreateArrayTypeSymbol(element);
            Node Extent(string name) => Graph.Member(Kind.Int, "", $"{{0}}.{name}Count", collection);
            return ByColumns(
                ViewOf(Graph.Static(Kind.Other, array.FullName(), storage, collection), array),
                Extent("Row"),
                Extent("Column")
            );
        }

        if (type.IsMathNet("Vector`1"))
        {
            collection = Graph.Static(Kind.Other, "double[]", "{0}?.AsArray() ?? {0}?.ToArray()", collection);
        }
        else if (Types.ElementOf(type) is null)
        {
            // A collection of the user's own runs code that is not read.
            context.NeedsCheck |=
                type is { TypeKind: not TypeKind.Interface, DeclaringSyntaxReferences.IsEmpty: false };
            string items = $"Hpc::Items<{element.FullName()}>";
            collection = Graph.Static(Kind.Other, items, $"new {items}({{0}})", collection);
        }

        Node span = Graph.Span(collection, element.FullName());
        View view = new(span, Graph.Int(0), Graph.Length(span), element);
        int rank = (type as IArrayTypeSymbol)?.Rank ?? 1;
        return rank == 1
            ? view
            : view.Shaped(
                [
                    .. Enumerable
                        .Range(0, rank)
                        .Select(k => Graph.Member(Kind.Int, "", $"{{0}}.GetLength({k})", collection)),
                ],
                context.ByRows
            );
    }

    /// <summary>A view of an array as a matrix that lies column by column.</summary>
    public View ByColumns(View storage, Node rows, Node columns)
    {
        if (!context.Assumptions.HasMatricesByColumns)
        {
            context.Assumptions.HasMatricesByColumns = true;
            throw new RereadException();
        }

        return storage.Shaped([rows, columns], isByColumns: Graph.True);
    }

    public View ReadView(IOperation operation) =>
        AsView(expressions.Read(WithoutConversion(operation)), WithoutConversion(operation));

    public Sequence AsSequence(Value value, IOperation at) =>
        value switch
        {
            RecordArray records => new(records.Length, k => Records.ElementAt(records, k), records.Element),
            ScratchList list => AsSequence(Records.Contents(list), at),
            _ => AsSequence(AsView(value, at)),
        };

    private Sequence AsSequence(View view) => new(view.Length, k => ElementAt(view, k), view.Element);

    public Element ElementAt(View view, Node index) => new(view, index, Graph.InRange(index, view.Length));

    public Place LocateElement(IOperation collection, IOperation[] indices)
    {
        if (indices is [IRangeOperation range])
        {
            View slice = SliceOf(collection, range);

            // A range of an array is a copy, which matters only if the original can change.
            return new Fixed(
                collection.Type is IArrayTypeSymbol && slice.Array.IsArray(Arrays.Scratch)
                    ? Scratch.CopyOf(slice, range)
                    : slice
            );
        }

        return LocateElement(
            () => expressions.Read(WithoutConversion(collection)),
            WithoutConversion(collection),
            indices
        );
    }

    private static IOperation WithoutConversion(IOperation operation) =>
        operation is IConversionOperation { IsImplicit: true, OperatorMethod: null } conversion
        && Types.ElementOf(conversion.Operand.Type) is not null
            ? WithoutConversion(conversion.Operand)
            : operation;

    private Place LocateElement(Func<Value> read, IOperation collection, IOperation[] indices)
    {
        Value? items = null;
        Value[] parts = blocks.InOrder([
            () =>
                items = read() is var value && value is RecordArray or ScratchList ? value : AsView(value, collection),
            .. indices.Select<IOperation, Func<Value>>(index =>
                () => new Scalar(ReadIndex(index, AsSequence(items!, collection).Length))
            ),
        ]);
        Node[] at = [.. parts.Skip(1).Select(part => ((Scalar)part).Node)];
        return parts[0] is View { Columns: not null } matrix
            ? ElementAt(matrix, at)
            : AsSequence(parts[0], collection).At(at[0]);
    }

    public View Slice(View view, Node from, Node length)
    {
        Node fits = Graph.And(
            Graph.InRange(from, Graph.Offset(view.Length, 1)),
            Graph.InRange(length, Graph.Offset(Graph.Subtract(view.Length, from), 1))
        );
        blocks.Branch(Graph.Not(fits), () => blocks.Throw());
        return view with { Offset = Graph.Add(view.Offset, from), Length = length };
    }

    public Node RawLoad(Element element)
    {
        View view = element.View;
        Kind kind = view.IsData ? Types.KindOf(view.Element) : Kind.Real;
        return Graph.Load(
            view.Array,
            Graph.Add(view.Offset, element.Index),
            element.IsInside,
            Graph.True,
            kind,
            kind == Kind.Other ? view.Element.FullName() : ""
        );
    }

    public Node LoadElement(Element element) =>
        element.View.IsData
            ? context.Widen(RawLoad(element), element.View.Element)
            : Scratch.FromScratch(RawLoad(element), element.View.Element);

    /// <summary>Whether the value is read through its elements, and not through its own members.</summary>
    public bool IsCollection(Value value, ITypeSymbol? type) =>
        value is View or RecordArray or ScratchList || Types.ElementOf(context.Resolve(type)) is not null;

    public Place? LocateProperty(Value items, IPropertyReferenceOperation reference)
    {
        IOperation instance = reference.Instance!;
        Node Length() => AsSequence(items, instance).Length;

        return reference.Property.Name switch
        {
            "this[]" => LocateElement(
                () => items,
                instance,
                [.. reference.Arguments.Select(argument => argument.Value)]
            ),
            "Length" or "Count" => new Fixed(new Scalar(Length())),
            "LongLength" => new Fixed(new Scalar(context.Code(reference.Type, LongIntegers.Widening, Length()))),
            "IsEmpty" => new Fixed(new Scalar(Graph.Compare(Op.Equal, Length(), Graph.Int(0)))),
            "Span" => new Fixed(AsView(items, instance)),
            "RowCount" => new Fixed(new Scalar(AsView(items, instance).Rows!)),
            "ColumnCount" => new Fixed(new Scalar(AsView(items, instance).Columns!)),
            _ => null,
        };
    }

    public View AsView(Value value, IOperation at) =>
        value switch
        {
            View view => view,
            ScratchList list => AsView(Records.Contents(list), at),
            Query query => AsView(QueryResults.ToArray(query, at), at),
            Scalar scalar when Types.ItemOf(context.Resolve(at.Type)) is not null => ViewOf(
                scalar.Node,
                context.Resolve(at.Type)
            ),
            _ => throw Refusals.Unsupported(at, "use an array, a span or a List"),
        };

    /// <summary>The indices of a rectangular array need not start at zero. Each is tested alone, since the flat index may wrap.</summary>
    private Element ElementAt(View view, Node[] indices)
    {
        if (view.IsRectangularData)
        {
            indices =
            [
                .. indices.Select(
                    (index, k) =>
                        Graph.Subtract(index, Graph.Member(Kind.Int, "", $"{{0}}.GetLowerBound({k})", view.Array[0]))
                ),
            ];
        }

        Node[] extents = view.Extents;
        Node flat = Enumerable
            .Range(1, indices.Length - 1)
            .Aggregate(indices[0], (before, k) => Graph.Add(Graph.Multiply(before, extents[k]), indices[k]));
        if (view.IsByColumns is { } isByColumns && indices is [var row, var column])
        {
            flat = Graph.Select(isByColumns, Graph.Add(Graph.Multiply(column, view.Rows!), row), flat);
        }

        return new Element(view, flat, Graph.All(indices.Zip(extents, Graph.InRange)));
    }

    private Node ReadIndex(IOperation index, Node length) =>
        index switch
        {
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd => Graph.Subtract(
                length,
                expressions.ReadNode(fromEnd.Operand)
            ),
            IConversionOperation conversion when index.Type.Is("System.Index") => ReadIndex(conversion.Operand, length),
            _ when context.KindOf(index) == Kind.Int => expressions.ReadNode(index),
            _ when index.Type.Is("System.Index") || index.Type.Is("System.Range") => throw Refusals.Unsupported(
                index,
                "write the index or range directly inside the brackets"
            ),
            _ => Graph.Code(Kind.Int, "", "int.CreateSaturating({0})", expressions.ReadNode(index)),
        };

    public View SliceOf(IOperation collection, IRangeOperation range)
    {
        var view = (View)blocks.Snapshot(ReadView(collection));
        Node from = range.LeftOperand is null
            ? Graph.Int(0)
            : blocks.Snapshot(ReadIndex(range.LeftOperand, view.Length));
        Node to = range.RightOperand is null ? view.Length : ReadIndex(range.RightOperand, view.Length);
        return Slice(view, from, Graph.Subtract(to, from));
    }

    public View SliceFrom(View view, Node start) => Slice(view, start, Graph.Subtract(view.Length, start));

    public static Node LengthOfDimension(View view, IOperation dimension) =>
        dimension.ConstantValue.Value is int k && k >= 0 && k < view.Extents.Length
            ? view.Extents[k]
            : throw Refusals.Unsupported(dimension, "name one of its dimensions by a constant");
}
