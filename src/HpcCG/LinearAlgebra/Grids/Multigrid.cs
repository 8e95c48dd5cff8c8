using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>A V-cycle on a grid of two or three dimensions. It halves one axis at a time, and smooths once all are halved.</summary>
internal sealed unsafe class Multigrid(MatrixResources resources) : MatrixSolver
{
    private const int MostCoarsestCells = 40;

    /// <summary>The weight of a variable that a bound holds: next to nothing on the coarse grids, but still smoothed.</summary>
    private const double HeldWeight = 1e-6;

    private readonly List<GridLevel> levels = [new(resources)];
    private readonly DenseCholesky coarsest = new(resources);
    private readonly PinnedBuffer cellBuffer = resources.NewBuffer();
    private readonly PinnedBuffer pointBuffer = resources.NewBuffer();
    private readonly PinnedBuffer coarseBuffer = resources.NewBuffer();
    private readonly PinnedBuffer weightBuffer = resources.NewBuffer();
    private GridShape shape;
    private double pairs;
    private int depth;
    private byte* held;

    /// <summary>How freely each variable follows the coarse grids, or null if all do.</summary>
    private double* weights;

    /// <summary>The cell of each variable, and for each distance between cells, one more than its stored point.</summary>
    private int* cellOf;
    private byte* pointAt;

    public override string Description => "multigrid";

    public override double SetUpCost => (Costs.Entry * pairs) + (3 * SolveCost);

    public override double SolveCost => (shape.Z > 1 ? 9.0 : 4.0) * Size;

    /// <summary>It leaves out what couples the fields.</summary>
    public override int UsualIterations => shape.Fields > 1 ? 60 : 10;
    private int Size => CellsOf(shape) * shape.Fields;

    public void Plan(GridShape grid, double entryCount)
    {
        shape = grid;
        pairs = entryCount;
        cellOf = null;
    }

    public override void Clear(byte* held)
    {
        this.held = held;
        GridLevel finest = levels[0];
        finest.Clear(shape);
        if (cellOf is not null)
        {
            return;
        }

        cellOf = ListCells(finest, cellBuffer);
        pointAt = pointBuffer.Cleared<byte>(finest.FieldStride);
        for (int k = 0; k < finest.StoredPoints; k++)
        {
            pointAt[finest.OffsetOf(GridLevel.Center + k)] = (byte)(k + 1);
        }
    }

    /// <summary>An entry across a periodic edge moves to the diagonal, and one between fields is left out.</summary>
    [MethodImpl(AggressiveOptimization)]
    public override void Add(ReadOnlySpan<Entry> entries)
    {
        double* diagonal = levels[0].Coefficients(GridLevel.Center);
        nint spacing = (nint)(levels[0].Coefficients(GridLevel.Center + 1) - diagonal);
        nint fieldStride = levels[0].FieldStride;
        foreach ((int i, int j, double value) in entries)
        {
            if (i == j)
            {
                diagonal[cellOf[i]] += 2 * value;
            }
            else if (held is null || (held[i] | held[j]) == 0)
            {
                int distance = Math.Abs(cellOf[i] - cellOf[j]);
                int point = distance < fieldStride ? pointAt[distance] - 1 : -1;
                if (point > 0)
                {
                    diagonal[(point * spacing) + Math.Min(cellOf[i], cellOf[j])] += value;
                }
                else if (i % shape.Fields == j % shape.Fields)
                {
                    diagonal[cellOf[i]] += Math.Min(value, 0);
                    diagonal[cellOf[j]] += Math.Min(value, 0);
                }
            }
        }
    }

    public override bool TryPrepare(double shift, double* extra = null)
    {
        weights = held is null && extra is null ? null : weightBuffer.Reserve(Size);
        if (shift > 0 || weights is not null)
        {
            FinishDiagonal(shift, extra);
        }

        if (weights is not null)
        {
            levels[0].ScaleStencil();
        }

        for (depth = 0; CellsOf(levels[depth].Shape) > MostCoarsestCells; depth++)
        {
            if (resources.Deadline.HasPassed || (IsSmoothed(depth) && !levels[depth].TryPrepareSmoother()))
            {
                return false;
            }

            if (levels.Count == depth + 1)
            {
                levels.Add(new GridLevel(resources));
            }

            levels[depth + 1].Clear(GridTransfer.Coarsen(levels[depth].Shape, AxisOf(depth)));
            TransferFrom(depth).CoarsenStencil();
        }

        return TryFactorCoarsest();
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Solve(double* right, double* result)
    {
        GridLevel finest = levels[0];
        int size = Size;
        for (int i = 0; i < size; i++)
        {
            finest.Right[cellOf[i]] = WeightOf(i) * right[i];
        }

        Cycle(0);
        for (int i = 0; i < size; i++)
        {
            result[i] = WeightOf(i) * finest.Solution[cellOf[i]];
        }
    }

    /// <summary>Multiplies by the stencil that it was prepared with.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Multiply(double* vector, double* result)
    {
        GridLevel finest = levels[0];
        int size = Size;
        for (int i = 0; i < size; i++)
        {
            finest.Solution[cellOf[i]] = vector[i] / WeightOf(i);
            finest.Right[cellOf[i]] = 0;
        }

        finest.UpdateResidual();
        for (int i = 0; i < size; i++)
        {
            result[i] = -finest.Residual[cellOf[i]] / WeightOf(i);
        }
    }

    private static int CellsOf(GridShape grid) => grid.X * grid.Y * grid.Z;

    [MethodImpl(AggressiveOptimization)]
    private static int* ListCells(GridLevel level, PinnedBuffer buffer)
    {
        GridShape grid = level.Shape;
        int* cells = buffer.Cleared<int>(CellsOf(grid) * grid.Fields);
        int* next = cells;
        for (int line = 0; line < grid.Y * grid.Z; line++)
        {
            nint start = level.LineAt(0, line % grid.Y, line / grid.Y);
            for (int x = 0; x < grid.X; x++)
            {
                for (int field = 0; field < grid.Fields; field++)
                {
                    *next++ = (int)(start + x + (field * level.FieldStride));
                }
            }
        }

        return cells;
    }

    [MethodImpl(AggressiveInlining)]
    private double WeightOf(int variable) => weights is null ? 1 : weights[variable];

    /// <summary>
    /// A variable that a bound or a barrier holds is all but left out of the interpolation, as Kornhuber (1994) truncates it.
    /// Otherwise every coarse cell that touched it would be held too.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void FinishDiagonal(double shift, double* extra)
    {
        double* diagonal = levels[0].Coefficients(GridLevel.Center);
        double* onGrid = levels[0].Residual;
        for (int i = 0, size = Size; i < size; i++)
        {
            double own = Shifts.Apply(diagonal[cellOf[i]], shift);
            double whole = diagonal[cellOf[i]] = own + (extra is null ? 0 : extra[i]);
            if (weights is not null)
            {
                bool isHeld = held is not null && held[i] != 0;
                onGrid[cellOf[i]] = weights[i] =
                    isHeld ? HeldWeight
                    : own > 0 ? Math.Max(HeldWeight, own / whole)
                    : 1;
            }
        }
    }

    /// <summary>X comes last, since it alone cannot use vectors.</summary>
    private int AxisOf(int level) => shape.Dimensions - 1 - (level % shape.Dimensions);

    private bool IsSmoothed(int level) => level % shape.Dimensions == 0;

    private GridTransfer TransferFrom(int level) => new(levels[level], levels[level + 1], AxisOf(level));

    private void Cycle(int index)
    {
        GridLevel level = levels[index];
        if (index == depth)
        {
            SolveCoarsest(level);
            return;
        }

        if (IsSmoothed(index))
        {
            level.Presmooth();
        }
        else
        {
            new Span<double>(level.Solution, (int)level.FieldStride * shape.Fields).Clear();
        }

        TransferFrom(index).Restrict(IsSmoothed(index) ? level.Residual : level.Right);
        Cycle(index + 1);
        TransferFrom(index).Interpolate();
        if (IsSmoothed(index))
        {
            level.Postsmooth();
        }
    }

    private bool TryFactorCoarsest()
    {
        GridLevel level = levels[depth];
        int count = CellsOf(level.Shape) * shape.Fields;
        ReadOnlySpan<int> cells = new(ListCells(level, coarseBuffer), count);
        coarsest.Plan(count, cost: 0);
        coarsest.Clear(held: null);
        for (int i = 0; i < count; i++)
        {
            for (int point = GridLevel.Center; point < GridLevel.Center + level.StoredPoints; point++)
            {
                int j = cells.IndexOf(cells[i] + (int)level.OffsetOf(point));
                if (j >= 0)
                {
                    coarsest.Add([new Entry(i, j, (i == j ? 0.5 : 1) * level.Coefficients(point)[cells[i]])]);
                }
            }
        }

        return coarsest.TryPrepare(shift: 0);
    }

    private void SolveCoarsest(GridLevel level)
    {
        int count = CellsOf(level.Shape) * shape.Fields;
        var cells = (int*)coarseBuffer.Reserve(0);
        double* vector = stackalloc double[count];
        for (int i = 0; i < count; i++)
        {
            vector[i] = level.Right[cells[i]];
        }

        coarsest.Solve(vector, vector);
        for (int i = 0; i < count; i++)
        {
            level.Solution[cells[i]] = vector[i];
        }
    }
}
