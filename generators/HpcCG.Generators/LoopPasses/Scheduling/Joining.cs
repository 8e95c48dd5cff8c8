using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Joins neighbouring innermost loops over one range, where each iteration of the second needs only its own of the first.</summary>
internal sealed class Joining(Graph graph, Usage usage)
{
    public static Block Run(Graph graph, Block program) => new Joining(graph, new Usage(graph, program)).Run(program);

    private Block Run(Block block)
    {
        Block result = [];
        (For Loop, HashSet<Node> Outputs)? open = null;
        foreach (Instruction original in block)
        {
            Instruction next = original.Blocks.Length == 0 ? original : original.Map(same => same, Run);
            bool isPlain =
                next is For { IsBackward: false } loop
                && !loop.Body.HasLoop()
                && Carried.By(loop, usage).Length == 0
                && !loop.Body.Flatten().Any(i => i is Effect or Check);
            if (isPlain && open is var (first, outputs) && Join(first, outputs, (For)next) is { } joined)
            {
                result[result.Count - 1] = joined;
                open = (joined, [.. outputs, .. usage.OutputsOf(next)]);
            }
            else if (open is var (_, written) && CanPass(next, written))
            {
                result.Insert(result.Count - 1, next);
            }
            else
            {
                result.Add(next);
                open = isPlain ? ((For)next, [.. usage.OutputsOf(next)]) : null;
            }
        }

        return result;
    }

    /// <summary>What starts the next loop's cells and tables can go before this one.</summary>
    private bool CanPass(Instruction instruction, HashSet<Node> written) =>
        instruction is Resize or Let or Write { IsToBuffer: false }
        && usage.Mentions(instruction.Output!)[0] == instruction
        && !instruction.Mentioned().Any(written.Contains);

    private For? Join(For first, HashSet<Node> outputs, For second)
    {
        HashSet<Node> all = [.. outputs, .. usage.OutputsOf(second)];
        if (
            (first.From, first.To) != (second.From, second.To)
            || first.Body.Concat(second.Body).Read().Any(name => name.Op == Op.Variable && all.Contains(name))
        )
        {
            return null;
        }

        For joined = first with
        {
            Body = [.. first.Body, .. second.Body.Substitute(graph, new() { [second.Counter] = first.Counter })],
        };
        return Dependence.WhenIndependent(graph, new(graph, joined, all)).IsTrue ? joined : null;
    }
}
