using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>
/// Reads a method, and every helper that it calls, into statements over scalars. Each kind of construct has a reader
/// of its own. They call each other as the constructs nest, and find each other here.
/// </summary>
internal sealed class MethodReader(
    Compilation compilation,
    INamedTypeSymbol owner,
    Assumptions assumptions,
    CancellationToken cancellation
)
{
    public ReadingContext Context { get; } = new(compilation, owner, assumptions, cancellation);

    public BlockBuilder Blocks => field ??= new(this);
    public SourceBodies Sources => field ??= new(this);
    public Inliner Inliner => field ??= new(this);
    public RecursiveCalls Recursions => field ??= new(this);
    public ForeignCalls Foreign => field ??= new(this);
    public ForeignSlopes Slopes => field ??= new(this);
    public Quotations Quotations => field ??= new(this);
    public LibraryModels Models => field ??= new(this);
    public MathCalls MathCalls => field ??= new(this);
    public MemberAccess Members => field ??= new(this);
    public WrittenData Written => field ??= new(this);
    public CollectionReader Collections => field ??= new(this);
    public ScratchArrays Scratch => field ??= new(this);
    public RecordArrays Records => field ??= new(this);
    public QueryReader Queries => field ??= new(this);
    public QueryResults QueryResults => field ??= new(this);
    public QueryOrder Order => field ??= new(Context, Blocks);

    public StructCopies Copies => field ??= new(this);
    public ExpressionReader Expressions => field ??= new(this);
    public Conversions Conversions => field ??= new(this);
    public OperatorReader Operators => field ??= new(this);
    public PatternReader Patterns => field ??= new(this);
    public Storage Storage => field ??= new(this);
    public StatementReader Statements => field ??= new(this);
    public StructReader Structs => field ??= new(this);
    public ObjectReader Objects => field ??= new(this);
    public FormulaVectors Vectors => field ??= new(this);

    public Procedure ReadObjective(IMethodSymbol method)
    {
        Graph graph = Context.Graph;
        Node x = graph.Array(Arrays.Point);
        ITypeSymbol element = Types.ItemOf(method.Parameters[0].Type)!;
        bool isOwnType = method
            .GetAttributes()
            .Any(attribute => attribute.AttributeClass.Is("HpcCG.ObjectiveAttribute"));
        Node self = Context.Self = graph.Code(
            Kind.Other,
            isOwnType ? ShellReader.ObjectiveOf(method) : owner.FullName(),
            ReadingContext.OwnerName
        );
        Context.Frame = new Frame(null, method, new Fixed(new Scalar(self)));
        if (Context.KindOf(element) != Kind.Real || Context.KindOf(method.ReturnType) != Kind.Real)
        {
            throw Refusals.Unsupported(Sources.BodyOf(method)!, "it is in single precision");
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
        Node self = Context.Graph.Code(Kind.Other, owner.FullName(), ReadingContext.OwnerName);
        Context.Frame = new Frame(null, method, new Fixed(new Scalar(self)));
        return ReadEntry(method, () => [new Aggregate([])]);
    }

    private View ReadPoint(View x) => assumptions.CopiesPoint ? Scratch.CopyOf(x, Context.EntryBody) : x;

    private Value ReadData(IParameterSymbol parameter, Node self)
    {
        string field = $"{{0}}.{ShellReader.FieldOf(parameter)}{(parameter.Type.IsSpan() ? ".Span" : "")}";
        return Written.Wrap(
            Context.Graph.Name(Context.Code(parameter.Type, field, self), parameter.Name),
            parameter.Type
        );
    }

    private Procedure ReadEntry(IMethodSymbol method, Func<Value[]> arguments)
    {
        Graph graph = Context.Graph;
        IOperation body = Context.EntryBody = Sources.BodyOf(method)!;
        Value result = new Nothing();
        List<Statement> block = Blocks.Capture(() =>
            result = Inliner.Inline(
                new Closure(method, body, Context.Frame.This),
                [.. arguments().Select(value => new Fixed(value))],
                body
            )
        );
        Node[] results = result is Nothing ? [graph.Real(double.NaN)] : [.. result.Parts];
        Procedure procedure = new([.. Written.Prologue(), .. block], results)
        {
            Mutation = Foreign.Mutations.Find(block),
        };
        Context.Refusals.AddRange(Order.Check(procedure).Concat(Scratch.Check(procedure)));
        procedure = Context.HasWidenedSingles ? SinglePrecision.WidenActiveValues(graph, procedure) : procedure;
        Context.Refusals.AddRange(Written.Check(procedure));
        procedure = Activity.Resolve(graph, procedure, Context.PassiveValues, Slopes.Numerical, Context.Refusals);
        Context.NeedsCheck |= procedure.Mutation is not null || Bisection.IsIn(procedure);
        return Context.Refusals.Count == 0 ? procedure : throw new RefusalException([.. Context.Refusals.Distinct()]);
    }
}
