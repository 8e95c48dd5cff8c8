using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Names the choices and quotients of integers that several instructions make. Other passes want them inside the indices,
/// but the JIT would make each anew.
/// </summary>
internal sealed class SharedIntegers(Graph graph, Usage usage)
{
    public static Block Run(Graph graph, Block program) =>
        new SharedIntegers(graph, new Usage(graph, program)).Run(program);

    private static bool IsWorthAName(Node node) =>
        node is { Kind: Kind.Int, Op: Op.Select or Op.Quotient or Op.Remainder } && Simplifier.IsInline(node);

    private static IEnumerable<Node> Candidates(Instruction instruction) =>
        Walk.Reachable(instruction.Inputs).Where(IsWorthAName);

    private Block Run(Block block)
    {
        HashSet<Node> shared =
        [
            .. block
                .Flatten()
                .SelectMany(Candidates)
                .GroupBy(node => node)
                .Where(uses => uses.Skip(1).Any())
                .Select(uses => uses.Key),
        ];
        if (shared.Count == 0)
        {
            return block;
        }

        Dictionary<Node, Node> names = [];
        Block result = [];
        foreach (Instruction instruction in block)
        {
            foreach (
                Node value in Candidates(instruction)
                    .Where(value => shared.Contains(value) && !names.ContainsKey(value) && CanName(value))
            )
            {
                Node spelt = Traversal.Substitution(graph, names)(value);
                result.Add(new Let(names[value] = graph.NewNameFor(value), spelt));
            }

            Func<Node, Node> named = Traversal.Substitution(graph, names);
            result.Add(instruction.Map(named, inner => Run(inner.MapNodes(named))));
        }

        return result;
    }

    private bool CanName(Node value) => !value.Names.Any(name => usage.IsCell(name) || name.Op == Op.Buffer);
}
