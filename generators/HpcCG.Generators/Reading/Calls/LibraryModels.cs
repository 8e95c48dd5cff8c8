using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Inlines the <see cref="ModelCatalog"/>'s plain C# in place of library methods.</summary>
internal sealed class LibraryModels(
    ReadingContext context,
    CollectionReader collections,
    Lazy<Inliner> inliner,
    SourceBodies sources,
    Storage storage
)
{
    private Inliner Inliner => inliner.Value;
    private Storage Storage => storage;

    private readonly Dictionary<IMethodSymbol, IMethodSymbol?> found = new(SymbolEqualityComparer.Default);

    public bool Has(IMethodSymbol method) => Find(method) is not null;

    /// <summary>Null if the method has no model.</summary>
    public Value? TryInvoke(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at)
    {
        // Of a factorisation that is data, only Cholesky's lets its factor be read in place.
        bool isHidden =
            method.ContainingType.Name is "LU" or "QR" && receiver is not null && Storage.Load(receiver) is Scalar;
        if (isHidden || Find(method) is not { } model)
        {
            return null;
        }

        Place[] operands = ModelCatalog.HasReceiver(method) ? [receiver!, .. arguments] : arguments;
        Place[] bound =
        [
            .. ModelCatalog
                .OperandTypes(method)
                .Zip(operands, (type, place) => (Type: type, Place: place))
                .Where(operand => ModelCatalog.ShapeOf(operand.Type).Length > 0)
                .Select(operand => new Fixed(Bind(Storage.Load(operand.Place), operand.Type, at))),
        ];
        context.NeedsCheck = true;
        context.ModelCall = ModelCatalog.Holds(at.Syntax) ? context.ModelCall : at;
        try
        {
            Value result = Inliner.Inline(new Closure(model, sources.BodyOf(model), null), bound, at);
            return result is Scalar number ? new Scalar(context.Narrow(number.Node, method.ReturnType)) : result;
        }
        catch (RefusalException refusal)
            when (refusal.Finding.Site?.Path.StartsWith(ModelCatalog.PathPrefix, StringComparison.Ordinal) == true)
        {
            throw refusal.Finding.Descriptor.Id == Descriptors.WritesState.Id
                ? Refusals.Impure(at, "writes to something that outlives the call")
                : Refusals.Unsupported(at, "write this call as a loop");
        }
    }

    /// <summary>What models need that C# cannot say. See the class Intrinsics among them.</summary>
    public Value ReadIntrinsic(KnownCall call) =>
        call.Method.Name switch
        {
            "Held" => new Scalar(context.Graph.Function(MathFunctions.Held, call.Number(0))),
            "IsShifted" => new Scalar(IsShifted(call.View(0), call.View(1))),
            _ => collections.ByColumns(call.View(0), call.Number(1), call.Number(2)),
        };

    private Node IsShifted(View a, View b)
    {
        Graph graph = context.Graph;
        Node StartsInside(View inner, View outer) =>
            graph.InRange(graph.Offset(graph.Subtract(inner.Offset, outer.Offset), -1), graph.Offset(outer.Length, -1));
        return a.Array == b.Array ? graph.Or(StartsInside(a, b), StartsInside(b, a)) : graph.False;
    }

    private Value Bind(Value value, ITypeSymbol type, IOperation at) =>
        ModelCatalog.ShapeOf(type) is not ("vector" or "matrix") ? value
        : value is Scalar factored && type.GetMembers("Factor") is [IPropertySymbol factor]
            ? collections.ViewOf(
                context.Graph.Member(Kind.Other, factor.Type.FullName(), "{0}.Factor", factored.Node),
                factor.Type
            )
        : value is Scalar data ? collections.ViewOf(data.Node, context.Resolve(type))
        : collections.AsView(value, at);

    private IMethodSymbol? Find(IMethodSymbol method) =>
        context.Models is not { } catalog ? null
        : found.TryGetValue(method, out IMethodSymbol? model) ? model
        : found[method] = catalog.Find(method, context.Resolve, context.Assumptions.GoesFurther);
}
