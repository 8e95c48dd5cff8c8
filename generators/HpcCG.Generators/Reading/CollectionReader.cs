using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Something that foreach can walk.</summary>
internal sealed record Sequence(Node Length, Func<Node, Place> At, ITypeSymbol Element);

/// <summary>Indexes and slices arrays, spans and lists.</summary>
internal sealed class CollectionReader(MethodReader reader)
{
    private BlockBuilder Blocks => reader.Blocks;
    private ExpressionReader Expressions => reader.Expressions;
    private Graph Graph => reader.Context.Graph;
    private ReadingContext Context => reader.Context;
    private ScratchArrays Scratch => reader.Scratch;

    public View ViewOf(Node collection, ITypeSymbol type)
    {
        ITypeSymbol element = Types.ElementOf(type)!;
        Node span = Graph.Span(collection, element.FullName());
        View view = new(span, Graph.Int(0), Graph.Length(span), element);
        return type is IArrayTypeSymbol { Rank: 2 }
            ? view with
            {
                Rows = Graph.Member(Kind.Int, "", "{0}.GetLength(0)", collection),
                Columns = Graph.Member(Kind.Int, "", "{0}.GetLength(1)", collection),
            }
            : view;
    }

    public View ReadView(IOperation operation) =>
        operation is IConversionOperation { IsImplicit: true, OperatorMethod: null } conversion
        && Types.ElementOf(conversion.Operand.Type) is not null
            ? ReadView(conversion.Operand)
            : AsView(Expressions.Read(operation), operation);

    public Sequence ReadSequence(IOperation collection)
    {
        ITypeSymbol type = Context.Resolve(collection.Type);
        if (
            collection is IInvocationOperation { TargetMethod.Name: "Range", Arguments: [var start, var count] } range
            && range.TargetMethod.ContainingType.Is("System.Linq.Enumerable")
        )
        {
            Node first = Blocks.Snapshot(Expressions.ReadNode(start.Value));
            Node length = Blocks.Snapshot(Expressions.ReadNode(count.Value));
            Blocks.Branch(Graph.Compare(Op.Less, length, Graph.Int(0)), () => Blocks.Throw());
            return new(length, k => new Fixed(new Scalar(Graph.Add(first, k))), start.Value.Type!);
        }

        Value value = Blocks.Snapshot(Expressions.Read(collection));
        if (
            value is Scalar list
            && (type.Is("System.Collections.Generic.IReadOnlyList`1") || type.Is("System.Collections.Generic.IList`1"))
        )
        {
            ITypeSymbol item = ((INamedTypeSymbol)type).TypeArguments[0];
            return new(
                Blocks.Snapshot(Graph.Call(Kind.Int, "", "{0}.Count", list.Node)),
                k => new Fixed(new Scalar(Graph.Call(Types.KindOf(item), item.FullName(), "{0}[{1}]", list.Node, k))),
                item
            );
        }

        View view = AsView(value, collection);
        return new(view.Length, k => ElementAt(view, k), view.Element);
    }

    public Element ElementAt(View view, Node index) => new(view, index, Graph.InRange(index, view.Length));

    public Place LocateElement(IOperation collection, IOperation[] indices)
    {
        if (indices is [IRangeOperation range])
        {
            View slice = SliceOf(collection, range);

            // A range of an array is a copy, which matters only if the original can change.
            return new Fixed(
                collection.Type is IArrayTypeSymbol && !slice.IsData ? Scratch.CopyOf(slice, range) : slice
            );
        }

        View? view = null;
        Value[] parts = Blocks.InOrder([
            () => view = ReadView(collection),
            .. indices.Select<IOperation, Func<Value>>(index => () => new Scalar(ReadIndex(index, view!))),
        ]);
        view = (View)parts[0];
        Node last = ((Scalar)parts[parts.Length - 1]).Node;
        return view.Columns is null ? ElementAt(view, last) : ElementAt(view, ((Scalar)parts[1]).Node, last);
    }

    public View Slice(View view, Node from, Node length)
    {
        Node fits = Graph.And(
            Graph.InRange(from, Graph.Offset(view.Length, 1)),
            Graph.InRange(length, Graph.Offset(Graph.Subtract(view.Length, from), 1))
        );
        Blocks.Branch(Graph.Not(fits), () => Blocks.Throw());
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
        element.View.IsData ? RawLoad(element) : Scratch.FromScratch(RawLoad(element), element.View.Element);

    public Place? LocateCollectionProperty(IPropertyReferenceOperation reference)
    {
        if (reference.Instance is not { } instance || Types.ElementOf(Context.Resolve(instance.Type)) is null)
        {
            return null;
        }

        return reference.Property.Name switch
        {
            "this[]" => LocateElement(instance, [reference.Arguments[0].Value]),
            "Length" or "Count" => new Fixed(new Scalar(ReadView(instance).Length)),
            "LongLength" => new Fixed(
                new Scalar(Context.Code(reference.Type, LongIntegers.Widening, ReadView(instance).Length))
            ),
            "IsEmpty" => new Fixed(new Scalar(Graph.Compare(Op.Equal, ReadView(instance).Length, Graph.Int(0)))),
            "Span" => new Fixed(ReadView(instance)),
            _ => null,
        };
    }

    private View AsView(Value value, IOperation at) =>
        value switch
        {
            View view => view,
            Scalar scalar when Types.ElementOf(Context.Resolve(at.Type)) is not null => ViewOf(
                scalar.Node,
                Context.Resolve(at.Type)
            ),
            _ => throw Refusals.Unsupported(
                at,
                "use an array of one or two dimensions, a jagged array, a span or a List"
            ),
        };

    /// <summary>The indices of a rectangular array need not start at zero. Each is tested alone, since the flat index may wrap.</summary>
    private Element ElementAt(View view, Node row, Node column)
    {
        if (view.IsData)
        {
            row = Graph.Subtract(row, Graph.Member(Kind.Int, "", "{0}.GetLowerBound(0)", view.Array[0]));
            column = Graph.Subtract(column, Graph.Member(Kind.Int, "", "{0}.GetLowerBound(1)", view.Array[0]));
        }

        Node flat = Graph.Add(Graph.Multiply(row, view.Columns!), column);
        return new Element(view, flat, Graph.And(Graph.InRange(row, view.Rows!), Graph.InRange(column, view.Columns!)));
    }

    private Node ReadIndex(IOperation index, View view) =>
        index switch
        {
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd => Graph.Subtract(
                view.Length,
                Expressions.ReadNode(fromEnd.Operand)
            ),
            IConversionOperation conversion when index.Type.Is("System.Index") => ReadIndex(conversion.Operand, view),
            _ when Context.KindOf(index) == Kind.Int => Expressions.ReadNode(index),
            _ when index.Type.Is("System.Index") || index.Type.Is("System.Range") => throw Refusals.Unsupported(
                index,
                "write the index or range directly inside the brackets"
            ),
            _ => Graph.Code(Kind.Int, "", "int.CreateSaturating({0})", Expressions.ReadNode(index)),
        };

    public View SliceOf(IOperation collection, IRangeOperation range)
    {
        var view = (View)Blocks.Snapshot(ReadView(collection));
        Node from = range.LeftOperand is null ? Graph.Int(0) : Blocks.Snapshot(ReadIndex(range.LeftOperand, view));
        Node to = range.RightOperand is null ? view.Length : ReadIndex(range.RightOperand, view);
        return Slice(view, from, Graph.Subtract(to, from));
    }

    public View SliceFrom(View view, Node start) => Slice(view, start, Graph.Subtract(view.Length, start));

    public static Node LengthOfDimension(View view, IOperation dimension) =>
        (dimension.ConstantValue.Value, view.Columns) switch
        {
            (0, null) => view.Length,
            (0, _) => view.Rows!,
            (1, { } columns) => columns,
            _ => throw Refusals.Unsupported(dimension, "name the dimension by the constant 0 or 1"),
        };
}
