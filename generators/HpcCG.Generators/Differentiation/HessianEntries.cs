using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>A value to add at (i, j) and at (j, i). So an entry of the diagonal holds half its second derivative.</summary>
internal sealed record HessianEntry(Node Row, Node Column, Node Value);

/// <summary>The outer product of a gradient with itself, times a weight.</summary>
internal sealed record OuterProduct(Node Weight, Pullback Gradient);

/// <summary>The part of the Hessian that each iteration of a loop adds, or with no loop, the whole.</summary>
internal sealed class HessianScope(Node? loop, HessianScope? parent)
{
    public Node? Loop => loop;

    public HessianScope? Parent => parent;

    public List<HessianEntry> Entries { get; } = [];

    public List<OuterProduct> Products { get; } = [];

    public List<HessianScope> Inner { get; } = [];

    public bool IsEmpty => Entries.Count == 0 && Products.Count == 0 && Inner.All(scope => scope.IsEmpty);

    /// <summary>Sums over the same range share a scope.</summary>
    public HessianScope Enter(Node sum)
    {
        HessianScope? scope = Inner.Find(inner =>
            inner.Loop!.Level == sum.Level && inner.Loop[0] == sum[0] && inner.Loop[1] == sum[1]
        );
        if (scope is null)
        {
            scope = new HessianScope(sum, this);
            Inner.Add(scope);
        }

        return scope;
    }

    public HessianScope Only(OuterProduct product) => new(loop, parent) { Products = { product } };

    public HessianScope Without(OuterProduct product)
    {
        HessianScope copy = new(loop, parent);
        copy.Entries.AddRange(Entries);
        copy.Products.AddRange(Products.Where(other => !ReferenceEquals(other, product)));
        copy.Inner.AddRange(Inner);
        return copy;
    }

    /// <summary>A copy with other values. An entry that becomes zero stays, as the runtime knows entries by their order.</summary>
    public HessianScope RewriteEntries(Rewriter rewriter, HessianScope? newParent = null)
    {
        HessianScope copy = new(loop, newParent);
        copy.Entries.AddRange(Entries.Select(entry => entry with { Value = rewriter.Rewrite(entry.Value) }));
        copy.Products.AddRange(Products);
        copy.Inner.AddRange(Inner.Select(inner => inner.RewriteEntries(rewriter, copy)));
        return copy;
    }

    /// <summary>An entry that a loop does not move becomes a sum over that loop, which can run on vectors.</summary>
    public void Add(Graph graph, Node row, Node column, Node value)
    {
        if (value.IsZero)
        {
            return;
        }

        (row, column) = row.Id <= column.Id ? (row, column) : (column, row);
        int known = Entries.FindIndex(entry => entry.Row == row && entry.Column == column);
        if (loop is not null && !row.VariesWith(loop.Level) && !column.VariesWith(loop.Level))
        {
            parent!.Add(graph, row, column, graph.SumLike(loop, value));
        }
        else if (known >= 0)
        {
            Entries[known] = Entries[known] with { Value = graph.Add(Entries[known].Value, value) };
        }
        else
        {
            Entries.Add(new HessianEntry(row, column, value));
        }
    }
}

/// <summary>The whole Hessian, as entries and outer products.</summary>
/// <param name="Scope">What to add.</param>
/// <param name="IsLeastSquares">Whether f is a sum of squares, so that the Gauss-Newton matrix is twice J'J.</param>
/// <param name="HasResidualTerms">Whether the runtime can choose to add the curvature of the residuals.</param>
/// <param name="CanBeExact">Whether it is then the exact Hessian.</param>
internal sealed record HessianEntries(HessianScope Scope, bool IsLeastSquares, bool HasResidualTerms, bool CanBeExact)
{
    /// <summary>Whether f is a sum of squares and robust losses, each of which the Gauss-Newton matrix takes for a weighted square.</summary>
    public bool IsReweighted { get; init; }

    /// <summary>Whether a loop adds to the diagonal alone, variable by variable, as a ridge or a mass does.</summary>
    public bool HasDiagonalLoop =>
        Scope.Inner.Exists(loop =>
            loop is { Entries.Count: > 0, Products.Count: 0, Inner.Count: 0 }
            && loop.Entries.TrueForAll(entry => entry.Row == entry.Column && !Walk.IsReadFromData(entry.Row))
        );

    /// <summary>Null where the Hessian has no such form that is cheap to compute.</summary>
    public static HessianEntries? Of(Graph graph, Node value) =>
        new HessianSplitter(graph, reweights: false).Split(value);

    /// <summary>The same, but reweighted if all the terms are squares and robust losses.</summary>
    public static HessianEntries? WithReweighting(Graph graph, Node value) =>
        new HessianSplitter(graph, reweights: true).Split(value) ?? Of(graph, value);
}
