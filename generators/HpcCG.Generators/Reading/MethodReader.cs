using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>
/// Reads a method, and every helper that it calls, into statements over scalars. Each kind of construct has a reader of
/// its own. They call each other as the constructs nest, and find each other here.
/// </summary>
internal sealed class MethodReader(Compilation compilation, INamedTypeSymbol owner, CancellationToken cancellation)
{
    public ReadingContext Context { get; } = new(compilation, owner, cancellation);

    public BlockBuilder Blocks => field ??= new(this);

    public SourceBodies Sources => field ??= new(this);

    public Inliner Inliner => field ??= new(this);

    public ForeignCalls Foreign => field ??= new(this);

    public MathCalls MathCalls => field ??= new(this);

    public MemberAccess Members => field ??= new(this);

    public CollectionReader Collections => field ??= new(this);

    public ScratchArrays Scratch => field ??= new(this);

    public StructCopies Copies => field ??= new(this);

    public ExpressionReader Expressions => field ??= new(this);

    public Conversions Conversions => field ??= new(this);

    public OperatorReader Operators => field ??= new(this);

    public PatternReader Patterns => field ??= new(this);

    public Storage Storage => field ??= new(this);

    public StatementReader Statements => field ??= new(this);

    public StructReader Structs => field ??= new(this);

    public FormulaVectors Vectors => field ??= new(this);

    public Procedure ReadObjective(IMethodSymbol method)
    {
        Graph graph = Context.Graph;
        Node x = graph.Array(Arrays.Point);
        return ReadEntry(
            method,
            new View(x, graph.Int(0), graph.Length(x), compilation.GetSpecialType(SpecialType.System_Double))
        );
    }

    public Procedure ReadFormula(IMethodSymbol method) => ReadEntry(method, new Aggregate([]));

    private Procedure ReadEntry(IMethodSymbol method, Value argument)
    {
        Graph graph = Context.Graph;
        IOperation body = Sources.BodyOf(method)!;
        Place self = new Fixed(new Scalar(graph.Code(Kind.Other, owner.FullName(), ReadingContext.OwnerName)));
        Context.Frame = new Frame(null, method, self);
        Value result = new Nothing();
        List<Statement> block = Blocks.Capture(() =>
            result = Inliner.Inline(new Closure(method, body, self), [new Fixed(argument)], body)
        );
        Node[] results = result is Nothing ? [graph.Real(double.NaN)] : [.. result.Parts];
        return Activity.Resolve(
            graph,
            new Procedure(block, results) { Mutation = Foreign.Mutations.Find(block) },
            Context.PassiveValues
        );
    }
}
