using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

// Lags, as in 'previous = x[i]'. The variable is carried, but the next iteration can work its value out from the index.
internal sealed partial class SymbolicEvaluator
{
    /// <summary>Runs one iteration, and adds to the range every lag that it reads. A lag of a lag takes another round.</summary>
    private Iteration IterateWithLags(LoopBody body, LoopRange range)
    {
        Iteration iteration = Iterate(body, range);
        HashSet<Node> read =
        [
            .. Walk.Reachable(iteration.Next.Values, node => node.HasOpaque && node.Id >= iteration.FirstFresh),
        ];
        Variable[] lags =
        [
            .. body
                .Changed.Except(range.Starts.Keys)
                .Where(v => !scratch.Holds(v))
                .Where(v => read.Contains(iteration.Start[v]) && CanLag(iteration, iteration.Next[v])),
        ];
        foreach (var lag in lags)
        {
            AddLag(range, lag, iteration.Next[lag]);
        }

        return lags.Length == 0 ? iteration : IterateWithLags(body, range);
    }

    // The value will be computed twice, so it may hold neither a call nor an inner loop.
    private bool CanLag(Iteration iteration, Node value) =>
        value is { Kind: not Kind.Other, HasCall: false }
        && iteration.IsFixed(value)
        && !Walk.Reachable([value], node => node.VariesWith(Level))
            .Any(node => node.Op == Op.Sum && node.VariesWith(Level));

    private void AddLag(LoopRange range, Variable lag, Node value)
    {
        Node index = graph.Index(Level);
        Node entry = values[lag]!;
        (Node first, Node last) =
            range.Step == 1 ? (range.From, graph.Offset(range.To, -1)) : (graph.Offset(range.To, -1), range.From);
        Node isLater = graph.Not(graph.Compare(Op.Equal, index, first));
        Node runs = graph.Compare(Op.Less, range.From, range.To);

        // A lag that starts as if there had been one more iteration is a plain stencil.
        Node hasEarlier = AtIndex(value, graph.Offset(first, -range.Step), graph.True) == entry ? graph.True : isLater;
        range.Starts[lag] = graph.Name(
            graph.Select(hasEarlier, AtIndex(value, graph.Offset(index, -range.Step), hasEarlier), entry),
            lag.Name
        );
        range.Finals[lag] = graph.Select(runs, AtIndex(value, last, runs), entry);
    }

    /// <summary>The value in another iteration, which exists when the condition holds.</summary>
    private Node AtIndex(Node value, Node index, Node exists)
    {
        Node Guarded(Node node) =>
            !node.HasGuard || node.IsLoadOfHistory
                ? node
                : WithGuard(node, graph.And(node.Guard, node.Op == Op.Call ? exists : LoadGuard(node, exists)));

        return new Substitution(graph, new() { [graph.Index(Level)] = index }) { Adjust = Guarded }.Apply(value);
    }
}
