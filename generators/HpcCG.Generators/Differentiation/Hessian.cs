using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>The part of the Hessian that lies near its diagonal, for preconditioning.</summary>
/// <param name="Effects">Scatters: band k at index i holds the second derivative by x[i] and x[i + k].</param>
/// <param name="Bands">How many bands there are, the diagonal included; 0 if there is nothing worth computing.</param>
/// <param name="BlockSize">The size of the independent blocks that tile x, or 0 if the bands run on.</param>
/// <param name="HasFarCoupling">Whether terms couple variables that lie farther apart.</param>
internal sealed record Hessian(List<Node> Effects, int Bands, int BlockSize, bool HasFarCoupling)
{
    public static readonly Hessian None = new([], 0, 0, false);

    private const int FarthestBand = KernelContract.FarthestBand;
    private const int MostLoads = 64;

    /// <summary>One entry, and the loops around it from the outermost in.</summary>
    private sealed record Entry(Node[] Loops, Node Index, int Band, Node Value);

    public static Hessian Of(Graph graph, Node value, Pullback gradient)
    {
        if (
            !gradient.IsTermwise
            || Walk.Reachable([value], node => node.IsActive).Count(node => node.IsLoadOf(Arrays.Point)) > MostLoads
        )
        {
            return None;
        }

        bool hasFarCoupling = false;
        List<Entry> entries = [];
        Collect(graph, gradient, [], entries, ref hasFarCoupling);

        // A band without the couplings beyond it need not be positive definite, nor much better than the diagonal.
        // A few parameters that every term shares are all coupled.
        if (hasFarCoupling || entries.All(entry => entry.Index.Loops == 0))
        {
            entries.RemoveAll(entry => entry.Band > 0);
        }

        List<Node> effects = entries.ConvertAll(e =>
            Enumerable
                .Reverse(e.Loops)
                .Aggregate(graph.Scatter(e.Band, e.Index, e.Value), (term, loop) => graph.SumLike(loop, term))
        );
        return entries.Count == 0
            ? None
            : new Hessian(effects, entries.Max(entry => entry.Band) + 1, FindBlockSize(graph, entries), hasFarCoupling);
    }

    private static void Collect(Graph graph, Pullback scope, Node[] loops, List<Entry> entries, ref bool hasFarCoupling)
    {
        foreach ((Node index, Node derivative) in scope.ByIndex(graph))
        {
            hasFarCoupling |= ReadsAnOuterElement(derivative, index);
            foreach (Node other in IndicesIn(derivative, index))
            {
                int? distance = graph.Distance(other, index);
                Node second = distance < 0 ? graph.Zero : ByElement(graph, other).Coefficient(derivative, 1);
                hasFarCoupling |= distance is null or > FarthestBand && index.Loops != 0 && !second.IsZero;
                if (distance <= FarthestBand && !second.IsZero)
                {
                    entries.Add(new Entry(loops, index, distance.Value, second));
                }
            }
        }

        foreach ((Node sum, Adjoint adjoint, Pullback term) in scope.Loops)
        {
            Collect(graph, term, [.. loops, sum], entries, ref hasFarCoupling);
            hasFarCoupling |= loops.Length > 0 && AddGaussNewton(graph, sum, adjoint, [.. loops, sum], entries);
        }
    }

    /// <summary>The indices of x that the derivative reads at the depth of the given index.</summary>
    private static IEnumerable<Node> IndicesIn(Node derivative, Node index) =>
        Walk.Reachable([derivative], node => node.IsActive && node.Depth >= index.Depth)
            .Where(node => node.IsLoadOf(Arrays.Point) && node[1].Depth == index.Depth)
            .Select(node => node[1])
            .Distinct();

    /// <summary>Whether it pairs this element with one that an enclosing loop picks, as a sum over all pairs does.</summary>
    private static bool ReadsAnOuterElement(Node derivative, Node index) =>
        Walk.Reachable([derivative], node => node.IsActive && node.Op != Op.Sum)
            .Any(node => node.IsLoadOf(Arrays.Point) && node[1].Loops != 0 && node[1].Depth < index.Depth);

    // A sum that does not vary with the element's loop has a counter of its own, even where the two look alike.
    private static Series ByElement(Graph graph, Node index) =>
        new(
            graph,
            (node, _) =>
                (node.Loops & index.Loops) != index.Loops ? graph.Zero
                : node.Op != Op.Load ? null
                : node[1] == index ? graph.One
                : graph.Zero
        );

    /// <summary>A function of an inner sum, such as a row's residual, couples all its terms. This is the diagonal of that.</summary>
    private static bool AddGaussNewton(Graph graph, Node sum, Adjoint adjoint, Node[] loops, List<Entry> entries)
    {
        Series bySum = new(
            graph,
            (node, _) =>
                node == sum ? graph.One
                : node.Op == Op.Load || node.Id < sum.Id ? graph.Zero
                : null
        );
        Node curvature = bySum.Coefficient(adjoint.Masked(graph), 1);
        if (curvature.IsZero)
        {
            return false;
        }

        Pullback term = Reverse.OfTerm(graph, sum, new Adjoint(graph.True, graph.One));
        entries.AddRange(
            term.ByIndex(graph)
                .Select(leaf => new Entry(
                    loops,
                    leaf.Index,
                    0,
                    graph.Multiply(curvature, graph.Square(leaf.Derivative))
                ))
        );
        return true;
    }

    private static int FindBlockSize(Graph graph, List<Entry> entries)
    {
        Entry[] couplings = [.. entries.Where(entry => entry.Band > 0)];
        return couplings.Length == 0
            ? 1
            : Enumerable.Range(2, 3).FirstOrDefault(size => couplings.All(entry => StaysInBlock(graph, entry, size)));
    }

    private static bool StaysInBlock(Graph graph, Entry entry, int size) =>
        graph.DivideTerms(entry.Index, size) is var (_, place) && place + entry.Band < size;
}
