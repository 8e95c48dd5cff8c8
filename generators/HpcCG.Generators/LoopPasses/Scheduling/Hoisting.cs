using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Moves out of each loop what it does not change, and checks the range of an index once, at the ends of its loops.
/// It assumes that a loop runs at least once, unless its range changes with a loop around it.
/// </summary>
internal sealed class Hoisting
{
    private readonly Graph graph;
    private readonly Loop loop;
    private readonly bool movesLoads;
    private readonly HashSet<Node> varying;
    private readonly Block hoisted = [];
    private bool hasKeptCheck;

    private Hoisting(Graph graph, Loop loop, bool movesLoads)
    {
        this.graph = graph;
        this.loop = loop;
        this.movesLoads = movesLoads;
        varying = [.. Traversal.Written([loop])];
    }

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program.</param>
    /// <param name="movesLoads">Whether each load still follows its check, which can then move with it.</param>
    public static Block Run(Graph graph, Block program, bool movesLoads) => Run(graph, program, movesLoads, []);

    private static Block Run(Graph graph, Block block, bool movesLoads, HashSet<Node> varyingOutside) =>
        block.Replace(instruction =>
            instruction is Loop loop ? new Hoisting(graph, loop, movesLoads).Run(varyingOutside) : null
        );

    private Block Run(HashSet<Node> varyingOutside)
    {
        Block body = Extract(loop.Body, loop is For range ? [range] : [], isCertain: true);
        Block result = [.. hoisted, loop with { Body = Run(graph, body, movesLoads, varying) }];
        Node runs = loop is For counted ? graph.Less(counted.From, counted.To) : loop.Key;
        bool mayBeEmpty = loop is Repeat || runs.Names.Any(varyingOutside.Contains);
        bool mayFault = hoisted.Any(i => i is not Let let || Purity.MayFault(let.Value));
        return mayBeEmpty && mayFault ? [new Branch(runs, result, [])] : result;
    }

    /// <param name="block">A block inside the loop.</param>
    /// <param name="nest">The counted loops around it up to this one, the innermost first.</param>
    /// <param name="isCertain">Whether no branch lies between.</param>
    private Block Extract(Block block, For[] nest, bool isCertain)
    {
        Block kept = [];
        foreach (Instruction instruction in block)
        {
            if (instruction is Let let && CanMove(let.Value, isCertain))
            {
                varying.Remove(let.Place);
                hoisted.Add(let);
            }
            else if (
                instruction is Check check
                && isCertain
                && Bounds.Everywhere(graph, check.Condition, nest, varying.Contains) is { } conditions
            )
            {
                hoisted.AddRange(conditions.Select(condition => new Check(condition)));
            }
            else
            {
                hasKeptCheck |= instruction is Check && isCertain;
                kept.Add(
                    instruction.Map(
                        same => same,
                        inner =>
                            Extract(inner, instruction is For f ? [f, .. nest] : nest, isCertain && instruction is For)
                    )
                );
            }
        }

        return kept;
    }

    // A load of x or of data has a check of its own. One of a buffer may rest on any that went before.
    private bool CanMove(Node value, bool isCertain) =>
        !value.Names.Any(varying.Contains)
        && value.Op != Op.Call
        && (isCertain || !Purity.IsDear(value))
        && (value.Op != Op.Span || isCertain || value[0].Op == Op.Variable)
        && (
            !Purity.MayFault(value)
            || (movesLoads && isCertain && !(hasKeptCheck && value.Names.Any(name => name.Op == Op.Buffer)))
        );
}
