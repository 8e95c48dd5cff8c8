using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Everything that is added up, stored or done over one range of a counter.</summary>
internal sealed record Loop(Node From, Node To, Node[] Sums, Node[] Effects)
{
    /// <summary>The user's loop that it comes from.</summary>
    public Site? Site { get; init; }

    public IEnumerable<Node> Terms => Sums.SelectMany(sum => sum.Args.Skip(2)).Concat(Effects);
}

/// <summary>Loops whose ends differ by small constants, and which can share one vector loop.</summary>
internal sealed class LoopGroup(Graph graph, int level, Loop[] loops)
{
    public int Level => level;

    public Loop[] Loops => loops;

    public IEnumerable<Node> Sums => loops.SelectMany(loop => loop.Sums);

    public IEnumerable<Node> Terms => loops.SelectMany(loop => loop.Terms);

    public bool HasEffects => loops.Any(loop => loop.Effects.Length > 0);

    public bool IsSequential => Sums.Any(sum => sum.IsSequential);

    public bool IsFlat => !Inside(Terms).Any(node => node.Op == Op.Sum);

    /// <summary>The range that every loop covers.</summary>
    public (Node From, Node To) Shared => (Ordered(loop => loop.From).Last(), Ordered(loop => loop.To).First());

    /// <summary>The range that some loop covers.</summary>
    public (Node From, Node To) Hull => (Ordered(loop => loop.From).First(), Ordered(loop => loop.To).Last());

    /// <summary>What must be known before the loops start.</summary>
    public IEnumerable<Node> Invariants =>
        Walk.Invariants([.. Terms, .. loops.SelectMany(loop => new[] { loop.From, loop.To })], level);

    /// <summary>The nodes under the roots that are computed in each iteration.</summary>
    public IEnumerable<Node> Inside(IEnumerable<Node> roots) => Walk.Reachable(roots, IsInside).Where(IsInside);

    private bool IsInside(Node node) => node.Kind == Kind.Effect || !node.IsOutside(level);

    private IEnumerable<Node> Ordered(Func<Loop, Node> end) =>
        loops.Select(end).OrderBy(node => graph.SplitConstant(node).Constant);
}
