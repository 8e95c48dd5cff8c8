using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Reads the declared method, and every helper that it calls, into statements over scalars.</summary>
internal sealed class EntryReader(
    ReadingContext context,
    BlockBuilder blocks,
    ForeignCalls foreign,
    Inliner inliner,
    QueryOrder order,
    ParameterReader parameters,
    ScratchArrays scratch,
    ForeignSlopes slopes,
    SourceBodies sources,
    WrittenData written,
    INamedTypeSymbol owner
)
{
    public Procedure ReadObjective(IMethodSymbol method)
    {
        Graph graph = context.Graph;
        Node x = graph.Array(Arrays.Point);
        bool isOwnType = method
            .GetAttributes()
            .Any(attribute => attribute.AttributeClass.Is("HpcCG.ObjectiveAttribute"));
        Node self = context.Self = graph.Code(
            Kind.Other,
            isOwnType ? ShellReader.ObjectiveOf(method) : owner.FullName(),
            ReadingContext.OwnerName
        );
        context.Frame = new Frame(null, method, new Fixed(new Scalar(self)));
        ITypeSymbol element = ElementOfPoint(method);
        return ReadEntry(
            method,
            () =>
                [
                    ReadPoint(method, new View(x, graph.Int(0), graph.Length(x), element)),
                    .. method.Parameters.Skip(1).Select(data => ReadData(data, self)),
                ],
            PartsOf
        );
    }

    /// <summary>Its results are the sum of the constraints' terms of the Lagrangian, and their number.</summary>
    public Procedure ReadConstraints(IMethodSymbol method)
    {
        Graph graph = context.Graph;
        context.Self = graph.Code(Kind.Other, owner.FullName(), ReadingContext.OwnerName);
        context.Frame = new Frame(null, method, new Fixed(new Scalar(context.Self)));
        View x = new(graph.Array(Arrays.Point), graph.Int(0), new Lagrangian(graph).Variables, ElementOfPoint(method));
        ConstraintList list = null!;
        return ReadEntry(
            method,
            () =>
                [
                    ReadPoint(method, x),
                    list = new(blocks.NewVariable("terms", graph.Zero), blocks.NewVariable("constraint", graph.Int(0))),
                ],
            _ => [graph.Read(list.Sum), graph.Read(list.Count)]
        );
    }

    public Procedure ReadFormula(IMethodSymbol method)
    {
        Node self = context.Graph.Code(Kind.Other, owner.FullName(), ReadingContext.OwnerName);
        context.Frame = new Frame(null, method, new Fixed(new Scalar(self)));
        return ReadEntry(method, () => [new Aggregate([])], PartsOf);
    }

    private ITypeSymbol ElementOfPoint(IMethodSymbol method)
    {
        ITypeSymbol type = method.Parameters[0].Type;
        ITypeSymbol element = EntryPoint.RecordFor(type) is { } record
            ? Types.TypeOf(record.Members[0])
            : Types.ItemOf(type)!;
        return
            context.KindOf(element) == Kind.Real
            && (method.ReturnsVoid || context.KindOf(method.ReturnType) == Kind.Real)
            ? element
            : throw Refusals.Unsupported(sources.BodyOf(method)!, "it is in single precision");
    }

    private Node[] PartsOf(Value result) => result is Nothing ? [context.Graph.Real(double.NaN)] : [.. result.Parts];

    private Value ReadPoint(IMethodSymbol method, View x) =>
        EntryPoint.RecordFor(method.Parameters[0].Type) is { } record ? parameters.Read(record, x)
        : context.Assumptions.CopiesPoint ? scratch.CopyOf(x, context.EntryBody)
        : x;

    private Value ReadData(IParameterSymbol parameter, Node self)
    {
        string field = $"{{0}}.{ShellReader.FieldOf(parameter)}{(parameter.Type.IsSpan() ? ".Span" : "")}";
        return written.Wrap(
            context.Graph.Name(context.Code(parameter.Type, field, self), parameter.Name),
            parameter.Type
        );
    }

    private Procedure ReadEntry(IMethodSymbol method, Func<Value[]> arguments, Func<Value, Node[]> resultsOf)
    {
        Graph graph = context.Graph;
        IOperation body = context.EntryBody = sources.BodyOf(method)!;
        Value result = new Nothing();
        List<Statement> block = blocks.Capture(() =>
            result = inliner.Inline(
                new Closure(method, body, context.Frame.This),
                [.. arguments().Select(value => new Fixed(value))],
                body
            )
        );
        Procedure procedure = new([.. written.Prologue(), .. block], resultsOf(result))
        {
            Mutation = foreign.Mutations.Find(block),
            CatchesExceptions = context.CatchesExceptions,
        };
        context.Refusals.AddRange(order.Check(procedure).Concat(scratch.Check(procedure)));
        procedure = context.HasWidenedSingles ? SinglePrecision.WidenActiveValues(graph, procedure) : procedure;
        context.Refusals.AddRange(written.Check(procedure));
        procedure = Activity.Resolve(graph, procedure, context.PassiveValues, slopes.Numerical, context.Refusals);
        context.NeedsCheck |= procedure.Mutation is not null || Bisection.IsIn(procedure);
        return context.Refusals.Count == 0 ? procedure : throw new RefusalException([.. context.Refusals.Distinct()]);
    }
}
