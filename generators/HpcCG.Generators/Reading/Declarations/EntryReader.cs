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
        ITypeSymbol element = Types.ItemOf(method.Parameters[0].Type)!;
        bool isOwnType = method
            .GetAttributes()
            .Any(attribute => attribute.AttributeClass.Is("HpcCG.ObjectiveAttribute"));
        Node self = context.Self = graph.Code(
            Kind.Other,
            isOwnType ? ShellReader.ObjectiveOf(method) : owner.FullName(),
            ReadingContext.OwnerName
        );
        context.Frame = new Frame(null, method, new Fixed(new Scalar(self)));
        if (context.KindOf(element) != Kind.Real || context.KindOf(method.ReturnType) != Kind.Real)
        {
            throw Refusals.Unsupported(sources.BodyOf(method)!, "it is in single precision");
        }

        return ReadEntry(
            method,
            () =>
                [
                    ReadPoint(new View(x, graph.Int(0), graph.Length(x), element)),
                    .. method.Parameters.Skip(1).Select(data => ReadData(data, self)),
                ]
        );
    }

    public Procedure ReadFormula(IMethodSymbol method)
    {
        Node self = context.Graph.Code(Kind.Other, owner.FullName(), ReadingContext.OwnerName);
        context.Frame = new Frame(null, method, new Fixed(new Scalar(self)));
        return ReadEntry(method, () => [new Aggregate([])]);
    }

    private View ReadPoint(View x) => context.Assumptions.CopiesPoint ? scratch.CopyOf(x, context.EntryBody) : x;

    private Value ReadData(IParameterSymbol parameter, Node self)
    {
        string field = $"{{0}}.{ShellReader.FieldOf(parameter)}{(parameter.Type.IsSpan() ? ".Span" : "")}";
        return written.Wrap(
            context.Graph.Name(context.Code(parameter.Type, field, self), parameter.Name),
            parameter.Type
        );
    }

    private Procedure ReadEntry(IMethodSymbol method, Func<Value[]> arguments)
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
        Node[] results = result is Nothing ? [graph.Real(double.NaN)] : [.. result.Parts];
        Procedure procedure = new([.. written.Prologue(), .. block], results)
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
