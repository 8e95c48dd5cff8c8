using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>A derivative that counts only when its guard holds. Elsewhere it may be NaN, and is never added.</summary>
internal readonly record struct Adjoint(Node Guard, Node Value)
{
    public Node Masked(Graph graph) => graph.Select(Guard, Value, graph.Zero);

    public static Adjoint Merge(Graph graph, List<Adjoint> parts)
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

/// <summary>What reverse differentiation finds at one depth of loops.</summary>
internal sealed class Pullback
{
    /// <summary>The derivative by each load or variable that belongs to this depth.</summary>
    public List<(Node Leaf, Adjoint Adjoint)> Leaves { get; } = [];

    /// <summary>The derivative by each value that was computed before the loop started.</summary>
    public List<(Node Value, Adjoint Adjoint)> Captured { get; } = [];

    public List<(Node Sum, Adjoint Adjoint, Pullback Term)> Loops { get; } = [];

    /// <summary>The derivative by each sum that varies with this loop's counter and not with that of the loop around it.</summary>
    public List<(Node Sum, Adjoint Adjoint)> Shared { get; } = [];

    /// <summary>Whether each derivative is that of its own term alone, as the bands of the Hessian assume.</summary>
    public bool IsTermwise =>
        Shared.Count == 0 && !Leaves.Any(leaf => leaf.Leaf.IsLoadOfHistory) && Loops.All(loop => loop.Term.IsTermwise);

    /// <summary>The effects that add the derivatives by x to the gradient.</summary>
    public List<Node> Scatters(Graph graph) =>
        [
            .. ByIndex(graph).Select(entry => graph.Scatter(0, entry.Index, entry.Derivative)),
            .. Loops.SelectMany(loop => loop.Term.Scatters(graph).Select(effect => graph.SumLike(loop.Sum, effect))),
        ];

    public IEnumerable<(Node Index, Node Derivative)> ByIndex(Graph graph) =>
        Leaves
            .Where(leaf => !leaf.Leaf.IsLoadOfHistory)
            .GroupBy(
                leaf => leaf.Leaf[1],
                (index, leaves) => (index, graph.Total(leaves.Select(leaf => leaf.Adjoint.Masked(graph))))
            );
}

/// <summary>Reverse-mode differentiation of an expression, giving expressions.</summary>
internal sealed class Reverse
{
    private readonly Graph graph;
    private readonly Node? loop;
    private readonly Node? outerLoop;
    private readonly SortedDictionary<int, List<Adjoint>> pending = [];

    // Nodes whose adjoint may be infinite, so that a factor of zero must stop it.
    private readonly HashSet<Node> steep = [];

    private Reverse(Graph graph, Node? loop, Node? outerLoop)
    {
        this.graph = graph;
        this.loop = loop;
        this.outerLoop = outerLoop;
    }

    public static Pullback Of(Graph graph, Node value) =>
        new Reverse(graph, null, null).Run([(value, new Adjoint(graph.True, graph.One))]);

    public static Pullback OfTerm(Graph graph, Node sum, Adjoint seed) => OfTerms(graph, sum, [(sum[2], seed)]);

    public static Pullback OfTerms(Graph graph, Node loop, IEnumerable<(Node Term, Adjoint Seed)> terms) =>
        new Reverse(graph, loop, null).Run(terms);

    private Pullback Run(IEnumerable<(Node Root, Adjoint Seed)> roots)
    {
        Pullback result = new();
        foreach ((Node root, Adjoint seed) in roots)
        {
            Contribute(root, seed);
        }
        while (pending.Count > 0)
        {
            // The newest node first: by then, everything that uses it has been seen.
            KeyValuePair<int, List<Adjoint>> next = pending.First();
            pending.Remove(next.Key);
            Visit(graph.Nodes[-next.Key], Adjoint.Merge(graph, next.Value), result);
        }

        result.Leaves.Reverse();
        result.Loops.Reverse();
        return result;
    }

    private void Visit(Node node, Adjoint adjoint, Pullback result)
    {
        if (loop is not null && node.IsOutside(loop.Level))
        {
            result.Captured.Add((node, adjoint));
        }
        else if (node.Op is Op.Load or Op.Variable)
        {
            result.Leaves.Add((node, adjoint));
            if (node.IsLoadOfHistory)
            {
                Schedule(node[0][0]);
            }
        }
        else if (node.IsRecurrence)
        {
            VisitRecurrence(new Recurrence(graph, node), result);
        }
        else if (node.Op == Op.Sum && IsShared(node))
        {
            result.Shared.Add((node, adjoint));
        }
        else if (node.Op == Op.Sum)
        {
            AddLoop(node, adjoint, new Reverse(graph, node, loop).Run([(node[2], adjoint)]), result);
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

    /// <summary>A recurrence has no adjoint of its own to wait for, only its turn after all the readers of its histories.</summary>
    private void Schedule(Node recurrence) => Contribute(recurrence, new Adjoint(graph.True, graph.One));

    private void AddLoop(Node sum, Adjoint adjoint, Pullback term, Pullback result)
    {
        result.Loops.Add((sum, adjoint, term));
        foreach ((Node value, Adjoint inside) in term.Captured)
        {
            Contribute(
                value,
                value.IsRecurrence ? inside with { Guard = graph.True, Value = graph.One } : Gather(sum, value, inside)
            );
        }

        foreach ((Node inner, _, Pullback innerTerm) in term.Loops)
        {
            foreach ((Node shared, Adjoint inside) in innerTerm.Shared)
            {
                VisitShared(sum, inner, shared, inside, result);
            }
        }
    }

    private void VisitRecurrence(Recurrence primal, Pullback result)
    {
        RecurrenceAdjoint builder = new(graph, primal);
        Recurrence adjoint = builder.Build(result);
        Pullback step = builder.Step(adjoint.Before);
        step.Leaves.RemoveAll(leaf => leaf.Leaf.IsLoadOfHistory && leaf.Leaf[0][0] == primal.Loop);
        step.Captured.RemoveAll(captured => captured.Value == primal.Loop);
        AddLoop(primal.Loop, new Adjoint(graph.True, graph.One), step, result);
        for (int k = 0; k < primal.Count; k++)
        {
            Contribute(primal.Initial[k], builder.Seed(primal.Initial[k], adjoint.Final(k)));
        }
    }

    /// <summary>
    /// A unit of one layer feeds every unit of the next. Going back through it once for each would add a loop to the nest.
    /// That does not matter where the term has an inner loop of its own anyway.
    /// </summary>
    private bool IsShared(Node sum) =>
        loop is { IsPlainSum: true }
        && outerLoop is { IsPlainSum: true }
        && !sum.VariesWith(outerLoop.Level)
        && !loop[0].VariesWith(outerLoop.Level)
        && !loop[1].VariesWith(outerLoop.Level)
        && !Walk.Reachable([loop[2]], node => node.IsActive && node.VariesWith(loop.Level))
            .Any(node => node.Op == Op.Sum && node.VariesWith(loop.Level) && node.VariesWith(outerLoop.Level));

    /// <summary>Interchanges the two loops, so that the shared sum is visited once, with the total of its adjoints.</summary>
    private void VisitShared(Node outer, Node inner, Node shared, Adjoint inside, Pullback result)
    {
        Substitution swap = new(
            graph,
            new()
            {
                [graph.Index(outer.Level)] = graph.Index(inner.Level),
                [graph.Index(inner.Level)] = graph.Index(outer.Level),
            }
        );
        Node total = graph.Sum(inner.Level, outer[0], outer[1], swap.Apply(inside.Masked(graph)));
        Node sum = graph.Inherit(graph.Sum(outer.Level, inner[0], inner[1], swap.Apply(shared)), inner);
        Adjoint seed = new(
            inside.Guard.IsTrue ? graph.True : graph.Not(graph.Compare(Op.Equal, total, graph.Zero)),
            total
        );
        AddLoop(sum, seed, new Reverse(graph, sum, loop).Run([(sum[2], seed)]), result);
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
}
