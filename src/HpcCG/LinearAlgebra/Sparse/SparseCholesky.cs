using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>The Cholesky factor of a sparse matrix, in an order that keeps it sparse.</summary>
internal sealed unsafe class SparseCholesky : MatrixSolver
{
    private readonly MatrixResources resources;
    private readonly BlockGraph graph;
    private readonly MinimumDegree ordering;
    private readonly FrontTree tree;
    private readonly FactorStructure structure;
    private readonly SparseAssembly assembly;
    private readonly SupernodalFactor factor;
    private readonly LowRankTerm longRows;
    private readonly PinnedBuffer valueBuffer;
    private readonly PinnedBuffer vectorBuffer;
    private (int, int, int, int, long, ulong)? ordered;
    private bool mayHaveGauge;
    private byte* held;
    private double* values;
    private double* permuted;

    public SparseCholesky(MatrixResources resources)
    {
        this.resources = resources;
        Pattern = new SparsePattern(resources);
        graph = new BlockGraph(resources);
        ordering = new MinimumDegree(resources);
        tree = new FrontTree(resources, graph.Blocks);
        structure = new FactorStructure(resources);
        assembly = new SparseAssembly(resources, Pattern, structure);
        factor = new SupernodalFactor(resources, structure);
        longRows = new LowRankTerm(resources);
        valueBuffer = resources.NewBuffer();
        vectorBuffer = resources.NewBuffer();
    }

    public SparsePattern Pattern { get; }

    /// <summary>How many orders have been made, and not reused.</summary>
    public int Orderings { get; private set; }

    /// <summary>The counted cost of the ordering and one factorisation.</summary>
    public double PlanCost => ordering.Cost;

    public override string Description => "a sparse Cholesky factor";

    public override double SetUpCost => tree.Cost + (Costs.Entry * Pattern.Additions) + (Pattern.LongRows * SolveCost);

    public override double SolveCost =>
        (Costs.FactorElement * (structure.Values + (8L * Pattern.Size)))
        + (4 * Costs.Element * Pattern.LongRows * Pattern.Size);

    public void ForgetOrder() => ordered = null;

    /// <summary>Orders the pattern, unless it is the last one again. False if a factor would cost more than the budget, or the deadline passes.</summary>
    /// <param name="budget">What an ordering and one factorisation may cost.</param>
    /// <param name="budgetForEachLevel">What they may cost besides, for each unit of the graph's depth.</param>
    public bool TryPlan(double budget, double budgetForEachLevel = 0)
    {
        double Allowed() => budgetForEachLevel > 0 ? budget + (budgetForEachLevel * graph.MeasureDepth()) : budget;

        mayHaveGauge = true;
        if (ordered == Pattern.Fingerprint)
        {
            return PlanCost <= Allowed();
        }

        ordered = null;
        Orderings++;
        bool isPlanned =
            graph.TryBuild(Pattern)
            && ordering.TryOrder(graph, tree, Allowed())
            && tree.TryLayOut(structure)
            && assembly.TryFindSlots(graph.Blocks, tree.ColumnOf);
        ordered = isPlanned ? Pattern.Fingerprint : null;
        return isPlanned;
    }

    public override void Clear(byte* held)
    {
        this.held = held;
        values = resources.ClearInTime(valueBuffer, structure.Values + Panel.Slack);
        permuted = vectorBuffer.Reserve(Pattern.Size);
        assembly.Begin(values);
        longRows.Clear(Pattern.Size, Pattern.LongRows);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Add(ReadOnlySpan<Entry> entries) => assembly.Add(entries);

    [MethodImpl(AggressiveOptimization)]
    public override void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight)
    {
        if (LowRankTerm.Takes(row.Length, Pattern.Size, longRows.Count))
        {
            longRows.Add(row, weight, tree.ColumnOf, held);
        }
        else
        {
            assembly.AddOuterProduct(row, weight);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override bool TryPrepare(double shift, double* extra = null)
    {
        if (resources.Deadline.HasPassed)
        {
            return false;
        }

        if (held is not null)
        {
            IsolateHeldVariables();
        }

        bool hasGauge = false;
        for (int block = 0; block < graph.Blocks.Count; block++)
        {
            hasGauge |= FinishBlock(block, shift, extra);
        }

        mayHaveGauge = hasGauge;
        return factor.TryFactor(values, permuted) && (longRows.Count == 0 || longRows.TryPrepare(factor));
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Solve(double* right, double* result)
    {
        int* columnOf = tree.ColumnOf;
        for (int i = 0; i < Pattern.Size; i++)
        {
            permuted[columnOf[i]] = right[i];
        }

        factor.Solve(permuted);
        if (longRows.Count > 0)
        {
            longRows.Correct(permuted);
        }

        for (int i = 0; i < Pattern.Size; i++)
        {
            result[i] = permuted[columnOf[i]];
        }
    }

    /// <summary>Completes the diagonal of a block, and notes the size of its pivots. Tells whether it had a gauge to fix.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool FinishBlock(int index, double shift, double* extra)
    {
        (int first, int size) = (graph.Blocks.FirstOf(index), graph.Blocks.SizeOf(index));
        int column = tree.ColumnOf[first];
        Panel block = new(
            values + structure.SlotOf(column, column),
            size,
            size,
            structure[structure.SupernodeOf(column)].Stride
        );
        for (int k = 0; k < size; k++)
        {
            block.Column(k)[k] = (2 * block.Column(k)[k]) + (extra is null ? 0 : extra[first + k]);
        }

        // A direction in which the sparse part is level may be one that a long row holds.
        bool hasGauge = mayHaveGauge && size > 1 && longRows.Count == 0 && BlockGauge.Fix(block);
        for (int k = 0; k < size; k++)
        {
            ref double diagonal = ref block.Column(k)[k];
            diagonal = Shifts.Apply(diagonal == 0 ? longRows.DiagonalAt(column + k) : diagonal, shift);
            permuted[column + k] = diagonal;
        }

        return hasGauge;
    }

    [MethodImpl(AggressiveOptimization)]
    private void IsolateHeldVariables()
    {
        var isHeld = (byte*)permuted;
        for (int i = 0; i < Pattern.Size; i++)
        {
            isHeld[tree.ColumnOf[i]] = held[i];
        }

        for (int k = 0; k < structure.Count; k++)
        {
            ref Supernode node = ref structure[k];
            Panel panel = new(values + node.FirstValue, node.Rows, node.Columns, node.Stride);
            int* rows = structure.RowsOf(node);
            for (int i = 0; i < node.Rows; i++)
            {
                if (isHeld[rows[i]] != 0)
                {
                    panel.Isolate(i);
                }
            }
        }
    }
}
