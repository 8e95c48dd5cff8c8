using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// Exact second derivatives, from products of the generated Lagrangian. A sweep takes a colour of columns in each lane.
/// A small problem gives each variable its own, and a larger one is traced for its pattern.
/// </summary>
internal sealed unsafe class SweptDerivatives(
    MatrixResources resources,
    KktPattern pattern,
    GeneratedFunctions functions
) : IDerivatives
{
    /// <summary>With so few variables, a trace costs more than the sweeps that it could save.</summary>
    private const int FewVariables = 12;

    private readonly VectorPool memory = new(resources);
    private readonly SymmetricColoring coloring = new(resources);
    private int* readStarts;
    private Read* reads;
    private int planned;
    private bool mayReuse;
    private bool isFirst;
    private double lastWeight;

    public double* Values { get; private set; }

    private static int Lanes => Vector<double>.Count;

    private int Sweeps => (coloring.Count + Lanes - 1) / Lanes;

    private IndexSets Sets => field ??= new(resources);

    public void Begin(bool mayReuse) => (this.mayReuse, isFirst) = (mayReuse, true);

    public Differentiation Take(double* x, double weight, double* multipliers)
    {
        if (!isFirst && functions.IsQuadratic && weight == lastWeight)
        {
            return Differentiation.Unchanged;
        }

        functions.MoveTo(x, weight, multipliers);
        if (
            isFirst
                ? !TryFindPattern()
                : functions.Has(LagrangianTraits.HasMovingPattern) && !pattern.IsDense && !TryTrace(adds: true)
        )
        {
            return Differentiation.Failed;
        }

        (isFirst, lastWeight) = (false, weight);
        if (planned != pattern.Version)
        {
            PlanReads();
        }

        return TrySweep() ? Differentiation.Done : Differentiation.Failed;
    }

    private bool TryFindPattern()
    {
        (int n, int m) = (functions.Variables, functions.Rows);
        if (n > FewVariables || n + m > KktSystem.LargestDense)
        {
            int version = pattern.Version;
            bool isKnown = mayReuse && !pattern.IsDense && pattern.HasShape(n, m);
            if (isKnown && TryTrace(adds: true) && pattern.Version == version)
            {
                return true;
            }

            if (TryTrace(adds: false) || !KktPattern.FitsInFull(n, m))
            {
                return pattern.Version != version && !Sets.IsFull;
            }
        }

        pattern.MakeDense(n, m);
        return true;
    }

    private bool TryTrace(bool adds)
    {
        ReadOnlySpan<double> rows = functions.Trace(Sets);
        if (rows.IsEmpty)
        {
            return false;
        }

        Sets.BeginListing();
        return pattern.TryTake(Sets, rows, functions.Variables, adds);
    }

    /// <summary>Sorts the entries by the sweep that shows them.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void PlanReads()
    {
        coloring.Color(pattern);
        memory.Reclaim();
        Values = memory.Take(pattern.Count);
        reads = memory.Take<Read>(pattern.Count);
        readStarts = memory.TakeCleared<int>(Sweeps + 2);
        VisitEntries(readStarts + 2, list: null);
        for (int sweep = 1; sweep <= Sweeps; sweep++)
        {
            readStarts[sweep + 1] += readStarts[sweep];
        }

        VisitEntries(readStarts + 1, reads);
        planned = pattern.Version;
    }

    /// <summary>Advances the counter of each entry's sweep, and writes the read there if there is a list.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void VisitEntries(int* next, Read* list)
    {
        for (int row = 0; row < pattern.Size; row++)
        {
            for (int entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
            {
                int column = pattern.Columns[entry];
                (int shown, int seeded) = coloring.IsReadIn(row, column) ? (row, column) : (column, row);
                (int sweep, int lane) = Math.DivRem(coloring.Colors[seeded], Lanes);
                int place = next[sweep]++;
                if (list is not null)
                {
                    list[place] = new Read(entry, (shown * Lanes) + lane);
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private bool TrySweep()
    {
        Vector<double>* seeds = functions.Seeds;
        var products = (double*)functions.Products;
        int* colors = coloring.Colors;
        for (int sweep = 0, size = pattern.Size; sweep < Sweeps; sweep++)
        {
            for (int column = 0; column < size; column++)
            {
                seeds[column] = ProbedMatrix.Unit(colors[column] - (sweep * Lanes));
            }

            if ((sweep > 0 && resources.Deadline.HasPassed) || !functions.TryMultiply())
            {
                return false;
            }

            for (Read* read = reads + readStarts[sweep], end = reads + readStarts[sweep + 1]; read < end; read++)
            {
                Values[read->Entry] = products[read->Product];
            }
        }

        return true;
    }

    private readonly record struct Read(int Entry, int Product);
}
