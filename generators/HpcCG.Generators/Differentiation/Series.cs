using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>Forward differentiation: the Taylor coefficients of expressions along a line.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="seed">A coefficient of a node that moves by itself, such as a load; null for any other node.</param>
internal sealed class Series(Graph graph, Func<Node, int, Node?> seed)
{
    private const int HighestDegree = KernelContract.HighestDegree;

    private readonly Dictionary<(Node, int), Node> known = [];

    /// <summary>The series of f(x + t d) in t.</summary>
    public static Series AlongDirection(Graph graph) =>
        new(graph, (node, order) => node.IsLoadOf(Arrays.Point) ? DirectionTerm(graph, node, order) : null);

    public static Node DirectionTerm(Graph graph, Node load, int order) =>
        order == 1 ? graph.With(load, [graph.Array(Arrays.Direction), load[1], load[2], load[3]]) : graph.Zero;

    /// <summary>The degree of a polynomial in x, or null for any other function and for a degree too high to use.</summary>
    public static int? DegreeOf(Node root)
    {
        Dictionary<Node, int> degrees = [];
        foreach (Node node in Walk.Reachable([root], node => node.DependsOnPoint))
        {
            degrees[node] = Math.Min(
                HighestDegree + 1,
                node switch
                {
                    { DependsOnPoint: false } => 0,
                    { Op: Op.Load } when node.IsLoadOf(Arrays.Point) && !node.Args.Any(arg => arg.DependsOnPoint) => 1,
                    { Op: Op.Add or Op.Subtract or Op.Negate } => node.Args.Max(arg => degrees[arg]),
                    { Op: Op.Multiply } => degrees[node[0]] + degrees[node[1]],
                    { Op: Op.Divide } when !node[1].DependsOnPoint => degrees[node[0]],
                    { Op: Op.Select } when !node[0].DependsOnPoint => Math.Max(degrees[node[1]], degrees[node[2]]),
                    { Op: Op.Sum } when !node[0].DependsOnPoint && !node[1].DependsOnPoint => degrees[node[2]],
                    _ => HighestDegree + 1,
                }
            );
        }

        return degrees[root] <= HighestDegree ? degrees[root] : null;
    }

    public Node Coefficient(Node node, int order)
    {
        if (order == 0 || !node.IsActive)
        {
            return order == 0 ? node : graph.Zero;
        }

        return known.TryGetValue((node, order), out Node? coefficient)
            ? coefficient
            : known[(node, order)] = seed(node, order) ?? Derive(node, order);
    }

    private Node Derive(Node node, int order) =>
        node.Op switch
        {
            Op.Sum => graph.SumLike(node, Coefficient(node[2], order)),
            Op.Load when node.IsLoadOfHistory => graph.Lookup(
                graph.History(Tangent(node[0][0], order), node[0].Integer),
                node[1]
            ),
            Op.Multiply when node[0] == node[1] => Square(node[0], order),
            Op.Multiply => graph.Total(
                Enumerable
                    .Range(0, order + 1)
                    .Select(k => graph.Multiply(Coefficient(node[0], k), Coefficient(node[1], order - k)))
            ),
            _ => graph.Total(
                Partials
                    .Of(graph, node)
                    .Select(partial => graph.Select(partial.When, Chain(partial, order), graph.Zero))
            ),
        };

    /// <summary>The recurrence that one coefficient of each variable follows.</summary>
    private Node Tangent(Node loop, int order)
    {
        if (known.TryGetValue((loop, order), out Node? tangent))
        {
            return tangent;
        }

        Recurrence primal = new(graph, loop);
        Series step = new(
            graph,
            (node, k) =>
                k < order || node.IsOutside(loop.Level) ? Coefficient(node, k)
                : node.IsLoadOfHistory && node[0][0] == loop ? graph.State(loop.Level, node[0].Integer)
                : seed(node, k)
        );
        Node[] initial = [.. primal.Initial.Select(value => Coefficient(value, order))];
        Node[] next = [.. primal.NextFromHistory().Select(value => step.Coefficient(value, order))];
        return known[(loop, order)] = primal.Like(initial, next, primal.IsBackward).Loop;
    }

    private Node Square(Node a, int order)
    {
        Node cross = graph.Total(
            Enumerable
                .Range(0, (order + 1) / 2)
                .Select(k => graph.Multiply(Coefficient(a, k), Coefficient(a, order - k)))
        );
        return graph.Add(graph.Scale(2, cross), order % 2 == 0 ? graph.Square(Coefficient(a, order / 2)) : graph.Zero);
    }

    // From f' = p a', by comparing the coefficients of both sides.
    private Node Chain(Partial partial, int order) =>
        graph.Total(
            Enumerable
                .Range(1, order)
                .Where(k => !Coefficient(partial.Argument, k).IsZero)
                .Select(k =>
                    graph.Scale(
                        (double)k / order,
                        graph.Multiply(Coefficient(partial.Argument, k), Coefficient(partial.Factor, order - k))
                    )
                )
        );
}
