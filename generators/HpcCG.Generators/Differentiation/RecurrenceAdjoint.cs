using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>The adjoint of a recurrence: another, which runs the other way and carries the derivative by each variable.</summary>
internal sealed class RecurrenceAdjoint(Graph graph, Recurrence primal)
{
    private readonly Node loop = primal.Loop;
    private readonly Node[] next = primal.NextFromHistory();

    /// <summary>Builds it from the derivatives by the elements of the histories, which the readers of those have left.</summary>
    public Recurrence Build(Pullback readers)
    {
        Node[] byElement =
        [
            .. Enumerable.Range(0, primal.Count).Select(k => ByPosition(readers, graph.History(loop, k))),
        ];
        Pullback step = Step(k => graph.State(loop.Level, k));
        Node isStep = graph.InRange(graph.Subtract(graph.Index(loop.Level), loop[0]), graph.Subtract(loop[1], loop[0]));
        Node isLastStep = graph.InRange(primal.Steps, graph.Subtract(loop[1], loop[0]));
        Node At(int k, Node position) =>
            Substitution.Apply(graph, byElement[k], graph.Position, position, node => Decide(node, isStep, isLastStep));

        Node Carried(int k) =>
            graph.Total(
                step.Leaves.Where(leaf => leaf.Leaf == primal.Before(k)).Select(leaf => leaf.Adjoint.Masked(graph))
            );

        return primal.Like(
            byElement.Select((_, k) => At(k, primal.FinalPosition)),
            byElement.Select((_, k) => graph.Add(At(k, primal.PositionBefore), Carried(k))),
            !primal.IsBackward
        );
    }

    /// <summary>The derivatives by everything that a step reads, given those by its results.</summary>
    public Pullback Step(Func<int, Node> byResult) =>
        Reverse.OfTerms(graph, loop, next.Select((value, k) => (value, Seed(value, byResult(k)))));

    /// <summary>A result that nothing uses may have a slope that is not finite, unless it is a polynomial.</summary>
    public Adjoint Seed(Node value, Node derivative)
    {
        bool isPolynomial = Walk.Reachable([value], node => node.IsActive && node.Op != Op.Load)
            .All(node => !node.IsActive || node.Op is not (Op.Function or Op.Divide));
        return new Adjoint(
            isPolynomial ? graph.True : graph.Not(graph.Compare(Op.Equal, derivative, graph.Zero)),
            derivative
        );
    }

    private Node Decide(Node node, Node isStep, Node isLastStep) =>
        node == isStep ? graph.True
        : node == isLastStep ? graph.False
        : node.Op == Op.Equal && node.Args.Contains(primal.FinalPosition) && node.Args.Contains(primal.PositionBefore)
            ? graph.False
        : node;

    /// <summary>The derivative by the element at any position of a history.</summary>
    private Node ByPosition(Pullback scope, Node history, Node? enclosing = null)
    {
        Node total = graph.Zero;
        Node summed = graph.Total(scope.Loops.Select(inner => ByPosition(inner.Term, history, inner.Sum)));
        foreach (
            (Node load, Adjoint adjoint) in scope.Leaves.Where(leaf =>
                leaf.Leaf.Op == Op.Load && leaf.Leaf[0] == history
            )
        )
        {
            if (
                enclosing is not null
                && graph.AsAffine(load[1], enclosing.Level) is (var stride and (1 or -1), var offset)
            )
            {
                // One iteration reads the element, so no sum is needed.
                Node reader = graph.Multiply(graph.Int(stride), graph.Subtract(graph.Position, offset));
                Node isRead = graph.InRange(
                    graph.Subtract(reader, enclosing[0]),
                    graph.Subtract(enclosing[1], enclosing[0])
                );
                Node derivative = Substitution.Apply(
                    graph,
                    adjoint.Masked(graph),
                    graph.Index(enclosing.Level),
                    reader
                );
                total = graph.Add(total, graph.Select(isRead, derivative, graph.Zero));
            }
            else
            {
                summed = graph.Add(
                    summed,
                    graph.Select(graph.Compare(Op.Equal, graph.Position, load[1]), adjoint.Masked(graph), graph.Zero)
                );
            }
        }

        return graph.Add(total, enclosing is null ? summed : graph.SumLike(enclosing, summed));
    }
}
