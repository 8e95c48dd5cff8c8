using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Arrays that the method creates. All are kept as doubles, which hold every int exactly.</summary>
internal sealed class ScratchArrays(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    Lazy<Conversions> conversions,
    ExpressionReader expressions,
    MemberAccess members,
    QueryReader queries,
    QueryResults queryResults,
    RecordArrays records,
    Storage storage
)
{
    private readonly List<(Variable Offset, IOperation At)> standIns = [];

    private Conversions Conversions => conversions.Value;
    private Graph Graph => context.Graph;

    public Value? TryReadNewCollection(IOperation operation)
    {
        switch (operation)
        {
            case IArrayCreationOperation { Initializer: { } initializer } creation:
                return Shape(
                    Collect([.. Items(initializer)], operation),
                    [
                        .. creation.DimensionSizes.Select(size =>
                            Graph.Int(
                                Convert.ToInt32(
                                    size.ConstantValue.Value,
                                    System.Globalization.CultureInfo.InvariantCulture
                                )
                            )
                        ),
                    ],
                    operation
                );
            case IArrayCreationOperation creation:
                Node[] extents = [.. creation.DimensionSizes.Select(ReadLength)];
                return Shape(Allocate(extents.Aggregate(Graph.Multiply), operation), extents, operation);
            case ICollectionExpressionOperation { Elements: [ISpreadOperation spread] } when !IsList(operation):
                return queryResults.ToArray(queries.Read(spread.Operand), operation);
            case ICollectionExpressionOperation collection
                when IsList(operation) || collection.Elements.Any(item => item is ISpreadOperation):
                return CollectInList(collection);
            case ICollectionExpressionOperation collection:
                return Collect([.. collection.Elements], operation);
            case { Syntax: StackAllocArrayCreationExpressionSyntax { Initializer: null }, Kind: OperationKind.None }:
                return Allocate(ReadLength(operation.ChildOperations.First()), operation);
            case
            {
                Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax,
                Kind: OperationKind.None
            }:
                return Collect([.. operation.ChildOperations.Skip(1)], operation);
            default:
                return null;
        }
    }

    public View CopyOf(View source, IOperation at)
    {
        if (source.IsRectangularData)
        {
            // A clone keeps the first indices of its original, and scratch starts at zero.
            Node firstIndices = Graph.Member(
                Kind.Int,
                "",
                string.Join(" | ", source.Extents.Select((_, k) => $"{{0}}.GetLowerBound({k})")),
                source.Array[0]
            );
            blocks.Emit(
                new Perform(
                    Graph.Call(Kind.Effect, "", "Hpc::Data.RequireZeroBased({0})", firstIndices),
                    Site.Of(at.Syntax)
                )
            );
        }

        if (context.KindOf(source.Element) == Kind.Other)
        {
            throw Refusals.Unsupported(at, "read the data in place");
        }

        View copy = AllocateNumbers(source.Length, source.Element, at).Shaped(source.Extents, source.IsByColumns);
        blocks.ForEachIndex(
            source.Length,
            k => storage.Write(collections.ElementAt(copy, k), storage.Load(collections.ElementAt(source, k)), at),
            at
        );
        return copy;
    }

    /// <summary>A copy of x or of data, which nothing can tell from the original as long as nothing writes to it.</summary>
    public View StandIn(View original, IOperation at)
    {
        View copy = CopyOf(original, at);
        standIns.Add((copy.Offset.Variable!, at));
        return copy;
    }

    /// <summary>The refusals of a method that may write to such a copy.</summary>
    public IEnumerable<Finding> Check(Procedure procedure) =>
        from copy in standIns
        where new ScratchUse(procedure).MayChange(copy.Offset)
        select Refusals
            .Unsupported(
                copy.At,
                "a variable that refers to x, data and new arrays in turn may only be read through; use a variable for each"
            )
            .Finding;

    public Node FromScratch(Node stored, ITypeSymbol element) =>
        context.KindOf(element) switch
        {
            Kind.Real => stored,
            Kind.Int => Graph.Code(Kind.Int, "", "(int){0}", stored),
            _ => Graph.Compare(Op.Equal, stored, Graph.One),
        };

    private Node ReadLength(IOperation length)
    {
        Node value = blocks.Snapshot(
            Conversions.ConvertNode(
                expressions.ReadNode(length),
                context.Resolve(length.Type),
                context.Compilation.GetSpecialType(SpecialType.System_Int32),
                length
            )
        );
        blocks.Branch(Graph.Compare(Op.Less, value, Graph.Int(0)), () => blocks.Throw());
        return value;
    }

    private static bool IsList(IOperation operation) => operation.Type.Is("System.Collections.Generic.List`1");

    private static IEnumerable<IOperation> Items(IOperation item) =>
        item is IArrayInitializerOperation row ? row.ElementValues.SelectMany(Items) : [item];

    private Value Shape(Value elements, Node[] extents, IOperation at) =>
        extents.Length == 1 ? elements
        : elements is View view ? view.Shaped(extents, context.ByRows)
        : throw Refusals.Unsupported(at, "a rectangular array made inside the method must hold numbers");

    private Value CollectInList(ICollectionExpressionOperation collection)
    {
        ScratchList list = records.NewList(Types.ItemOf(collection.Type)!, collection);
        foreach (IOperation item in collection.Elements)
        {
            if (item is ISpreadOperation spread)
            {
                queryResults.ForEach(queries.Read(spread.Operand), value => records.Add(list, value, item), item);
            }
            else
            {
                records.Add(list, blocks.Snapshot(expressions.Read(item)), item);
            }
        }

        return IsList(collection) ? list : blocks.Snapshot(records.Contents(list));
    }

    private Value Collect(IOperation[] items, IOperation at)
    {
        if (
            at.Type.Is("System.ReadOnlySpan`1")
            && Types.ElementOf(context.Resolve(at.Type)) is { } element
            && items.All(item => item.ConstantValue.HasValue)
        )
        {
            // A table of constants is data, which any index may reach without leaving the vectorised path.
            string table = $"HpcCG_table{members.AddedMembers.Count}";
            members.AddedMembers[table] =
                $"private static readonly {element.FullName()}[] {table} = [{string.Join(", ", items.Select(item => Types.Literal(item.ConstantValue.Value, element)))}];";
            ITypeSymbol array = context.Compilation.CreateArrayTypeSymbol(element);
            return collections.ViewOf(Graph.Static(Kind.Other, array.FullName(), table), array) with
            {
                Length = Graph.Int(items.Length),
            };
        }

        Value[] values = blocks.InOrder(items);
        Value view = Allocate(Graph.Int(items.Length), at);
        for (int k = 0; k < values.Length; k++)
        {
            storage.Write(collections.AsSequence(view, at).At(Graph.Int(k)), values[k], at);
        }

        return view;
    }

    private Value Allocate(Node length, IOperation at)
    {
        ITypeSymbol type = context.Resolve(at.Type);
        return type is IArrayTypeSymbol or { TypeKind: TypeKind.Interface } || type.IsSpan()
            ? records.Allocate(length, Types.ItemOf(type)!, at)
            : throw Refusals.Unsupported(at, "make an array, a span or a List");
    }

    public View AllocateNumbers(Node length, ITypeSymbol element, IOperation at)
    {
        Variable offset = Graph.NewVariable("", Kind.Int);
        blocks.Emit(new Allocate(offset, length, context.SiteOf(at.Syntax)));
        return new View(Graph.Array(Arrays.Scratch), Graph.Read(offset), length, element);
    }

    public Nothing Copy(View source, View target, IOperation at)
    {
        blocks.Branch(Graph.Compare(Op.Less, target.Length, source.Length), () => blocks.Throw());

        // Two views of scratch may overlap.
        View safe = source.Array == target.Array ? CopyOf(source, at) : source;
        blocks.ForEachIndex(
            safe.Length,
            k =>
                storage.Write(
                    collections.ElementAt(target, k),
                    Conversions.Convert(storage.Load(collections.ElementAt(safe, k)), safe.Element, target.Element, at),
                    at
                ),
            at
        );
        return new Nothing();
    }

    public Nothing Fill(View target, Value? value, IOperation at)
    {
        blocks.ForEachIndex(
            target.Length,
            k => storage.Write(collections.ElementAt(target, k), value ?? storage.DefaultOf(target.Element), at),
            at
        );
        return new Nothing();
    }
}
