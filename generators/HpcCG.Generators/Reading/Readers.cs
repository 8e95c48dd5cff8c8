using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>
/// Makes the readers of one attempt at one method, and gives each the others that it needs. Constructs nest, so some
/// readers need each other: a reader gets lazily those that stand below it here.
/// </summary>
internal sealed class Readers(
    Compilation compilation,
    INamedTypeSymbol owner,
    Assumptions assumptions,
    CancellationToken cancellation
)
{
    public ReadingContext Context { get; } = new(compilation, owner, assumptions, cancellation);

    private SourceBodies Sources => field ??= new(Context);
    private ForeignSlopes Slopes => field ??= new(Context);
    private BlockBuilder Blocks => field ??= new(Context, new(() => Expressions), new(() => Written));
    private QueryOrder Order => field ??= new(Context, Blocks);
    private FormulaVectors Vectors => field ??= new(Context, Blocks);
    private Storage Storage =>
        field ??= new(
            Context,
            Blocks,
            new(() => Collections),
            new(() => Conversions),
            new(() => Expressions),
            new(() => Members),
            new(() => Objects),
            new(() => Records),
            new(() => Scratch),
            Sources,
            new(() => Written)
        );
    private ExpressionReader Expressions =>
        field ??= new(
            Context,
            Blocks,
            new(() => Conversions),
            new(() => Inliner),
            new(() => Objects),
            new(() => Operators),
            new(() => Patterns),
            new(() => Scratch),
            Sources,
            Storage,
            new(() => Structs)
        );
    private StructCopies Copies => field ??= new(Context, Expressions, Sources, Storage);
    private CollectionReader Collections =>
        field ??= new(Context, Blocks, Expressions, new(() => QueryResults), new(() => Records), new(() => Scratch));
    private ForeignCalls Foreign =>
        field ??= new(Context, Blocks, new(() => Members), Slopes, Storage, new(() => Written));
    private LibraryModels Models => field ??= new(Context, Collections, new(() => Inliner), Sources, Storage);
    private QueryReader Queries =>
        field ??= new(
            Context,
            Blocks,
            Collections,
            Expressions,
            new(() => Inliner),
            Order,
            new(() => QueryResults),
            Storage
        );
    private QueryResults QueryResults =>
        field ??= new(Context, Blocks, Collections, Expressions, Order, Queries, new(() => Records), Storage);
    public MemberAccess Members =>
        field ??= new(
            Context,
            Collections,
            Expressions,
            Foreign,
            new(() => Inliner),
            Models,
            new(() => Objects),
            Sources,
            Storage,
            Vectors,
            new(() => Written)
        );
    private RecordArrays Records =>
        field ??= new(Context, Blocks, Expressions, Queries, QueryResults, new(() => Scratch), Storage);
    private ScratchArrays Scratch =>
        field ??= new(
            Context,
            Blocks,
            Collections,
            new(() => Conversions),
            Expressions,
            Members,
            Queries,
            QueryResults,
            Records,
            Storage
        );
    public WrittenData Written => field ??= new(Context, Blocks, Collections, Members, Scratch);
    public Quotations Quotations => field ??= new(Context, Blocks, Foreign, Members, Storage, Written);
    private ClosureCalls Closures =>
        field ??= new(Context, Blocks, Collections, Expressions, Foreign, Quotations, Scratch, Slopes, Storage);

    private Inliner Inliner =>
        field ??= new(
            Context,
            Blocks,
            Closures,
            Collections,
            Copies,
            Expressions,
            Foreign,
            new(() => Known),
            new(() => MathCalls),
            Models,
            new(() => Objects),
            Queries,
            QueryResults,
            Quotations,
            Records,
            new(() => Recursions),
            Slopes,
            Sources,
            new(() => Statements),
            Storage,
            new(() => Structs),
            new(() => Virtuals)
        );
    private MathCalls MathCalls => field ??= new(Context, Blocks, Foreign, Inliner, Sources, Storage);
    private Conversions Conversions => field ??= new(Context, Collections, Expressions, Inliner, Members, Sources);
    private OperatorReader Operators => field ??= new(Context, Blocks, Expressions, Inliner, Models, Sources, Vectors);
    private PatternReader Patterns => field ??= new(Context, Blocks, Expressions, Members, Operators, Storage);
    private RecursiveCalls Recursions => field ??= new(Context, Blocks, Inliner, Records, Storage);
    private StatementReader Statements =>
        field ??= new(Context, Blocks, Copies, Expressions, Loops, Order, Patterns, Storage);
    private LoopReader Loops =>
        field ??= new(
            Context,
            Blocks,
            Collections,
            Conversions,
            Expressions,
            Queries,
            QueryResults,
            Storage,
            new(() => Statements)
        );
    private KnownCalls Known =>
        field ??= new(
            Context,
            Blocks,
            Collections,
            Foreign,
            MathCalls,
            Members,
            Models,
            Queries,
            QueryResults,
            Scratch,
            Storage,
            Vectors
        );
    private VirtualCalls Virtuals => field ??= new(Context, Expressions, Inliner, Storage);
    public EntryReader Entry =>
        field ??= new(Context, Blocks, Foreign, Inliner, Order, Parameters, Scratch, Slopes, Sources, Written, owner);
    private ParameterReader Parameters => field ??= new(Context, Collections, Members, Sources, Storage, Structs);
    private StructReader Structs =>
        field ??= new(
            Context,
            Blocks,
            Collections,
            Expressions,
            Foreign,
            Inliner,
            Members,
            Models,
            new(() => Objects),
            Sources,
            Storage
        );
    private ObjectReader Objects =>
        field ??= new(
            Context,
            Blocks,
            Expressions,
            Inliner,
            Members,
            Models,
            Queries,
            QueryResults,
            Records,
            Storage,
            Structs
        );
}
