using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Splits a program into the <em>packing</em>, which does all that does not depend on x for one problem, and the
/// <em>kernel</em>, which does the rest for a problem in each lane. The packing appends each value that the kernel needs,
/// and the kernel reads them in that order. Numbers go to a stream of vectors. What steers the kernel's loops, branches
/// and indices goes to the <em>layout</em>, which the problems in the lanes must share.
/// </summary>
internal sealed class DataSplit
{
    /// <summary>What generated code calls its <c>BatchData</c>.</summary>
    public const string Batch = "HpcCG_batch";

    private readonly Graph graph;
    private readonly Block program;
    private readonly HashSet<Node> moving;
    private readonly Dictionary<Node, Node> outputs;
    private readonly Block kernel;
    private readonly HashSet<Node> packed;
    private readonly HashSet<Node> steering;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program.</param>
    /// <param name="matrix">The buffer of its matrix.</param>
    public DataSplit(Graph graph, Block program, Node matrix)
    {
        this.graph = graph;
        this.program = program;
        outputs = new()
        {
            [graph.Gradient] = Memory(graph, "Gradients"),
            [graph.Totals] = Memory(graph, "Totals"),
            [matrix] = matrix,
        };
        moving = [.. outputs.Keys, .. Activities.Moving(program, new Usage(graph, program))];
        kernel = DeadInstructions.Remove(graph, program.Rewrite(InKernel));
        packed = [.. kernel.Flatten().OfType<Let>().Select(let => let.Place).Where(name => !moving.Contains(name))];
        Usage usage = new(graph, kernel);
        steering = Walk.Closure(
            kernel.Flatten().SelectMany(Steering),
            name => usage.Writers(name).OfType<Write>().SelectMany(write => write.Value.Names)
        );
    }

    /// <summary>What keeps the program from running in lanes, if anything, and the loop that it lies in.</summary>
    public (Site? Site, string Reason)? Obstacle
    {
        get
        {
            Usage usage = new(graph, program);
            foreach (Instruction instruction in program.Flatten())
            {
                if (ObstacleIn(instruction) is { } reason)
                {
                    return (
                        usage.Around(instruction).Prepend(instruction).OfType<Loop>().FirstOrDefault()?.Site,
                        reason
                    );
                }
            }

            return null;
        }
    }

    /// <summary>One of the spans of the batch, whose elements are vectors.</summary>
    public static Node Memory(Graph graph, string property) =>
        graph.ExternalBuffer(property.ToLowerInvariant(), $"{Batch}.{property}", isActive: true);

    /// <summary>It gives up where a check on the data fails.</summary>
    public Block Packing()
    {
        Effect Append(Node name) =>
            new(
                graph.Call(
                    Kind.Effect,
                    "",
                    $"{Batch}.{(IsInLayout(name) ? "AddToLayout" : "AddDatum")}({{0}})",
                    graph.ToStored(name)
                )
            );
        Block appending = program.Rewrite(instruction =>
            instruction is Let let && packed.Contains(let.Place) ? [let, Append(let.Place)]
            : instruction is Check or Assignment or Resize && instruction.Mentioned().Any(moving.Contains) ? []
            : null
        );
        return Simplifier.Run(graph, appending);
    }

    public Block Kernel()
    {
        (Node points, Node data, Node layout) = (
            Memory(graph, "Points"),
            Memory(graph, "Data"),
            Memory(graph, "Layout")
        );
        Dictionary<Node, Node> cursors = new()
        {
            [data] = graph.NewName("datum", Kind.Int),
            [layout] = graph.NewName("key", Kind.Int),
        };
        Block Read(Let let, Node stream) =>
            [
                let with
                {
                    Value = graph.FromStored(graph.At(stream, cursors[stream]), let.Place.Kind),
                },
                new Write(cursors[stream], graph.Offset(cursors[stream], 1)),
            ];
        Block reading = kernel.Rewrite(instruction =>
            instruction switch
            {
                Let let when packed.Contains(let.Place) => Read(let, IsInLayout(let.Place) ? layout : data),
                Let let when let.Value.IsLoadOf(Arrays.Point) => [let with { Value = graph.At(points, let.Value[1]) }],
                _ => null,
            }
        );
        reading.InsertRange(0, cursors.Values.Select(cursor => new Write(cursor, graph.Int(0))));
        Block simplified = CarriedValues.Resolve(graph, reading.Substitute(graph, outputs));
        Usage usage = new(graph, simplified);
        return new Widening(graph, Activities.Affected(usage, [points, data, .. outputs.Values])).Run(simplified);
    }

    /// <summary>The names in an instruction that must be the same in all lanes.</summary>
    private static IEnumerable<Node> Steering(Instruction instruction) =>
        (
            instruction is Branch or Loop
                ? instruction.Inputs
                : Walk.Reachable(instruction.Inputs).Where(node => node.Kind == Kind.Int)
        ).SelectMany(node => node.Names);

    private bool IsInLayout(Node name) => name.Kind == Kind.Int || steering.Contains(name);

    private bool Moves(Node node) => node.Names.Any(moving.Contains);

    /// <summary>A value of the packing needs nothing in the kernel. Where a check on x fails, the lane is in doubt.</summary>
    private IEnumerable<Instruction>? InKernel(Instruction instruction) =>
        instruction switch
        {
            Let let when !moving.Contains(let.Place) =>
            [
                let with
                {
                    Value = graph.Default(let.Place.Kind, let.Place.TypeName),
                },
            ],
            Check check when Moves(check.Condition) => [LocalAdjoints.CountTie(graph, graph.Not(check.Condition))],
            Check or Effect => [],
            _ => null,
        };

    private string? ObstacleIn(Instruction instruction) =>
        instruction switch
        {
            Loop when instruction.Inputs.Any(Moves) => "the length of a loop depends on the variables",
            Branch when instruction.Inputs.Any(Moves) => "the variables decide whether it makes a call or an array",
            Effect when instruction.Inputs.Any(Moves) =>
                "it makes a call or a check on the variables for its effect alone",
            _ => Walk.Reachable(instruction.Inputs)
                .Where(Moves)
                .Select(ObstacleIn)
                .FirstOrDefault(reason => reason is not null),
        };

    private static string? ObstacleIn(Node node) =>
        node switch
        {
            { Op: Op.Code, Kind: Kind.Int } => "it computes an integer from the variables",
            { Op: Op.Code or Op.Static or Op.Member or Op.Call } =>
                "it passes the variables to code that has no vector form",
            { Kind: Kind.Int or Kind.Other, Op: not Op.Buffer } =>
                "it computes an integer or an object from the variables",
            _ => null,
        };
}
