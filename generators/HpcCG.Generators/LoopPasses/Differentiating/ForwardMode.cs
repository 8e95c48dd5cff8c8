using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Turns a program into one whose result is the second Taylor coefficient along d, by carrying two coefficients beside each value.</summary>
internal sealed class ForwardMode
{
    private static readonly string[] Suffixes = ["Slope", "Curvature"];

    private readonly Graph graph;
    private readonly Series series;
    private readonly Rewriter products;
    private readonly Dictionary<(Node, int), Node> coefficients = [];

    private ForwardMode(Graph graph, Func<Node, Node, Node> times)
    {
        this.graph = graph;
        series = new Series(graph, (node, order) => node.Op is Op.Variable or Op.Load ? Of(node, order) : null);
        products = new Rewriter(
            graph,
            (inner, node) => node.Op == Op.Multiply ? times(inner.Rewrite(node[0]), inner.Rewrite(node[1])) : null
        );
    }

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    /// <param name="times">Multiplies two coefficients.</param>
    public static Block Run(Graph graph, Block program, Func<Node, Node, Node> times) =>
        program.Rewrite(new ForwardMode(graph, times).Expand);

    private IEnumerable<Instruction>? Expand(Instruction instruction) =>
        instruction switch
        {
            Assignment total when total.Output == graph.Totals =>
            [
                total with
                {
                    Value = series.Coefficient(total.Value, 2),
                },
            ],
            Assignment { Output.IsActive: true } assignment => [assignment, Of(assignment, 1), Of(assignment, 2)],
            Resize { Buffer.IsActive: true } resize =>
            [
                resize,
                resize with
                {
                    Buffer = Of(resize.Buffer, 1),
                },
                resize with
                {
                    Buffer = Of(resize.Buffer, 2),
                },
            ],
            _ => null,
        };

    private Assignment Of(Assignment assignment, int order) =>
        assignment with
        {
            Place = Of(assignment.Place, order),
            Value = products.Rewrite(series.Coefficient(assignment.Value, order)),
        };

    private Node Of(Node place, int order) =>
        place.IsLoadOf(Arrays.Point) ? Series.DirectionTerm(graph, place, order)
        : place.Op == Op.Load ? graph.At(Of(place[0], order), place[1])
        : coefficients.GetOrAdd((place, order), () => graph.NewDerivativeOf(place, Suffixes[order - 1]));
}
