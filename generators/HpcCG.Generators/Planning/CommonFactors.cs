using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>
/// Rewrites a[j] b + a[j] c as a[j] (b + c) in a loop over j, so that the adjoints of one value are added before the loop.
/// The result counts only where some term did, so a NaN in a[j] still cannot leak from an untaken branch.
/// </summary>
internal sealed class CommonFactors(Graph graph, int level)
{
    public Node Extract(Node effect)
    {
        if (effect.Op != Op.Scatter)
        {
            return effect;
        }

        Term[] terms = [.. Addends(effect[1]).Select(Split)];
        IGrouping<Node, Term>[] groups = [.. terms.GroupBy(term => term.Varying)];
        return groups.Length == terms.Length
            ? effect
            : graph.With(effect, [effect[0], graph.Total(groups.Select(Join))]);
    }

    private IEnumerable<Node> Addends(Node sum, int depth = 0)
    {
        // Shared subexpressions could make a deep sum exponentially long.
        const int deepest = 6;
        if (sum.IsOutside(level) || depth == deepest || sum.Op is not (Op.Add or Op.Subtract))
        {
            return [sum];
        }

        IEnumerable<Node> right = Addends(sum[1], depth + 1);
        return Addends(sum[0], depth + 1).Concat(sum.Op == Op.Add ? right : right.Select(graph.Negate));
    }

    private Term Split(Node node) =>
        node.Op switch
        {
            _ when node.IsOutside(level) => new Term(graph.True, node, graph.One),
            Op.Negate => Scale(Split(node[0]), graph.Real(-1)),
            Op.Multiply when node[0].IsOutside(level) => Scale(Split(node[1]), node[0], node),
            Op.Multiply when node[1].IsOutside(level) => Scale(Split(node[0]), node[1], node),
            Op.Select when node[0].IsOutside(level) && node[2].IsZero => Restrict(Split(node[1]), node[0]),
            Op.Select when node[0].IsOutside(level) && node[1].IsZero => Restrict(Split(node[2]), graph.Not(node[0])),
            _ => new Term(graph.True, graph.One, node),
        };

    private Term Scale(Term term, Node factor) => term with { Invariant = graph.Multiply(factor, term.Invariant) };

    // Two factors that the user kept apart could overflow together.
    private Term Scale(Term term, Node factor, Node product) =>
        term.Invariant == graph.One ? Scale(term, factor) : new Term(graph.True, graph.One, product);

    private Term Restrict(Term term, Node condition) => term with { Condition = graph.And(condition, term.Condition) };

    private Node Join(IGrouping<Node, Term> group)
    {
        Node any = group.Select(term => term.Condition).Aggregate(graph.Or);
        Node factor = group.Skip(1).Any()
            ? graph.Total(group.Select(term => graph.Select(term.Condition, term.Invariant, graph.Zero)))
            : group.First().Invariant;
        return graph.Select(any, graph.Multiply(factor, group.Key), graph.Zero);
    }

    /// <summary>Condition ? Invariant * Varying : 0, where only the last changes in the loop.</summary>
    private sealed record Term(Node Condition, Node Invariant, Node Varying);
}
