using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Does dear work on data alone once for a solve. Its results stay in buffers: those that it fills, and a table for
/// each value that an outermost loop needs, so that the memory is in proportion to the data.
/// </summary>
internal sealed class Precomputation
{
    /// <summary>A loop that is longer has no data behind it, and its table would take a gigabyte.</summary>
    private const int LongestTable = 1 << 27;

    private readonly Graph graph;
    private readonly Block program;
    private readonly Usage usage;
    private readonly HashSet<Node> moving;

    private Precomputation(Graph graph, Block program)
    {
        this.graph = graph;
        this.program = program;
        usage = new Usage(graph, program);
        moving = [graph.Totals, .. Activities.Moving(program, usage)];

        // A check that hangs on x could be all that keeps an access to a buffer in range.
        if (
            program
                .Flatten()
                .Any(i =>
                    i is Check && !IsFixed(i) && i.Read().Any(name => name.Kind == Kind.Int && moving.Contains(name))
                )
        )
        {
            moving = Activities.Affected(usage, [.. moving, .. usage.Buffers]);
        }
    }

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program.</param>
    /// <param name="number">Tells this program from others that share its memory.</param>
    public static Block Run(Graph graph, Block program, int number)
    {
        Precomputation pass = new(graph, program);
        Dictionary<Let, Node> elements = pass.DearValues().ToDictionary(let => let, pass.NewElement);
        Block main = pass.Prune(
            program.Replace(i =>
                i is Let let && elements.TryGetValue(let, out Node? element)
                    ? [let with { Value = graph.FromStored(element, let.Place.Kind) }]
                    : null
            )
        );
        Node[] filled = [.. pass.FilledBuffers(main)];
        Node[] kept = [.. filled, .. elements.Values.Select(element => element[0])];
        if (kept.Length == 0)
        {
            return program;
        }

        Block rest = pass.Prune(main.Rewrite(i => filled.Contains(i.Output) ? [] : null));
        Block setUp =
        [
            .. pass.SetUp(elements, kept, rest),
            new Effect(graph.Call(Kind.Effect, "", $"buffers.NotePrepared({number})")),
        ];
        return
        [
            .. kept.Select(buffer => new Resize(buffer, graph.Int(0), graph.Int(0), Clears: false)),
            new Branch(graph.Code(Kind.Bool, "", $"buffers.IsPrepared({number})"), [], setUp),
            .. rest,
        ];
    }

    private bool IsFixed(Instruction instruction) =>
        !usage.Around(instruction).Prepend(instruction).SelectMany(Traversal.Mentioned).Any(moving.Contains);

    /// <summary>The fewest values that spare the moving part every loop and dear function on data.</summary>
    private IEnumerable<Let> DearValues()
    {
        Let[] candidates =
        [
            .. program
                .Flatten()
                .OfType<Let>()
                .Where(let =>
                    let.Place.Kind != Kind.Other
                    && IsFixed(let)
                    && usage.Around(let).OfType<Loop>().ToList() is [] or [For]
                ),
        ];
        Dictionary<Node, Node[]?> dear = [];
        foreach (Let let in candidates)
        {
            Instruction[] writes = usage.IsCell(let.Value) ? [.. usage.Writers(let.Value)] : [];
            Node[] operands =
            [
                .. writes
                    .Append(let)
                    .SelectMany(Traversal.Read)
                    .Where(name =>
                        dear.ContainsKey(name) && usage.DepthOf(usage.Mentions(name)[0]) == usage.DepthOf(let)
                    ),
            ];
            bool isDear =
                writes.Any(write => usage.DepthOf(write) > usage.DepthOf(let))
                || (usage.DepthOf(let) > 0 && Purity.IsDear(let.Value));
            if (isDear || operands.Length > 0)
            {
                dear[let.Place] = isDear ? null : operands;
            }
        }

        HashSet<Node> cut = MinimumCut.Of(
            [.. dear.Keys.Where(name => !usage.Readers(name).All(IsFixed))],
            name => dear[name]
        );
        return candidates.Where(let => cut.Contains(let.Place));
    }

    private For? LoopOf(Let let) => usage.Around(let).OfType<For>().FirstOrDefault();

    private Node NewElement(Let let) =>
        graph.At(
            graph.NewBuffer(graph.LabelOf(let.Place) + "Table", isActive: false),
            LoopOf(let) is { } loop ? graph.Subtract(loop.Counter, loop.From) : graph.Int(0)
        );

    /// <summary>The buffers that loops fill from data alone, and that the rest of the program reads only once they are full.</summary>
    private IEnumerable<Node> FilledBuffers(Block main)
    {
        Usage live = new(graph, main);
        bool IsFinal(Instruction read, Instruction write) =>
            live.Order(read) > live.Order(write)
            && !live.Around(write).Any(owner => owner is Loop && live.Contains(owner, read));
        return from buffer in live.Buffers
               let writes = live.Writers(buffer).ToArray()
               where writes.Length > 0 && !moving.Contains(buffer) && live.DepthOf(writes[0]) == 0
               let filling = DeadInstructions.Keep(
                   graph,
                   main.Rewrite(i => i.Output == buffer ? [] : null),
                   i => i.Output == graph.Totals
               )
               let needed = filling.Flatten().OfType<Let>().Select(value => value.Place).ToList()
               where
                   live.Readers(buffer)
                       .Where(read => needed.Contains(read.Output!))
                       .All(read => writes.All(write => IsFinal(read, write)))
               select buffer;
    }

    /// <summary>Removes what is dead, and with it the checks of each loop that has nothing else left. The set-up has made those.</summary>
    private Block Prune(Block block)
    {
        bool IsOutput(Instruction i) => i is Effect || i.Output == graph.Totals;
        HashSet<Node> loops =
        [
            .. DeadInstructions.Keep(graph, block, IsOutput).Flatten().OfType<Loop>().Select(loop => loop.Key),
        ];
        Usage live = new(graph, block);
        bool MustStay(Instruction check) =>
            live.Around(check).Prepend(check).SelectMany(Traversal.Mentioned).Any(moving.Contains)
            || live.Around(check).OfType<Loop>().All(loop => loops.Contains(loop.Key));
        return DeadInstructions.Keep(graph, block, i => IsOutput(i) || (i is Check && MustStay(i)));
    }

    private Block SetUp(Dictionary<Let, Node> elements, Node[] kept, Block rest)
    {
        HashSet<Instruction> later = [.. program.Flatten().Where(i => i is Check or Effect && !IsFixed(i))];
        ILookup<Instruction, Node> tables = elements.ToLookup(
            pair => (Instruction?)LoopOf(pair.Key) ?? pair.Key,
            pair => pair.Value[0]
        );
        IEnumerable<Instruction> Make(Node table, Node length) =>
            [
                new Check(graph.Less(length, graph.Int(LongestTable))),
                new Resize(table, graph.Int(0), length, Clears: false),
            ];
        Block storing = program
            .Insert(i => tables[i].SelectMany(table => Make(table, i is For loop ? loop.Trips(graph) : graph.Int(1))))
            .Rewrite(i =>
                i is Let let && elements.TryGetValue(let, out Node? element)
                    ? [let, new Write(element, graph.ToStored(let.Place))]
                : later.Contains(i) ? []
                : null
            );
        Block slice = DeadInstructions.Keep(graph, storing, i => i is Check or Effect || kept.Contains(i.Output));

        // A loop that only checks guards nothing outside itself, and need not run twice.
        HashSet<Node> repeated = [.. rest.Flatten().OfType<For>().Select(loop => loop.Counter)];
        bool IsNeedless(Instruction step) =>
            step is Branch or Let or Check || (step is For loop && repeated.Contains(loop.Counter));
        slice = slice.Rewrite(i => i is For && i.Flatten().All(IsNeedless) ? [] : null);
        return slice.Rename(graph, slice.Written().Except(kept));
    }
}
