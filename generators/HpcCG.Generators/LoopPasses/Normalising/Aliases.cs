using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Which arrays each offset into the scratch memory may lead to. An array is known by the variable that its allocation defines.</summary>
internal sealed class Aliases
{
    private readonly Dictionary<Node, HashSet<Node>> targets = [];
    private readonly Dictionary<Node, HashSet<Node>> contents = [];
    private readonly Node scratch;
    private int found;

    public Aliases(Block program, Node scratch)
    {
        this.scratch = scratch;
        Assignment[] assignments = [.. program.Flatten().OfType<Assignment>()];
        for (int known = -1; known < found;)
        {
            known = found;
            Array.ForEach(assignments, Follow);
        }
    }

    /// <summary>The variables that may hold an offset.</summary>
    public IEnumerable<Node> Offsets => targets.Keys;

    public IEnumerable<Node> ArraysOf(Node value) =>
        value.Op switch
        {
            Op.Variable => targets.Find(value) ?? [],
            Op.Load when value[0] == scratch => ArraysOf(value[1]).SelectMany(HeldBy),
            Op.Select => value.Args.Skip(1).SelectMany(ArraysOf),
            Op.Linear or Op.ToReal or Op.Code => value.Args.SelectMany(ArraysOf),
            _ => [],
        };

    /// <summary>The arrays whose offsets this one may hold, as a jagged array holds its rows.</summary>
    public IEnumerable<Node> HeldBy(Node array) => contents.Find(array) ?? [];

    private void Follow(Assignment assignment)
    {
        Node[] arrays = assignment is NewArray ? [assignment.Place] : [.. ArraysOf(assignment.Value)];
        Dictionary<Node, HashSet<Node>> map = assignment.IsToBuffer ? contents : targets;
        foreach (Node key in assignment.IsToBuffer ? ArraysOf(assignment.Place[1]).ToArray() : [assignment.Place])
        {
            found += arrays.Count(array => map.GetOrAdd(key, () => []).Add(array));
        }
    }
}
