using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>What is known of the zeros and infinities of an expression, whose products the chain rule must avoid.</summary>
internal static class Extremes
{
    /// <summary>Whether it can be infinite at an ordinary point: by overflow, at a pole, or as a datum such as the logarithm of zero.</summary>
    public static bool MayBeInfinite(Node value) =>
        Walk.Reachable([value], IsReal).Any(node => IsReal(node) && CanOverflow(node))
        || Walk.Reachable([value], node => IsReal(node) && node.Op != Op.Sum)
            .Any(node => IsReal(node) && IsDatum(node));

    /// <summary>When the data keep it the same for every x, as a dose of zero does for dose / x.</summary>
    public static Node IsHeldConstant(Graph graph, Node value)
    {
        Dictionary<Node, Node> isConstant = [];
        Node IsConstantAt(Node node, double number) =>
            graph.And(
                isConstant[node],
                graph.Compare(Op.Equal, number == 0 ? node : graph.Function("Abs", node), graph.Real(number))
            );
        Node Absorbs(Node node) =>
            graph.Or(
                IsConstantAt(node, 0),
                IsUnbounded(node) ? IsConstantAt(node, double.PositiveInfinity) : graph.False
            );

        foreach (Node node in Walk.Reachable([value], node => node.IsActive && node.Op is not (Op.Sum or Op.Load)))
        {
            isConstant[node] = node.Op switch
            {
                _ when !node.IsActive => graph.True,
                Op.Load or Op.Variable or Op.Sum => graph.False,
                Op.Multiply or Op.Divide => graph.Or(
                    graph.And(isConstant[node[0]], isConstant[node[1]]),
                    graph.Or(Absorbs(node[0]), Absorbs(node[1]))
                ),
                Op.Select => graph.Select(node[0], isConstant[node[1]], isConstant[node[2]]),
                Op.Function when node.Text == "Pow" => graph.Or(
                    graph.And(isConstant[node[0]], isConstant[node[1]]),
                    Absorbs(node[0])
                ),
                _ => graph.All(node.Args.Select(arg => isConstant[arg])),
            };
        }

        return isConstant[value];
    }

    private static bool IsReal(Node node) => node.Kind == Kind.Real;

    private static bool IsUnbounded(Node node) =>
        Walk.Reachable([node], IsReal).Any(part => IsReal(part) && CanOverflow(part));

    private static bool IsDatum(Node node) =>
        node.Op is Op.Code or Op.Static or Op.Member or Op.Call or Op.Variable
        || (node.Op == Op.Load && !node.IsLoadOf(Arrays.Point));

    private static bool CanOverflow(Node node) =>
        (node.Op == Op.Divide && !node[1].IsConstant)
        || (node.Op == Op.Function && MathFunctions.Get(node.Text).CanOverflow);
}
