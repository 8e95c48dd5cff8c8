using HpcCG.Generators.Model;
using HpcCG.Generators.Planning;

namespace HpcCG.Generators.Emission;

/// <summary>Writes scalar loops, handing each nested loop that can run on vectors to <see cref="VectorLoopWriter"/>.</summary>
/// <param name="scalars">The method being written.</param>
/// <param name="width">The vectors to use, or null for none.</param>
internal sealed class LoopWriter(ScalarWriter scalars, Width? width)
{
    private readonly Graph graph = scalars.Graph;
    private readonly CodeWriter code = scalars.Code;

    /// <summary>Runs the loops that the roots need, then the roots that are effects.</summary>
    public void Prepare(IReadOnlyList<Node> roots)
    {
        foreach (var group in Schedule.Loops(graph, roots, scalars.IsKnown))
        {
            WriteGroup(group);
        }

        foreach (var effect in roots.Where(root => root.Kind == Kind.Effect && root.Op != Op.Sum))
        {
            scalars.Perform(effect);
        }
    }

    public Dictionary<Node, string> DeclareTotals(LoopGroup group)
    {
        foreach (var invariant in group.Invariants)
        {
            scalars.Define(invariant);
        }

        Dictionary<Node, string> totals = group.Sums.ToDictionary(
            sum => sum,
            sum => scalars.Names.Fresh(graph.NameOf(sum) ?? "sum")
        );
        foreach (var total in totals.Values)
        {
            code.Line($"double {total} = 0;");
        }

        return totals;
    }

    /// <summary>Each loop of the group over its own range, which may be clipped, and may skip what vectors have done.</summary>
    public void WriteLoops(LoopGroup group, Dictionary<Node, string> totals, bool isChunked, string? done)
    {
        foreach (Loop loop in group.Loops)
        {
            string i = CounterName(group.Level);
            string from = scalars.Text(loop.From);
            string to = scalars.Text(loop.To);
            string end = scalars.Names.Fresh("end");
            string first = isChunked ? $"int.Max({from}, chunk.From)" : from;
            string start =
                $"int {i} = {(done is null ? first : $"{done}.Skip({first})")}, {end} = {(isChunked ? $"int.Min({to}, chunk.To)" : to)}";
            code.Block(
                $"for ({start}; {i} < {end}; {(done is null ? $"{i}++" : $"{i} = {done}.Skip({i} + 1)")})",
                () => WriteIteration(group, loop, i, totals)
            );
        }
    }

    public string CounterName(int level) => scalars.Names.Fresh(graph.NameOf(graph.Index(level)) ?? "i");

    private void WriteIteration(LoopGroup group, Loop loop, string counter, Dictionary<Node, string> totals) =>
        scalars.Scope(
            loop.Terms,
            () =>
            {
                scalars.Bind(graph.Index(group.Level), counter);
                Prepare([.. loop.Terms]);
                foreach (var sum in loop.Sums)
                {
                    scalars.Accumulate(totals[sum], sum[2]);
                }
            }
        );

    private void WriteGroup(LoopGroup group)
    {
        Dictionary<Node, string> totals = DeclareTotals(group);
        if (width is not null && VectorPlan.Of(graph, group) is { } plan)
        {
            string interior = new VectorLoopWriter(scalars, plan, width, Fusion.None).Write(totals, isChunked: false);
            new LoopWriter(scalars, width: null).WriteLoops(group, totals, isChunked: false, interior);
        }
        else
        {
            WriteLoops(group, totals, isChunked: false, done: null);
        }

        foreach (var total in totals)
        {
            scalars.Bind(total.Key, total.Value);
        }
    }
}
