using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Carries Taylor coefficients along one direction beside each value of a program whose activities are marked.</summary>
internal sealed class ForwardMode
{
    private static readonly string[] Suffixes = ["Slope", "Curvature"];

    private readonly Graph graph;
    private readonly int orders;
    private readonly Func<Node, Node> direction;
    private readonly Series series;
    private readonly Rewriter carefulProducts;
    private readonly Dictionary<(Node, int), Node> coefficients = [];

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="orders">How many coefficients to carry.</param>
    /// <param name="direction">The element of the direction that goes with a load of x.</param>
    public ForwardMode(Graph graph, int orders, Func<Node, Node> direction)
    {
        this.graph = graph;
        this.orders = orders;
        this.direction = direction;
        series = new Series(graph, (node, order) => node.Op is Op.Variable or Op.Load ? Of(node, order) : null);
        carefulProducts = new Rewriter(
            graph,
            (inner, node) =>
                node.Op == Op.Multiply
                    ? graph.Function(MathFunctions.Chain, inner.Rewrite(node[0]), inner.Rewrite(node[1]))
                    : null
        );
    }

    /// <summary>Whether a zero is to hide a NaN in every product, and not only in those of a steep function.</summary>
    public bool IsCareful { get; init; }

    /// <summary>The program whose result is the second coefficient along d.</summary>
    public static Block Curvature(Graph graph, Block program)
    {
        ForwardMode forward = new(graph, orders: 2, load => Series.DirectionTerm(graph, load, 1));
        return program.Rewrite(instruction =>
            instruction is Assignment total && total.Output == graph.Totals
                ? [total with { Value = forward.Coefficient(total.Value, 2) }]
                : [instruction, .. forward.Following(instruction)]
        );
    }

    /// <summary>Says where the slopes of a buffer of the caller's are to go.</summary>
    public void KeepSlopeIn(Node buffer, Node slopes) => coefficients[(buffer, 1)] = slopes;

    /// <summary>The instructions that do for the coefficients what this one does for a value.</summary>
    public IEnumerable<Instruction> Following(Instruction instruction) =>
        instruction switch
        {
            Assignment { Output.IsActive: true } assignment when assignment.Output != graph.Totals => Enumerable
                .Range(1, orders)
                .Select(order =>
                    assignment with
                    {
                        Place = Of(assignment.Place, order),
                        Value = Coefficient(assignment.Value, order),
                    }
                ),
            Resize { Buffer.IsActive: true } resize => Enumerable
                .Range(1, orders)
                .Select(order => resize with { Buffer = Of(resize.Buffer, order) }),
            _ => [],
        };

    /// <summary>An argument that stands still gives no slope, even where the function's own is infinite.</summary>
    public Node Coefficient(Node value, int order = 1) =>
        IsCareful || Partials.IsSteep(value)
            ? carefulProducts.Rewrite(series.Coefficient(value, order))
            : series.Coefficient(value, order);

    private Node Of(Node place, int order) =>
        place.IsLoadOf(Arrays.Point) ? (order == 1 ? direction(place) : graph.Zero)
        : place.Op == Op.Load ? graph.At(Of(place[0], order), place[1])
        : coefficients.GetOrAdd((place, order), () => graph.NewDerivativeOf(place, Suffixes[order - 1]));
}
