using HpcCG.Generators.Model;

namespace HpcCG.Generators.Differentiation;

/// <summary>A derivative that counts only when its guard holds. Elsewhere it may be NaN, and is never added.</summary>
internal readonly record struct Adjoint(Node Guard, Node Value)
{
    public Node Masked(Graph graph) => graph.Select(Guard, Value, graph.Zero);
}

/// <summary>What reverse differentiation finds at one depth of loops.</summary>
internal sealed class Pullback
{
    /// <summary>The derivative by each load or variable that belongs to this depth.</summary>
    public List<(Node Leaf, Adjoint Adjoint)> Leaves { get; } = [];

    /// <summary>The derivative by each value that was computed before the loop started.</summary>
    public List<(Node Value, Adjoint Adjoint)> Captured { get; } = [];

    public List<(Node Sum, Adjoint Adjoint, Pullback Term)> Loops { get; } = [];

    /// <summary>The effects that add the derivatives by x to the gradient.</summary>
    public List<Node> Scatters(Graph graph) =>
        [
            .. ByIndex(graph).Select(entry => graph.Scatter(0, entry.Index, entry.Derivative)),
            .. Loops.SelectMany(loop => loop.Term.Scatters(graph).Select(effect => graph.SumLike(loop.Sum, effect))),
        ];

    public IEnumerable<(Node Index, Node Derivative)> ByIndex(Graph graph) =>
        Leaves.GroupBy(
            leaf => leaf.Leaf[1],
            (index, leaves) => (index, graph.Total(leaves.Select(leaf => leaf.Adjoint.Masked(graph))))
        );
}

/// <summary>Reverse-mode differentiation of an expression, giving expressions.</summary>
internal sealed class Reverse
{
    private readonly Graph graph;
    private readonly int? level;
    private readonly SortedDictionary<int, List<Adjoint>> pending = [];

    // Nodes whose adjoint may be infinite, so that a factor of zero must stop it.
    private readonly HashSet<Node> steep = [];

    private Reverse(Graph graph, int? level)
    {
        this.graph = graph;
        this.level = level;
    }

    public static Pullback Of(Graph graph, Node value) =>
        new Reverse(graph, null).Run(value, new Adjoint(graph.True, graph.One));

    public static Pullback OfTerm(Graph graph, Node sum, Adjoint seed) =>
        new Reverse(graph, sum.Level).Run(sum[2], seed);

    private Pullback Run(Node root, Adjoint seed)
    {
        Pullback result = new();
        Contribute(root, seed);
        while (pending.Count > 0)
        {
            // The newest node first: by then, everything that uses it has been seen.
            KeyValuePair<int, List<Adjoint>> next = pending.First();
            pending.Remove(next.Key);
            Visit(graph.Nodes[-next.Key], Merge(next.Value), result);
        }

        result.Leaves.Reverse();
        result.Loops.Reverse();
        return result;
    }

    private void Visit(Node node, Adjoint adjoint, Pullback result)
    {
        if (level is { } depth && node.IsOutside(depth))
        {
            result.Captured.Add((node, adjoint));
        }
        else if (node.Op is Op.Load or Op.Variable)
        {
            result.Leaves.Add((node, adjoint));
        }
        else if (node.Op == Op.Sum)
        {
            Pullback term = OfTerm(graph, node, adjoint);
            result.Loops.Add((node, adjoint, term));
            foreach (var captured in term.Captured)
            {
                Contribute(captured.Value, Gather(node, captured.Value, captured.Adjoint));
            }
        }
        else
        {
            foreach (Partial partial in Partials.Of(graph, node))
            {
                Node guard = graph.And(adjoint.Guard, partial.When);
                if (steep.Contains(node))
                {
                    guard = graph.And(guard, graph.Not(graph.Compare(Op.Equal, partial.Factor, graph.Zero)));
                }

                // Whether a variable is held constant is not known here, as it is in a closed form.
                if (steep.Contains(node) || (node.IsMutable && Partials.IsSteep(node) && partial.Argument == node[0]))
                {
                    steep.Add(partial.Argument);
                }

                Contribute(partial.Argument, new Adjoint(guard, graph.Multiply(adjoint.Value, partial.Factor)));
            }
        }
    }

    /// <summary>The derivative by a value that every iteration shares. If none used it, its own partials may be NaN.</summary>
    private Adjoint Gather(Node sum, Node value, Adjoint inside)
    {
        Node total = graph.SumLike(sum, inside.Masked(graph));
        bool isSafe = value.Op == Op.Load || (value.Op == Op.Sum && inside.Guard.IsTrue);
        return new Adjoint(isSafe ? graph.True : graph.Not(graph.Compare(Op.Equal, total, graph.Zero)), total);
    }

    private void Contribute(Node node, Adjoint adjoint)
    {
        if (!node.IsActive || adjoint.Value.IsZero || adjoint.Guard.IsFalse)
        {
            return;
        }

        if (!pending.TryGetValue(-node.Id, out List<Adjoint>? parts))
        {
            pending[-node.Id] = parts = [];
        }

        parts.Add(adjoint);
    }

    private Adjoint Merge(List<Adjoint> parts)
    {
        Adjoint[] byGuard =
        [
            .. parts.GroupBy(
                part => part.Guard,
                (guard, same) => new Adjoint(guard, graph.Total(same.Select(part => part.Value)))
            ),
        ];
        return byGuard is [var only]
            ? only
            : new Adjoint(
                byGuard.Select(part => part.Guard).Aggregate(graph.Or),
                graph.Total(byGuard.Select(part => part.Masked(graph)))
            );
    }
}
