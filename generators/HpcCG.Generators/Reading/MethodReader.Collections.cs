using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Arrays, spans and lists: indexing and slicing them.
internal sealed partial class MethodReader
{
    /// <summary>Something that foreach can walk.</summary>
    private sealed record Sequence(Node Length, Func<Node, Place> At, ITypeSymbol Element);

    private View ViewOf(Node collection, ITypeSymbol type)
    {
        ITypeSymbol element = Types.ElementOf(type)!;
        Node span = graph.Span(collection, element.FullName());
        View view = new(span, graph.Int(0), graph.Length(span), element);
        return type is IArrayTypeSymbol { Rank: 2 }
            ? view with { Rows = graph.Member(Kind.Int, "", "{0}.GetLength(0)", collection), Columns = graph.Member(Kind.Int, "", "{0}.GetLength(1)", collection) }
            : view;
    }

    private View AsView(Value value, IOperation at) => value switch
    {
        View view => view,
        Scalar scalar when Types.ElementOf(Resolve(at.Type)) is not null => ViewOf(scalar.Node, Resolve(at.Type)),
        _ => throw Unsupported(at, "use an array of one or two dimensions, a jagged array, a span or a List"),
    };

    private View ReadView(IOperation operation) =>
        operation is IConversionOperation { IsImplicit: true, OperatorMethod: null } conversion && Types.ElementOf(conversion.Operand.Type) is not null
            ? ReadView(conversion.Operand)
            : AsView(Read(operation), operation);

    private Sequence ReadSequence(IOperation collection)
    {
        ITypeSymbol type = Resolve(collection.Type);
        if (collection is IInvocationOperation { TargetMethod.Name: "Range", Arguments: [var start, var count] } range && range.TargetMethod.ContainingType.Is("System.Linq.Enumerable"))
        {
            (Node first, Node length) = (Snapshot(ReadNode(start.Value)), Snapshot(ReadNode(count.Value)));
            Branch(graph.Compare(Op.Less, length, graph.Int(0)), () => ReadThrow());
            return new(length, k => new Fixed(new Scalar(graph.Add(first, k))), start.Value.Type!);
        }

        Value value = Snapshot(Read(collection));
        if (value is Scalar list && (type.Is("System.Collections.Generic.IReadOnlyList`1") || type.Is("System.Collections.Generic.IList`1")))
        {
            ITypeSymbol item = ((INamedTypeSymbol)type).TypeArguments[0];
            return new(Snapshot(graph.Call(Kind.Int, "", "{0}.Count", list.Node)), k => new Fixed(new Scalar(graph.Call(Types.KindOf(item), item.FullName(), "{0}[{1}]", list.Node, k))), item);
        }

        View view = AsView(value, collection);
        return new(view.Length, k => ElementAt(view, k), view.Element);
    }

    private Element ElementAt(View view, Node index) => new(view, index, graph.InRange(index, view.Length));

    private Place LocateElement(IOperation collection, IOperation[] indices)
    {
        if (indices is [IRangeOperation range])
        {
            View slice = SliceOf(collection, range);

            // A range of an array is a copy, which matters only if the original can change.
            return new Fixed(collection.Type is IArrayTypeSymbol && !slice.IsData ? CopyOf(slice, range) : slice);
        }

        View? view = null;
        Value[] parts = InOrder([() => view = ReadView(collection), .. indices.Select<IOperation, Func<Value>>(index => () => new Scalar(ReadIndex(index, view!)))]);
        view = (View)parts[0];
        Node last = ((Scalar)parts[parts.Length - 1]).Node;
        return view.Columns is null ? ElementAt(view, last) : ElementAt(view, ((Scalar)parts[1]).Node, last);
    }

    /// <summary>The indices of a rectangular array need not start at zero. Each is tested alone, since the flat index may wrap.</summary>
    private Element ElementAt(View view, Node row, Node column)
    {
        if (view.IsData)
        {
            row = graph.Subtract(row, graph.Member(Kind.Int, "", "{0}.GetLowerBound(0)", view.Array[0]));
            column = graph.Subtract(column, graph.Member(Kind.Int, "", "{0}.GetLowerBound(1)", view.Array[0]));
        }

        Node flat = graph.Add(graph.Multiply(row, view.Columns!), column);
        return new Element(view, flat, graph.And(graph.InRange(row, view.Rows!), graph.InRange(column, view.Columns!)));
    }

    private Node ReadIndex(IOperation index, View view) => index switch
    {
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd => graph.Subtract(view.Length, ReadNode(fromEnd.Operand)),
        IConversionOperation conversion when index.Type.Is("System.Index") => ReadIndex(conversion.Operand, view),
        _ when KindOf(index) == Kind.Int => ReadNode(index),
        _ when index.Type.Is("System.Index") || index.Type.Is("System.Range") => throw Unsupported(index, "write the index or range directly inside the brackets"),
        _ => graph.Code(Kind.Int, "", "int.CreateSaturating({0})", ReadNode(index)),
    };

    private View SliceOf(IOperation collection, IRangeOperation range)
    {
        var view = (View)Snapshot(ReadView(collection));
        Node from = range.LeftOperand is null ? graph.Int(0) : Snapshot(ReadIndex(range.LeftOperand, view));
        Node to = range.RightOperand is null ? view.Length : ReadIndex(range.RightOperand, view);
        return Slice(view, from, graph.Subtract(to, from));
    }

    private View Slice(View view, Node from, Node length)
    {
        Node fits = graph.And(graph.InRange(from, graph.Offset(view.Length, 1)), graph.InRange(length, graph.Offset(graph.Subtract(view.Length, from), 1)));
        Branch(graph.Not(fits), () => ReadThrow());
        return view with { Offset = graph.Add(view.Offset, from), Length = length };
    }

    private Node RawLoad(Element element)
    {
        View view = element.View;
        Kind kind = view.IsData ? Types.KindOf(view.Element) : Kind.Real;
        return graph.Load(view.Array, graph.Add(view.Offset, element.Index), element.IsInside, graph.True, kind, kind == Kind.Other ? view.Element.FullName() : "");
    }

    private Node LoadElement(Element element) => element.View.IsData ? RawLoad(element) : FromScratch(RawLoad(element), element.View.Element);

    private Place? LocateCollectionProperty(IPropertyReferenceOperation reference)
    {
        if (reference.Instance is not { } instance || Types.ElementOf(Resolve(instance.Type)) is null)
        {
            return null;
        }

        return reference.Property.Name switch
        {
            "this[]" => LocateElement(instance, [reference.Arguments[0].Value]),
            "Length" or "Count" => new Fixed(new Scalar(ReadView(instance).Length)),
            "IsEmpty" => new Fixed(new Scalar(graph.Compare(Op.Equal, ReadView(instance).Length, graph.Int(0)))),
            "Span" => new Fixed(ReadView(instance)),
            _ => null,
        };
    }

    /// <summary>The methods of arrays and spans that have a meaning here, or null.</summary>
    private Value? TryReadCollectionCall(IInvocationOperation call)
    {
        IOperation[] operands = [.. new[] { call.Instance }.OfType<IOperation>(), .. call.Arguments.OrderBy(a => a.Parameter!.Ordinal).Select(a => a.Value)];
        INamedTypeSymbol holder = call.TargetMethod.ContainingType;
        if (operands.Length == 0 || !(holder.IsSpan() || holder.IsMemory() || holder.Is("System.Array") || holder.Is("System.MemoryExtensions")))
        {
            return null;
        }

        View First() => (View)Snapshot(ReadView(operands[0]));
        Node Number(int k) => Snapshot(ReadNode(operands[k]));
        View From(View view, Node start) => Slice(view, start, graph.Subtract(view.Length, start));
        return (call.TargetMethod.Name, operands.Length) switch
        {
            ("AsSpan" or "AsMemory", 1) => First(),
            ("AsSpan" or "AsMemory", 2) when operands[1] is IRangeOperation range => SliceOf(operands[0], range),
            ("Slice" or "AsSpan" or "AsMemory", 2) when KindOf(operands[1]) == Kind.Int => From(First(), Number(1)),
            ("Slice" or "AsSpan" or "AsMemory", 3) => Slice(First(), Number(1), Number(2)),
            ("GetLength", 2) when Types.ElementOf(operands[0].Type) is not null => new Scalar(LengthOfDimension(First(), operands[1])),
            ("ToArray" or "Clone", 1) => CopyOf(First(), call),
            ("Clear", 1) => Fill(First(), null, call),
            ("Fill", 2) => Fill(First(), Snapshot(Read(operands[1])), call),
            ("CopyTo", 2) when KindOf(operands[1]) != Kind.Int => Copy(First(), (View)Snapshot(ReadView(operands[1])), call),
            ("CopyTo", 3) => Copy(First(), From((View)Snapshot(ReadView(operands[1])), Number(2)), call),
            ("Copy", 3) when KindOf(operands[2]) == Kind.Int => Copy(Slice(First(), graph.Int(0), Number(2)), (View)Snapshot(ReadView(operands[1])), call),
            _ => null,
        };
    }

    private Node LengthOfDimension(View view, IOperation dimension) => (dimension.ConstantValue.Value, view.Columns) switch
    {
        (0, null) => view.Length,
        (0, _) => view.Rows!,
        (1, { } columns) => columns,
        _ => throw Unsupported(dimension, "name the dimension by the constant 0 or 1"),
    };
}
