using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>
/// Recognises a term that rises with a sum of squares, or with the size of a residual, and ever more slowly: a robust loss.
/// Data count as positive. A mistake costs only speed, since the matrix that comes of it just shapes a direction.
/// </summary>
internal static class RobustLosses
{
    /// <summary>The values through which alone a function depends on x, from the outermost in.</summary>
    public static IEnumerable<Node> SoleArguments(Node function)
    {
        SortedSet<Node> frontier = new(Comparer<Node>.Create((a, b) => a.Id - b.Id)) { function };
        while (frontier.Max is { Op: not (Op.Sum or Op.Load or Op.Variable) } newest)
        {
            frontier.Remove(newest);
            frontier.UnionWith(newest.Args.Where(arg => arg.IsActive));
            if (frontier.Count == 1)
            {
                yield return frontier.Max;
            }
        }
    }

    /// <summary>The sum of squares that a term is a loss of, or null.</summary>
    public static Node? SquaresOf(Node term, Node weight, Func<Node, bool> isSquare) =>
        SoleArguments(term).FirstOrDefault(argument => IsSumOfSquares(argument, isSquare)) is { } squares
        && Trend(term, squares) * Sign(weight) > 0
            ? squares
            : null;

    /// <summary>The residual that a term is a loss of, or null. A bare absolute value is none: its weight has no bound.</summary>
    public static Node? ResidualOf(Node term, Adjoint weight, bool isInBranch)
    {
        Node? even = SoleArguments(term)
            .Prepend(term)
            .FirstOrDefault(node => node is { Op: Op.Function, Text: "Abs" or "Cosh" });
        bool isSmooth = even is not null && (even.Text == "Abs" ? isInBranch : even != term);
        return isSmooth && Trend(term, even!) * Sign(weight.Value) > 0 ? even![0] : null;
    }

    public static bool IsSumOfSquares(Node node, Func<Node, bool> isSquare) =>
        !node.IsActive
        || isSquare(node)
        || node.Op switch
        {
            Op.Add => node.Args.All(arg => IsSumOfSquares(arg, isSquare)),
            Op.Sum => IsSumOfSquares(node[2], isSquare),
            Op.Multiply or Op.Divide when Partials.IsLinear(node) => node.Args.All(arg =>
                arg.IsActive ? IsSumOfSquares(arg, isSquare) : Sign(arg) > 0
            ),
            _ => false,
        };

    private static int Sign(Node factor) =>
        factor.Op switch
        {
            Op.Constant => factor.Number < 0 ? -1 : 1,
            Op.Negate => -Sign(factor[0]),
            Op.Multiply or Op.Divide => Sign(factor[0]) * Sign(factor[1]),
            _ => 1,
        };

    /// <summary>1 if it rises with the argument and -1 if it falls, while levelling off. Zero if its form shows neither.</summary>
    private static int Trend(Node term, Node argument)
    {
        Dictionary<Node, int> trends = [];
        foreach (Node node in Walk.Reachable([term], node => node.IsActive && node != argument))
        {
            trends[node] =
                node == argument ? 1
                : node.IsActive ? Trend(node, trends)
                : 0;
        }

        return trends[term];
    }

    private static int Trend(Node node, Dictionary<Node, int> known)
    {
        Node[] moving = [.. node.Args.Where(arg => arg.IsActive).Distinct()];
        int[] trends = [.. moving.Select(arg => known[arg])];
        int shared = trends.Distinct().Count() == 1 ? trends[0] : 0;
        return node switch
        {
            { Op: Op.Add or Op.Select } => shared,
            { Op: Op.Negate } => -shared,
            { Op: Op.Subtract } when moving.Length == 1 => node[0].IsActive ? shared : -shared,
            { Op: Op.Multiply or Op.Divide } when Partials.IsLinear(node) => shared
                * Sign(node[node[0].IsActive ? 1 : 0]),
            { Op: Op.Divide } => node[0].IsActive ? shared : -shared * Sign(node[0]),
            { Op: Op.Multiply } or { Op: Op.Function, Text: "Exp" } => Math.Min(shared, 0),
            {
                Op: Op.Function,
                Text: "Sqrt" or "Cbrt" or "Log" or "Log2" or "Log10" or "LogP1" or "Atan" or "Tanh" or "Min"
            } => shared,
            { Op: Op.Function, Text: "Pow" } when !node[1].IsActive => node[1] is { IsConstant: true, Number: > 1 }
                ? Math.Min(shared, 0)
                : shared * Sign(node[1]),
            _ => 0,
        };
    }
}
