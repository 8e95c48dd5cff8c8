using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Moves each value that is used once into the expression that uses it, where a product and a sum can become one instruction.</summary>
internal static class ExpressionTrees
{
    /// <summary>About a line of code.</summary>
    private const int MostOperations = 8;

    public static Block Build(Graph graph, Block program, bool dataMayChange)
    {
        Usage usage = new(graph, program);
        return Build(program);

        Block Build(Block block)
        {
            Dictionary<Node, Node> moved = [];
            Block result = [];
            foreach (Instruction original in block)
            {
                Instruction instruction = original.Map(Traversal.Substitution(graph, moved), Build);
                if (instruction is Let let && CanMove((Let)original, let.Value))
                {
                    moved[let.Place] = let.Value;
                }
                else
                {
                    result.Add(instruction);
                }
            }

            return result;
        }

        bool CanMove(Let let, Node value) =>
            usage.Mentions(let.Place) is [_, var user and (Assignment or Check or Branch or Effect)]
            && usage.BlockOf(user) == usage.BlockOf(let)
            && (graph.LabelOf(let.Place).Length == 0 || value.Op is Op.Multiply or Op.Variable or Op.Negate)
            && !value.HasCall
            && !(dataMayChange && Purity.ReadsData(let.Value))
            && Walk.Reachable([value], node => node.Kind == Kind.Real)
                .Count(node => node is { Kind: Kind.Real, Args.Length: > 0 })
                < (value.Op == Op.Multiply ? 2 : 1) * MostOperations
            && Walk.Reachable(user.Inputs).Sum(node => node.Args.Count(arg => arg == let.Place)) <= 1
            && !value
                .Names.SelectMany(usage.Writers)
                .Any(write => usage.Order(write) > usage.Order(let) && usage.Order(write) < usage.Order(user));
    }
}
