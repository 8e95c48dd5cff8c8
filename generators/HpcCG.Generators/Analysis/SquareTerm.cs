using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>A product that is a weight times the square of a residual, however it is bracketed.</summary>
internal sealed record SquareTerm(Node Weight, Node Residual)
{
    /// <summary>Null if it is none.</summary>
    public static SquareTerm? Of(Graph graph, Node product)
    {
        List<Node> above = [];
        List<Node> below = [];
        Split(product, above, below);
        if (TakePairs(graph, above) is not { } numerator || above.Any(factor => factor.IsActive))
        {
            return null;
        }

        // A variance that the model predicts belongs to the residual. One that grows with the residual makes a robust loss.
        Node[] variances = [.. below.Where(factor => factor.IsActive)];
        if (Walk.Reachable(variances, part => part.Id > numerator.Id).Contains(numerator))
        {
            return null;
        }

        Node Product(IEnumerable<Node> factors) => factors.Aggregate(graph.One, graph.Multiply);
        return new SquareTerm(
            graph.Divide(Product(above), Product(below.Where(factor => !factor.IsActive))),
            variances.Length == 0 ? numerator : graph.Divide(numerator, graph.Function("Sqrt", Product(variances)))
        );
    }

    private static void Split(Node node, List<Node> above, List<Node> below)
    {
        if (node.Op == Op.Multiply && node[0] == node[1])
        {
            above.AddRange(node.Args);
        }
        else if (node.Op is Op.Multiply or Op.Divide)
        {
            Split(node[0], above, below);
            Split(node[1], node.Op == Op.Multiply ? above : below, node.Op == Op.Multiply ? below : above);
        }
        else
        {
            above.Add(node);
        }
    }

    /// <summary>Removes the factors that stand twice, and returns the product of one of each.</summary>
    private static Node? TakePairs(Graph graph, List<Node> factors)
    {
        Node? root = null;
        while (factors.Find(factor => !factor.IsConstant && factors.Count(other => other == factor) > 1) is { } twice)
        {
            factors.Remove(twice);
            factors.Remove(twice);
            root = root is null ? twice : graph.Multiply(root, twice);
        }

        return root;
    }
}
