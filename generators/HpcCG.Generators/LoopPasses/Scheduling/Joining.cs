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

        // Where the last loop that may be joined stands, and what it writes. All after it could go before it.
        (int Position, HashSet<Node> Outputs)? open = null;
        foreach (Instruction original in block)
        {
            Instruction next = original.Blocks.Length == 0 ? original : original.Map(same => same, Run);
            For? plain = next is For loop && IsPlain(loop) ? loop : null;
            if (
                plain is not null
                && open is var (position, outputs)
                && Join((For)result[position], outputs, plain) is { } joined
            )
            {
                result.RemoveAt(position);
                open = (result.Count, [.. outputs, .. usage.OutputsOf(plain)]);
                next = joined;
            }
            else if (open is null || !CanPass(next, open.Value.Outputs))
            {
                open = plain is null ? null : (result.Count, [.. usage.OutputsOf(plain)]);
            }

            result.Add(next);
        }

        return result;
    }

    private bool IsPlain(For loop) =>
        !loop.IsBackward
        && !loop.Body.HasLoop()
        && Carried.By(loop, usage).Length == 0
        && !loop.Body.Flatten().Any(i => i is Effect or Check);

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
