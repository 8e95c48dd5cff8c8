using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Computes before each loop the parts of its indices and conditions that it does not change, and the vectors that repeat one number.</summary>
internal static class Addressing
{
    public static Block Run(Graph graph, Block program) =>
        program.Rewrite(instruction => instruction is Loop loop ? Hoist(graph, loop) : null);

    private static bool IsHarmless(Node node) =>
        Simplifier.IsInline(node)
        || node
            is
        {
            Op: Op.Lanes,
            Text: "Broadcast" or "Mask" or "Count" or "Offset" or "Pack" or "Excess" or "FirstLanes"
        }
        || node.Op
            is Op.ToReal
                or Op.Less
                or Op.LessOrEqual
                or Op.Equal
                or Op.Select
                or Op.Negate
                or Op.Add
                or Op.Subtract
                or Op.Multiply;

    private static Block Hoist(Graph graph, Loop loop)
    {
        HashSet<Node> varying = [.. Traversal.Written([loop])];
        Dictionary<Node, Node> names = [];
        Block before = [];
        bool IsFixed(Node node) =>
            !node.Names.Any(varying.Contains)
            && Walk.Reachable([node]).All(part => IsHarmless(part) && part.Op != Op.Buffer);
        Node Name(Node value) =>
            value.Names.Length == 0 || value.Op is Op.Variable ? value : names.GetOrAdd(value, () => Define(value));
        Node Define(Node value)
        {
            Node name = graph.NewNameFor(
                value,
                value.IsVector ? graph.LabelOf(value.Names[0])
                    : value.Kind == Kind.Int ? "start"
                    : ""
            );
            before.Add(new Let(name, value));
            return name;
        }

        Node SplitSum(Rewriter rewriter, Node sum)
        {
            ILookup<bool, Node> terms = sum
                .Args.Select((atom, k) => graph.Multiply(graph.Int(sum.Coefficients[k]), atom))
                .ToLookup(IsFixed);
            Node moving = sum
                .Args.Select(
                    (atom, k) =>
                        IsFixed(atom)
                            ? graph.Int(0)
                            : graph.Multiply(graph.Int(sum.Coefficients[k]), rewriter.Rewrite(atom))
                )
                .Aggregate(graph.Add);
            return graph.Offset(graph.Add(Name(terms[true].Aggregate(graph.Int(0), graph.Add)), moving), sum.Integer);
        }

        // A test that must not wrap cannot be given parts that may have.
        Rewriter split = new(
            graph,
            (rewriter, node) =>
                node.Op == Op.Linear ? SplitSum(rewriter, node)
                : IsFixed(node) ? Name(node)
                : node.Op is Op.NonNegative or Op.IsExact or Op.Threshold ? node
                : null
        );
        Block Clean(Block block) =>
            [
                .. block.SelectMany(instruction =>
                {
                    if (instruction is Let let && IsFixed(let.Value) && varying.Remove(let.Place))
                    {
                        before.Add(let);
                        return [];
                    }

                    return new[]
                    {
                        instruction.Map(split.Rewrite, inner => instruction is Loop ? inner : Clean(inner)),
                    };
                }),
            ];
        Block body = Clean(loop.Body);
        return [.. before, loop with { Body = body }];
    }
}
