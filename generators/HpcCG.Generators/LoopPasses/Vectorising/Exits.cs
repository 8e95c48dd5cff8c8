using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Tests early in an iteration the indices that come from its data. If one fails before the iteration has had any
/// effect, the loop can end there, and leave the rest to a loop that tests each access.
/// </summary>
internal sealed class Exits
{
    private readonly Graph graph;

    /// <summary>The conditions to go before each instruction of the body.</summary>
    private readonly List<(int Position, Node Condition)> exits = [];

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="usage">Of the loop.</param>
    /// <param name="loop">A simplified loop.</param>
    /// <param name="outputs">The cells and buffers outside it that it writes.</param>
    /// <param name="isWanted">Whether to try a test.</param>
    public Exits(Graph graph, Usage usage, For loop, HashSet<Node> outputs, Func<Node, bool> isWanted)
    {
        this.graph = graph;
        HashSet<Node> pending = [.. loop.Body.Written()];
        int firstEffect = loop
            .Body.TakeWhile(i => !i.Flatten().Any(step => step is Effect || outputs.Contains(step.Output!)))
            .Count();
        HashSet<Node> seen = [];
        for (int position = 0; position < loop.Body.Count; position++)
        {
            foreach (Instruction user in loop.Body[position].Flatten())
            {
                foreach (Node test in Walk.Reachable(user.Inputs).Where(node => isWanted(node) && seen.Add(node)))
                {
                    For[] inner = [.. usage.LoopsChanging(test, user).Where(other => other.Counter != loop.Counter)];
                    if (Bounds.Everywhere(graph, test, inner, pending.Contains) is { } conditions)
                    {
                        Tests.Add(test);
                        exits.AddRange(conditions.Select(condition => (Math.Min(position, firstEffect), condition)));
                    }
                }
            }

            pending.ExceptWith(position < firstEffect && loop.Body[position] is Let let ? [let.Place] : []);
        }
    }

    /// <summary>The tests that the exits imply.</summary>
    public List<Node> Tests { get; } = [];

    /// <summary>The body, or one with an instruction for each of its, with the exits.</summary>
    public Block Insert(Block body)
    {
        ILookup<int, Node> merged = exits
            .GroupBy(exit =>
                exit.Condition is { Op: Op.Within, Args: [var index, var length] }
                    ? (graph.SplitConstant(index).Symbolic, length)
                    : (exit.Condition, null)
            )
            .ToLookup(
                same => same.Min(exit => exit.Position),
                same => Merge([.. same.Select(exit => exit.Condition).Distinct()])
            );
        return
        [
            .. body.SelectMany(
                (instruction, k) =>
                    merged[k]
                        .Where(test => !test.IsTrue)
                        .Select(Instruction (test) => new Leave(test))
                        .Append(instruction)
            ),
        ];
    }

    /// <summary>One test for neighbouring elements, such as the coordinates of a point.</summary>
    private Node Merge(Node[] tests)
    {
        if (tests.Length == 1 || !tests.All(test => Bounds.HasSmallConstants(test[0])))
        {
            return graph.All(tests);
        }

        Node[] indices = [.. tests.Select(test => test[0]).OrderBy(index => graph.SplitConstant(index).Constant)];
        int extent = graph.Distance(indices.Last(), indices[0])!.Value;
        return extent < 0
            ? graph.All(tests)
            : graph.Within(indices[0], graph.Larger(graph.Offset(tests[0][1], -extent), graph.Int(0)));
    }
}
