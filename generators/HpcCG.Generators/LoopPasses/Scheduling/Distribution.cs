using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Splits a loop into several that each run over a tile of its iterations, so that each can go in the lanes in its own
/// way. Numbers pass from one to the next in buffers, and anything else is computed again.
/// </summary>
internal sealed class Distribution(Graph graph, Usage usage, For loop)
{
    private readonly Node start = graph.NewName("tileStart", Kind.Int);
    private readonly Node end = graph.NewName("tileEnd", Kind.Int);
    private readonly Dictionary<Node, Node> tiles = [];

    /// <summary>Whether the loop carries nothing, and reads nothing that it writes.</summary>
    public bool IsParallel => Carried.By(loop, usage).Length == 0 && usage.OutputsOf(loop).All(IsWrittenInAnyOrder);

    /// <summary>Whether any instruction of its body may be put off.</summary>
    public bool IsLegal =>
        !loop.IsBackward
        && !loop.Body.Any(i => i is Check)
        && !loop.Body.Flatten().Any(i => i is Effect or Resize or Routine || i.Inputs.Any(input => input.HasCall))
        && IsParallel;

    /// <summary>A loop over the tile for each stage. Null if a stage needs something that cannot be handed to it.</summary>
    /// <param name="stages">The instructions of the body, each in one stage.</param>
    public For[]? Split(params Block[] stages)
    {
        var bodies = new Block[stages.Length];
        for (int stage = stages.Length - 1; stage >= 0; stage--)
        {
            HashSet<Instruction> earlier = [.. stages.Take(stage).SelectMany(instructions => instructions)];
            if (Complete(stages[stage], earlier) is not { } body)
            {
                return null;
            }

            bodies[stage] = body;
        }

        return
        [
            .. bodies.Select(body =>
                (For)
                    new Block { loop with { From = start, To = end, Body = body } }.Rename(graph, usage.LocalsOf(loop))[
                        0
                    ]
            ),
        ];
    }

    /// <summary>Runs the loops of the stages for one tile after another.</summary>
    public Block InTiles(int length, IEnumerable<Instruction> stages)
    {
        Node tile = graph.NewName("tile", Kind.Int);
        Node count = graph.Select(
            graph.Less(loop.From, loop.To),
            graph.Offset(graph.Quotient(graph.Offset(graph.Subtract(loop.To, loop.From), -1), graph.Int(length)), 1),
            graph.Int(0)
        );
        Node first = graph.Add(loop.From, graph.Multiply(tile, graph.Int(length)));
        Node left = graph.Subtract(loop.To, start);
        Block body =
        [
            new Let(start, graph.Opaquely(first)),
            new Let(end, graph.Opaquely(graph.Add(start, graph.Smaller(left, graph.Int(length))))),
            .. stages,
        ];
        return
        [
            .. tiles.Values.Select(buffer => new Resize(buffer, graph.Int(0), graph.Int(length), Clears: false)),
            new For(tile, graph.Int(0), count, body, Site: null),
        ];
    }

    private bool IsWrittenInAnyOrder(Node output) =>
        loop.Body.Flatten().Where(i => i.Mentioned().Contains(output)).ToList() is var mentions
        && (mentions.All(i => i is Accumulate) || mentions is [Write]);

    /// <summary>The instruction of the body that is this one, or holds it. Null if it lies outside.</summary>
    public Instruction? AtTop(Instruction instruction) =>
        usage.Around(instruction).Prepend(instruction).FirstOrDefault(loop.Body.Contains);

    /// <summary>A stage's own instructions, with the definitions that they need, and the stores for later stages.</summary>
    private Block? Complete(Block own, HashSet<Instruction> earlier)
    {
        bool IsLoaded(Instruction i) => i is Let let && earlier.Contains(let) && IsWorthStoring(let);
        HashSet<Instruction> needed = Walk.Closure(
            own,
            user =>
                IsLoaded(user)
                    ? []
                    : Traversal.Read([user]).SelectMany(usage.Writers).Select(AtTop).OfType<Instruction>()
        );
        Block Keep(Instruction i) =>
            i switch
            {
                Let let when IsLoaded(let) => [let with { Value = graph.FromStored(Slot(let.Place), let.Place.Kind) }],
                Let let when own.Contains(let) && tiles.ContainsKey(let.Place) =>
                [
                    let,
                    new Write(Slot(let.Place), graph.ToStored(let.Place)),
                ],
                _ => [i],
            };
        return needed.Except(own).All(i => i is Let) ? [.. loop.Body.Where(needed.Contains).SelectMany(Keep)] : null;
    }

    private static bool IsWorthStoring(Let let) => let.Place.Kind is Kind.Real or Kind.Bool && let.Value.Op != Op.Load;

    private Node Slot(Node variable) =>
        graph.At(
            tiles.GetOrAdd(variable, () => graph.NewBuffer(graph.LabelOf(variable) + "Tile", variable.IsActive)),
            graph.Subtract(loop.Counter, start)
        );
}
