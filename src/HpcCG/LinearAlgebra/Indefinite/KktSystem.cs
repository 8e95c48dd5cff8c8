namespace HpcCG.LinearAlgebra;

/// <summary>
/// The Newton system of a problem with constraints: the Hessian and the Jacobian in one symmetric matrix, plus a diagonal.
/// It is scaled to entries of about 1 before it is factored.
/// </summary>
internal sealed unsafe class KktSystem
{
    /// <summary>Up to this size the whole matrix is one supernode, and needs no ordering.</summary>
    public const int LargestDense = FactorStructure.MostColumns;

    private const int MostRefinements = 8;

    /// <summary>A residual below this share of the right side is not refined.</summary>
    private const double SmallResidual = 1e-10;

    /// <summary>
    /// A variable's scale comes from its curvature, unless that is below this share of its slopes in the constraints.
    /// Small curvature would otherwise be lost in their rounding.
    /// </summary>
    private const double JacobianShare = 1e-4;

    private readonly MatrixResources resources;
    private readonly KktPattern pattern;
    private readonly FactorStructure structure;
    private readonly IndefiniteFactor factor;
    private readonly VectorPool memory;
    private int* columnOf;
    private int* slots;
    private int* diagonalSlots;
    private sbyte* signs;
    private double* scales;
    private double* permuted;
    private double* residual;
    private double* values;
    private int firstRow;
    private double shift;
    private int planned;
    private bool isExact;

    public KktSystem(MatrixResources resources, KktPattern pattern)
    {
        (this.resources, this.pattern) = (resources, pattern);
        structure = new FactorStructure(resources);
        factor = new IndefiniteFactor(resources, structure);
        memory = new VectorPool(resources);
    }

    /// <summary>What to add to the diagonal: at least zero for a variable, and at most zero for a constraint.</summary>
    public double* Diagonal { get; private set; }

    /// <summary>The rows and columns to leave out. Their unknowns come out as zero.</summary>
    public bool* IsHeld { get; private set; }

    /// <summary>How many sparse orders have been made, and not reused.</summary>
    public int Orderings { get; private set; }

    public bool IsPlanned => planned == pattern.Version;

    private KktOrdering Ordering => field ??= new(resources);

    /// <summary>False if no factor fits, or the deadline passes.</summary>
    /// <inheritdoc cref="KktOrdering.TryOrder"/>
    public bool TryPlan(double* values, double* merits)
    {
        int size = pattern.Size;
        memory.Reclaim();
        columnOf = memory.Take<int>(size);
        if (size <= LargestDense)
        {
            OrderDense();
        }
        else if (Ordering.TryOrder(pattern, values, merits, structure, columnOf))
        {
            Orderings++;
        }
        else
        {
            return false;
        }

        FindSlots();
        Diagonal = memory.Take(size);
        IsHeld = memory.Take<bool>(size);
        scales = memory.Take(size);
        permuted = memory.Take(size);
        residual = memory.Take(size);
        factor.Prepare();
        planned = pattern.Version;
        return true;
    }

    /// <summary>Factors it, and returns by how many its negative eigenvalues outnumber the constraints. Null if the deadline passes.</summary>
    /// <param name="entries">The values of the pattern's entries.</param>
    /// <param name="hessianShift">What to add to the Hessian's diagonal besides.</param>
    /// <param name="usesHessian">Whether the Hessian's own entries count.</param>
    public Inertia? Factor(double* entries, double hessianShift, bool usesHessian = true)
    {
        values = entries;
        (shift, firstRow) = (hessianShift, usesHessian ? 0 : pattern.Variables);
        FindScales();
        Assemble();
        if (!factor.TryFactor(signs, shift > 0, out Inertia inertia))
        {
            return null;
        }

        isExact = structure.Count == 1 && inertia.Enlarged == 0;
        inertia.Negative -= pattern.Size - pattern.Variables;
        return inertia;
    }

    /// <summary>Refines the solution for as long as that helps, where the factor may be a poor one.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(double* right, double* solution)
    {
        Elements.Clear(solution, pattern.Size);
        double first = Permute(right);
        double last = double.PositiveInfinity;
        for (int round = 0; round <= MostRefinements; round++)
        {
            factor.Solve(permuted);
            for (int row = 0; row < pattern.Size; row++)
            {
                solution[row] += scales[row] * permuted[columnOf[row]];
            }

            double size = isExact ? 0 : Permute(ResidualOf(right, solution));
            if (!(size > SmallResidual * first && size < last / 2))
            {
                return;
            }

            last = size;
        }
    }

    /// <summary>With the constraints first, those that are inequalities only add to the Hessian.</summary>
    private void OrderDense()
    {
        structure.MakeDense(pattern.Size);
        for (int row = 0; row < pattern.Size; row++)
        {
            columnOf[row] = row - pattern.Variables + (row < pattern.Variables ? pattern.Size : 0);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void FindSlots()
    {
        slots = memory.Take<int>(pattern.Count);
        diagonalSlots = memory.Take<int>(pattern.Size);
        signs = memory.Take<sbyte>(pattern.Size);
        for (int row = 0; row < pattern.Size; row++)
        {
            int own = columnOf[row];
            signs[own] = (sbyte)(row < pattern.Variables ? 1 : -1);
            diagonalSlots[row] = structure.SlotOf(own, own);
            for (int entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
            {
                int other = columnOf[pattern.Columns[entry]];
                slots[entry] = structure.SlotOf(Math.Max(own, other), Math.Min(own, other));
            }
        }
    }

    /// <summary>The variables come first, so that a constraint whose variables are all pressed on bounds still gets an entry of 1.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void FindScales()
    {
        (int variables, int size) = (pattern.Variables, pattern.Size);
        int* starts = pattern.Starts;
        int* columns = pattern.Columns;
        double* scale = scales;
        double* value = values;
        for (int row = 0; row < variables; row++)
        {
            scale[row] = Diagonal[row] + shift;
        }

        for (int row = firstRow; row < size; row++)
        {
            (double largest, double share) = (0, row < variables ? 1 : JacobianShare);
            for (int entry = starts[row], end = IsHeld[row] ? entry : starts[row + 1]; entry < end; entry++)
            {
                double magnitude = share * Math.Abs(value[entry]);
                largest = Elements.Larger(largest, magnitude);
                scale[columns[entry]] = Elements.Larger(scale[columns[entry]], magnitude);
            }

            scale[row] = row < variables ? Elements.Larger(scale[row], largest) : 0;
        }

        for (int row = 0; row < variables; row++)
        {
            scale[row] = IsHeld[row] ? 0 : Reciprocal(Math.Sqrt(scale[row]));
        }

        for (int row = variables; row < size; row++)
        {
            double largest = Math.Sqrt(-Diagonal[row]);
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                largest = Elements.Larger(largest, Math.Abs(value[entry]) * scale[columns[entry]]);
            }

            scale[row] = IsHeld[row] ? 0 : Reciprocal(largest);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static double Reciprocal(double size) => size > 1e-150 ? 1 / size : 1;

    [MethodImpl(AggressiveOptimization)]
    private void Assemble()
    {
        double* matrix = factor.Matrix;
        int* starts = pattern.Starts;
        int* columns = pattern.Columns;
        double* scale = scales;
        NativeMemory.Clear(matrix, (nuint)structure.Values * sizeof(double));
        for (int row = 0, size = pattern.Size; row < size; row++)
        {
            double own = scale[row];
            for (int entry = starts[row], end = row < firstRow ? entry : starts[row + 1]; entry < end; entry++)
            {
                matrix[slots[entry]] = values[entry] * own * scale[columns[entry]];
            }

            matrix[diagonalSlots[row]] += IsHeld[row] ? signs[columnOf[row]] : DiagonalAt(row) * own * own;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private double DiagonalAt(int row) => row < pattern.Variables ? Diagonal[row] + shift : Diagonal[row];

    /// <summary>Scales and orders a right side, and returns its size.</summary>
    [MethodImpl(AggressiveInlining)]
    private double Permute(double* right)
    {
        double largest = 0;
        for (int row = 0; row < pattern.Size; row++)
        {
            double element = permuted[columnOf[row]] = scales[row] * right[row];
            largest = Elements.Larger(largest, Math.Abs(element));
        }

        return largest;
    }

    [MethodImpl(AggressiveOptimization)]
    private double* ResidualOf(double* right, double* solution)
    {
        Elements.Clear(residual, pattern.Size);
        pattern.AddProduct(values, solution, residual, firstRow);
        for (int row = 0; row < pattern.Size; row++)
        {
            residual[row] = right[row] - residual[row] - (DiagonalAt(row) * solution[row]);
        }

        return residual;
    }
}
