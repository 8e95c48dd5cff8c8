using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Arrays that the method creates. All are kept as doubles, which hold every int exactly.
internal sealed partial class MethodReader
{
    private View? TryReadNewCollection(IOperation operation)
    {
        switch (operation)
        {
            case IArrayCreationOperation { Initializer: { } initializer, DimensionSizes.Length: 1 }:
                return Collect([.. initializer.ElementValues], operation);
            case IArrayCreationOperation { Initializer: null, DimensionSizes: [var length] }:
                return Allocate(ReadLength(length), operation);
            case IArrayCreationOperation { Initializer: null, DimensionSizes: [var rows, var columns] }:
                (Node height, Node width) = (ReadLength(rows), ReadLength(columns));
                return Allocate(graph.Multiply(height, width), operation) with { Columns = width, Rows = height };
            case ICollectionExpressionOperation { Elements: [ISpreadOperation spread] }:
                return CopyOf((View)Snapshot(ReadView(spread.Operand)), operation);
            case ICollectionExpressionOperation collection:
                return Collect([.. collection.Elements], operation);
            case { Syntax: StackAllocArrayCreationExpressionSyntax { Initializer: null }, Kind: OperationKind.None }:
                return Allocate(ReadLength(operation.ChildOperations.First()), operation);
            case { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax, Kind: OperationKind.None }:
                return Collect([.. operation.ChildOperations.Skip(1)], operation);
            default:
                return null;
        }
    }

    private Node ReadLength(IOperation length)
    {
        Node value = Snapshot(ConvertNode(ReadNode(length), Resolve(length.Type), compilation.GetSpecialType(SpecialType.System_Int32), length));
        Branch(graph.Compare(Op.Less, value, graph.Int(0)), () => ReadThrow());
        return value;
    }

    private View Collect(IOperation[] items, IOperation at)
    {
        if (at.Type.Is("System.ReadOnlySpan`1") && Types.ElementOf(Resolve(at.Type)) is { } element && items.All(item => item.ConstantValue.HasValue))
        {
            // A table of constants is data, which any index may reach without leaving the vectorised path.
            string table = $"HpcCG_table{accessors.Count}";
            accessors[table] = $"private static readonly {element.FullName()}[] {table} = [{string.Join(", ", items.Select(item => Types.Literal(item.ConstantValue.Value, element)))}];";
            ITypeSymbol array = compilation.CreateArrayTypeSymbol(element);
            return ViewOf(graph.Static(Kind.Other, array.FullName(), table), array) with { Length = graph.Int(items.Length) };
        }

        Value[] values = InOrder(items);
        View view = Allocate(graph.Int(items.Length), at);
        for (int k = 0; k < values.Length; k++)
        {
            Write(ElementAt(view, graph.Int(k)), values[k], at);
        }

        return view;
    }

    private View Allocate(Node length, IOperation at, ITypeSymbol? element = null)
    {
        ITypeSymbol type = Resolve(at.Type);
        element ??= type is IArrayTypeSymbol || type.IsSpan() ? Types.ElementOf(type) : null;
        if (element is null || Types.KindOf(element) == Kind.Other)
        {
            throw Unsupported(at, "an array made inside the method must be a plain or rectangular one, of double, int or bool");
        }

        Variable offset = graph.NewVariable("", Kind.Int);
        block.Add(new Allocate(offset, length, Site.Of(at.Syntax)));
        return new View(graph.Array(Arrays.Scratch), graph.Read(offset), length, element);
    }

    private View CopyOf(View source, IOperation at)
    {
        if (source is { IsData: true, Columns: not null })
        {
            // A clone keeps the first indices of its original, and scratch starts at zero.
            Node firstIndices = graph.Member(Kind.Int, "", "{0}.GetLowerBound(0) | {0}.GetLowerBound(1)", source.Array[0]);
            block.Add(new Perform(graph.Call(Kind.Effect, "", "Hpc::Data.RequireZeroBased({0})", firstIndices), Site.Of(at.Syntax)));
        }

        View copy = Allocate(source.Length, at, source.Element) with { Columns = source.Columns, Rows = source.Rows };
        ForEachIndex(source.Length, k => Write(ElementAt(copy, k), Load(ElementAt(source, k)), at), at);
        return copy;
    }

    private Nothing Copy(View source, View target, IOperation at)
    {
        Branch(graph.Compare(Op.Less, target.Length, source.Length), () => ReadThrow());

        // Two views of scratch may overlap.
        View safe = source.Array == target.Array ? CopyOf(source, at) : source;
        ForEachIndex(safe.Length, k => Write(ElementAt(target, k), Convert(Load(ElementAt(safe, k)), safe.Element, target.Element, at), at), at);
        return new Nothing();
    }

    private Nothing Fill(View target, Value? value, IOperation at)
    {
        ForEachIndex(target.Length, k => Write(ElementAt(target, k), value ?? DefaultOf(target.Element), at), at);
        return new Nothing();
    }

    private void ForEachIndex(Node length, Action<Node> body, IOperation at)
    {
        Variable counter = NewVariable("k", graph.Int(0));
        Node k = graph.Read(counter);
        List<Statement> statements = [.. Capture(() => body(k)), new Assign(counter, graph.Offset(k, 1))];
        block.Add(new While([], graph.Compare(Op.Less, k, length), statements, Site.Of(at.Syntax)));
    }

    private Node ToScratch(Node value) => value.Kind == Kind.Bool ? graph.Select(value, graph.One, graph.Zero) : graph.ToReal(value);

    private Node FromScratch(Node stored, ITypeSymbol element) => Types.KindOf(element) switch
    {
        Kind.Real => stored,
        Kind.Int => graph.Code(Kind.Int, "", "(int){0}", stored),
        _ => graph.Compare(Op.Equal, stored, graph.One),
    };
}
