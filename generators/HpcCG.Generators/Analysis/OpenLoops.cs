using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>The ranges of the loops being evaluated, from the outermost in, and the tests on indices that they settle.</summary>
internal sealed class OpenLoops(Graph graph)
{
    private readonly List<(Node? From, Node? To)> ranges = [];

    public int Depth => ranges.Count;

    /// <summary>Opens a loop, whose range may not be known yet.</summary>
    public void Enter(Node? from, Node? to) => ranges.Add((from, to));

    public void Leave() => ranges.RemoveAt(ranges.Count - 1);

    /// <summary>The condition, or its value where that is certain.</summary>
    public Node Decide(Node condition) =>
        condition switch
        {
            { Op: Op.And } => graph.And(Decide(condition[0]), Decide(condition[1])),
            { Op: Op.Equal, Args: [{ Kind: Kind.Int } a, var b] } when graph.Distance(a, b) is { } distance =>
                graph.Bool(distance == 0),
            { Op: Op.InRange } when IsInRange(condition[0], condition[1]) => graph.True,
            { Op: Op.InRange } when graph.Distance(condition[0], condition[1]) >= 0 => graph.False,
            _ => condition,
        };

    private bool IsInRange(Node index, Node length)
    {
        int level = index.Depth - 1;
        if (
            level < 0
            || level >= Depth
            || ranges[level] is not ({ } from, { } to)
            || graph.AsAffine(index, level) is not ( > 0 and var stride, var offset)
        )
        {
            return false;
        }

        Node At(Node counter) => graph.Add(graph.Multiply(graph.Int(stride), counter), offset);
        return At(from) is { IsConstant: true, Integer: >= 0 } && graph.Distance(length, At(graph.Offset(to, -1))) > 0;
    }
}
