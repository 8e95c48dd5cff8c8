using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>A magnitude is no residual: its parts are. Taken for one, it would hide all but one direction of each point's error.</summary>
internal sealed class Magnitudes(Graph graph)
{
    private readonly Dictionary<Node, Node?> squares = [];

    /// <summary>The square of a value, with the roots that it undoes left out. Null if there are none.</summary>
    public Node? SquareOf(Node value) =>
        squares.TryGetValue(value, out Node? square) ? square : squares[value] = Expand(value);

    private Node? Expand(Node value) =>
        value switch
        {
            _ when !SquaredNorms.Moves(value) => null,
            { Op: Op.Function, Text: "Sqrt" } => value[0],
            { Op: Op.Function, Text: "Hypot" } => graph.Total(value.Args.Select(Square)),
            { Op: Op.Function, Text: "Abs" } => Square(value[0]),
            { Op: Op.Negate } => SquareOf(value[0]),
            { Op: Op.Multiply or Op.Divide } => OfProduct(value),
            { Op: Op.Select } => OfChoice(value[0], value[1], value[2]),
            { Op: Op.Function } when MathFunctions.Get(value.Text).PicksFirst is { } picksFirst => OfChoice(
                picksFirst(graph, value),
                value[0],
                value[1]
            ),
            _ => null,
        };

    private Node Square(Node value) => SquareOf(value) ?? SquaredNorms.Square(graph, value);

    /// <summary>Only a factor that is data can be taken outside.</summary>
    private Node? OfProduct(Node product)
    {
        int moving = SquaredNorms.Moves(product[0]) ? 0 : 1;
        bool isScaled = !SquaredNorms.Moves(product[1 - moving]) && (product.Op == Op.Multiply || moving == 0);
        return isScaled && SquareOf(product[moving]) is not null
            ? graph.With(product, [.. product.Args.Select(Square)])
            : null;
    }

    private Node? OfChoice(Node isFirst, Node first, Node second) =>
        (SquareOf(first) ?? SquareOf(second)) is null ? null : graph.Select(isFirst, Square(first), Square(second));
}
