using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>
/// Checks several accesses to an array at once. The code that makes them is written twice: with no checks for when all are
/// in range, and with a check on each for when some are not.
/// </summary>
internal sealed class RangeChecks(ScalarWriter scalars)
{
    private const int FarthestNeighbour = 16;

    private readonly Graph graph = scalars.Graph;

    /// <summary>Checks, before a flat loop, the accesses that move with its counter.</summary>
    public void AroundLoop(int level, IEnumerable<Node> terms, Node from, Node to, Action loop)
    {
        Node[] accesses =
        [
            .. AccessesUnder(terms)
                .Where(access => ArrayOf(access).IsOutside(level) && graph.AsAffine(IndexOf(access), level) is (1, _)),
        ];
        IEnumerable<string> tests = accesses.Select(access =>
            $"Hpc::Data.Holds({LengthOf(access)}, {scalars.Text(graph.AsAffine(IndexOf(access), level)!.Value.Offset)}, {scalars.Text(from)}, {scalars.Text(to)})"
        );
        Write([.. tests], accesses, loop);
    }

    /// <summary>Checks together the accesses to neighbouring elements, such as the coordinates of a point.</summary>
    public void AroundNeighbours(IEnumerable<Node> roots, Action body) => AroundScatters(AccessesUnder(roots), body);

    /// <summary>Likewise, for just these accesses.</summary>
    public void AroundScatters(IEnumerable<Node> accesses, Action body)
    {
        Node[][] runs =
        [
            .. accesses
                .Where(access => access.Kind != Kind.Other && !IndexOf(access).HasSum && !ArrayOf(access).HasSum)
                .GroupBy(access => (ArrayOf(access), graph.SplitConstant(IndexOf(access)).Symbolic))
                .Select(run => run.OrderBy(access => graph.SplitConstant(IndexOf(access)).Constant).ToArray())
                .Where(run => run.Length > 1 && Extent(run) is > 0 and <= FarthestNeighbour),
        ];
        string[] tests =
        [
            .. runs.Select(run =>
                $"Hpc::Data.Holds({LengthOf(run[0])}, {scalars.Define(IndexOf(run[0]))}, {Extent(run) + 1})"
            ),
        ];
        Write(tests, [.. runs.SelectMany(run => run)], body);
    }

    private static Node IndexOf(Node access) => access[access.Op == Op.Scatter ? 0 : 1];

    private int Extent(Node[] run) => graph.Distance(IndexOf(run[run.Length - 1]), IndexOf(run[0]))!.Value;

    // The gradient and the direction are as long as x.
    private Node ArrayOf(Node access) =>
        access.Op == Op.Scatter || access[0].Op == Op.Array ? graph.Array(Arrays.Point) : access[0];

    private string LengthOf(Node access) => scalars.Text(graph.Length(ArrayOf(access)));

    private IEnumerable<Node> AccessesUnder(IEnumerable<Node> roots) =>
        Walk.Reachable(roots, node => node.Op != Op.Sum && !scalars.IsKnown(node))
            .Where(node => !scalars.IsKnown(node) && (node.Op == Op.Scatter || (node.Op == Op.Load && node[2].IsTrue)));

    private void Write(string[] tests, Node[] accesses, Action body)
    {
        if (tests.Length == 0)
        {
            body();
            return;
        }

        scalars.Code.Block(
            $"if ({string.Join(" && ", tests.Distinct())})",
            () => scalars.Branch(() => scalars.WithoutChecks(accesses, body))
        );
        scalars.Code.Else(() => scalars.Branch(body));
    }
}
