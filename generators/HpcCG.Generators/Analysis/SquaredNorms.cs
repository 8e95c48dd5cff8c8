using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// Squares a magnitude by dropping its root. The square is smooth where the magnitude is not, and its parts are residuals
/// where the magnitude would pass for one.
/// </summary>
internal sealed class SquaredNorms(Graph graph)
{
    public static Node Simplify(Graph graph, Node value)
    {
        SquaredNorms squares = new(graph);
        return new Rewriter(
            graph,
            (rewriter, node) =>
                !(node.DependsOnPoint || node.HasOpaque) ? node
                : node.Op == Op.Multiply ? squares.Simplify(rewriter.RewriteArguments(node))
                : null
        ).Rewrite(value);
    }

    public static Node Square(Graph graph, Node value) => new SquaredNorms(graph).Simplify(graph.Square(value));

    /// <summary>Whether its form shows that it is never negative.</summary>
    public static bool IsNeverNegative(Node node) =>
        Walk.Closure([node], part => PartsWithSign(part) ?? []).All(part => PartsWithSign(part) is not null);

    /// <summary>The parts that must not be negative for it not to be, or null if it may be regardless.</summary>
    private static Node[]? PartsWithSign(Node node) =>
        node switch
        {
            { Op: Op.Constant, Number: >= 0 } or { Op: Op.Function, Text: "Abs" or "Hypot" or "Sqrt" } => [],
            { Op: Op.Multiply } when node[0] == node[1] => [],
            { Op: Op.Add or Op.Multiply or Op.Divide } => node.Args,
            { IsPlainSum: true } => [node[2]],
            { Op: Op.Select } => [node[1], node[2]],
            { Op: Op.ToReal, Args: [{ Op: Op.Length }] } => [],
            _ => null,
        };

    private Node Simplify(Node product)
    {
        if (product.Op != Op.Multiply)
        {
            return product;
        }

        Node core = CoreOf(product[0]);
        return Moves(core) && core == CoreOf(product[1]) && SquareOf(core) is { } square
            ? graph.Inherit(WithCore(product[0], WithCore(product[1], square)), product)
            : product;
    }

    /// <summary>Whether it may have a derivative.</summary>
    public static bool Moves(Node node) => node.IsActive || node.HasOpaque;

    /// <summary>Which argument a product or quotient only scales, if either.</summary>
    private static int? ScaledArgument(Node node) =>
        node.Op is Op.Multiply or Op.Divide && !Moves(node[1]) ? 0
        : node.Op == Op.Multiply && !Moves(node[0]) ? 1
        : null;

    private static Node CoreOf(Node node) => ScaledArgument(node) is { } k ? CoreOf(node[k]) : node;

    /// <summary>The same factors around another core. They are applied one by one, as their product could overflow.</summary>
    private Node WithCore(Node node, Node core) =>
        ScaledArgument(node) is { } k
            ? graph.With(node, [.. node.Args.Select((arg, at) => at == k ? WithCore(arg, core) : arg)])
            : core;

    private Node? SquareOf(Node norm) =>
        norm switch
        {
            { Op: Op.Function, Text: "Abs" or "Hypot" } => graph.Total(
                norm.Args.Select(part => Simplify(graph.Square(part)))
            ),
            { Op: Op.Function, Text: "Sqrt" } when IsNeverNegative(norm[0]) => norm[0],
            _ => null,
        };
}
