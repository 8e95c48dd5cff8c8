using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Gives a fit of a few variables its gradient and its Gauss-Newton matrix in one sweep, and stores nothing. Each value
/// carries its slope by every variable, and each subtotal carries its own share of the matrix.
/// </summary>
internal sealed class ForwardFit
{
    /// <summary>Each variable adds about twice the method's code.</summary>
    private const int MostVariables = 8;

    private readonly Graph graph;
    private readonly Residuals residuals;
    private readonly Node matrix;
    private readonly ForwardMode[] directions;
    private readonly (int Row, int Column)[] entries;
    private readonly Dictionary<(Node, int, int), Node> shares = [];

    private ForwardFit(Graph graph, Residuals residuals, Node matrix, int variables)
    {
        this.graph = graph;
        this.residuals = residuals;
        this.matrix = matrix;
        IEnumerable<int> each = Enumerable.Range(0, variables);
        directions =
        [
            .. each.Select(k => new ForwardMode(graph, orders: 1, load => graph.Real(load[1].Is(k) ? 1 : 0))),
        ];
        entries = [.. each.SelectMany(row => Enumerable.Range(0, row + 1).Select(column => (row, column)))];
    }

    /// <summary>Null unless it is a fit that reads a few variables at constant indices.</summary>
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    /// <param name="matrix">The buffer to add to, by rows. The Gauss-Newton matrix is that plus its transpose.</param>
    public static Block? Run(Graph graph, Block program, Node matrix)
    {
        Node[] indices =
        [
            .. program
                .Flatten()
                .OfType<Let>()
                .Where(let => let.Value.IsLoadOf(Arrays.Point))
                .Select(let => let.Value[1]),
        ];
        if (
            !indices.All(index => index is { IsConstant: true, Integer: >= 0 and < MostVariables })
            || Residuals.Find(graph, program) is not { } residuals
        )
        {
            return null;
        }

        int variables = indices.Max(index => index.Integer) + 1;
        Check hasVariables = new(graph.InRange(graph.Int(variables - 1), graph.Length(graph.Array(Arrays.Point))));
        return [hasVariables, .. program.Rewrite(new ForwardFit(graph, residuals, matrix, variables).Expand)];
    }

    private IEnumerable<Instruction> Expand(Instruction instruction) =>
        [
            instruction,
            .. directions.SelectMany(direction => direction.Following(instruction)),
            .. instruction switch
            {
                Resize resize when residuals.Subtotals.Contains(resize.Buffer) => entries.Select(entry =>
                    resize with
                    {
                        Buffer = ShareOf(resize.Buffer, entry),
                    }
                ),
                Assignment assignment when residuals.TermsOf(assignment) is { } terms => Add(assignment, terms),
                _ => [],
            },
        ];

    private IEnumerable<Instruction> Add(Assignment assignment, Term[] terms) =>
        [
            .. entries.Select(entry =>
                assignment with
                {
                    Place = ShareOf(assignment.Place, entry),
                    Value = graph.Total(terms.Select(term => Weigh(term.Factor, ShareOf(term, entry)))),
                }
            ),
            .. directions
                .Where(_ => assignment.Output == graph.Totals)
                .Select(
                    (direction, k) =>
                        new Accumulate(graph.At(graph.Gradient, graph.Int(k)), direction.Coefficient(assignment.Value))
                ),
        ];

    /// <summary>A term that does not count may be NaN.</summary>
    private Node Weigh(Node factor, Node share) => graph.Function(MathFunctions.Chain, factor, share);

    private Node ShareOf(Term term, (int Row, int Column) entry) =>
        term switch
        {
            Square square => graph.Scale(
                entry.Row == entry.Column ? 1 : 2,
                graph.Multiply(
                    directions[entry.Row].Coefficient(square.Residual),
                    directions[entry.Column].Coefficient(square.Residual)
                )
            ),
            Subtotal subtotal => ShareOf(subtotal.Place, entry),
            _ => graph.Zero,
        };

    private Node ShareOf(Node place, (int Row, int Column) entry)
    {
        Node rowStart = graph.Multiply(graph.Int(entry.Row), graph.Length(graph.Array(Arrays.Point)));
        return place.Op != Op.Load
                ? shares.GetOrAdd((place, entry.Row, entry.Column), () => graph.NewDerivativeOf(place, "Matrix"))
            : place[0] == graph.Totals ? graph.At(matrix, graph.Offset(rowStart, entry.Column))
            : graph.At(ShareOf(place[0], entry), place[1]);
    }
}
