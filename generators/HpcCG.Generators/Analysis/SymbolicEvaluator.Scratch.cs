using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

// Scratch arrays. A small one that is reached only by constant indices is just a few more variables.
internal sealed partial class SymbolicEvaluator
{
    private const int LargestKnownArray = 64;
    private const string ScratchReason = "it keeps values in an array made inside the method";

    private readonly List<Variable> cells = [];
    private Site? scratchSite;
    private bool isScratchOpaque;

    private IEnumerable<Variable> LiveCells => cells.Where(cell => values[cell] is not null);

    private Node Reserve(Node length, Site site)
    {
        if (length is not { IsConstant: true, Integer: >= 0 and <= LargestKnownArray })
        {
            LoseScratch(site, length);
            return graph.Opaque(Kind.Int, "", ScratchReason, site);
        }

        scratchSite ??= site;
        int offset = cells.Count;
        for (int k = 0; k < length.Integer; k++)
        {
            cells.Add(graph.NewVariable("", Kind.Real));
            values[cells[offset + k]] = graph.Zero;
        }

        return graph.Int(offset);
    }

    private Variable? CellAt(Node index, Node isInside) =>
        !isScratchOpaque && isInside.IsTrue && index.IsConstant && index.Integer >= 0 && index.Integer < cells.Count
            ? cells[index.Integer]
            : null;

    private Node ReadScratch(Node index, Node isInside)
    {
        if (CellAt(index, isInside) is { } cell)
        {
            return values[cell] ?? graph.Zero;
        }

        Pin([index, isInside, .. LiveCells.Select(c => values[c]!)]);
        return graph.Opaque(Kind.Real, "", ScratchReason, scratchSite!);
    }

    private void WriteScratch(Store store)
    {
        Node index = Evaluate(store.Element[1]);
        Node isInside = Evaluate(store.Element[2]);
        Node value = Evaluate(store.Value);
        if (CellAt(index, isInside) is { } cell)
        {
            values[cell] = value;
        }
        else
        {
            LoseScratch(store.Site, index, isInside, value);
        }
    }

    private void LoseScratch(Site site, params Node[] involved)
    {
        scratchSite = isScratchOpaque ? scratchSite : site;
        isScratchOpaque = true;
        Pin([path, .. involved]);
    }
}
