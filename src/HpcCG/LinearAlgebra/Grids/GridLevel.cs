using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.LinearAlgebra;

/// <summary>
/// A grid with a symmetric stencil of radius one, and the vectors of a V-cycle. Each axis has a border of zeros, one cell
/// before and two after. Fields lie one after another, and are not coupled.
/// </summary>
internal sealed unsafe class GridLevel(MatrixResources resources)
{
    /// <summary>Stencil points are numbered 0 to 26, with X fastest. Only the centre and those after it are stored.</summary>
    public const int Center = 13;

    /// <summary>Below 2, so that Jacobi's method on the sums of magnitudes converges (Baker and others, 2011).</summary>
    private const double Relaxation = 1.6;

    private readonly PinnedBuffer buffer = resources.NewBuffer();
    private readonly nint[] offsets = new nint[Center + 1];
    private double* stencil;
    private double* inverseSize;
    private nint spacing;

    public GridShape Shape { get; private set; }

    public nint RowStride { get; private set; }

    public nint PlaneStride { get; private set; }

    public nint FieldStride { get; private set; }

    public int StoredPoints { get; private set; }

    public double* Right { get; private set; }

    public double* Solution { get; private set; }

    public double* Residual { get; private set; }

    private nint Length => FieldStride * Shape.Fields;

    public void Clear(GridShape shape)
    {
        Shape = shape;
        StoredPoints = shape.Z > 1 ? 14 : 5;
        RowStride = shape.X + 3;
        PlaneStride = RowStride * (shape.Y + 3);
        FieldStride = PlaneStride * (shape.Z > 1 ? shape.Z + 3 : 1);
        for (int k = 0; k < StoredPoints; k++)
        {
            offsets[k] = OffsetOf(Center + k);
        }

        nint margin = (offsets[StoredPoints - 1] + 7) & -8;
        spacing = ((Length + 7) & -8) + margin + 8;
        stencil = resources.ClearInTime(buffer, margin + (spacing * (StoredPoints + 4L))) + margin;
        inverseSize = stencil + (spacing * StoredPoints);
        Right = inverseSize + spacing;
        Solution = Right + spacing;
        Residual = Solution + spacing;
    }

    public nint OffsetOf(int point) =>
        (point % 3) - 1 + (((point / 3 % 3) - 1) * RowStride) + (((point / 9) - 1) * PlaneStride);

    /// <summary>The coefficient of each cell on its neighbour at a point of the stencil.</summary>
    public double* Coefficients(int point) =>
        point >= Center ? stencil + ((point - Center) * spacing) : Coefficients((2 * Center) - point) + OffsetOf(point);

    /// <summary>Where a line along X starts.</summary>
    public nint LineAt(int field, int y, int z) =>
        (field * FieldStride) + (Shape.Z > 1 ? (z + 1) * PlaneStride : 0) + ((y + 1) * RowStride) + 1;

    /// <summary>False if the matrix is plainly not positive.</summary>
    public bool TryPrepareSmoother() => Hardware.Sum(new InvertSizes(this), Length) == 0;

    /// <summary>Multiplies each row and column by a weight, which the residual holds.</summary>
    public void ScaleStencil()
    {
        for (int k = 0; k < StoredPoints; k++)
        {
            double* coefficients = stencil + (k * spacing);
            Hardware.Run(new MultiplyElements(coefficients, coefficients, Residual), Length);
            Hardware.Run(new MultiplyElements(coefficients, coefficients, Residual + offsets[k]), Length);
        }
    }

    /// <summary>One sweep from zero, which leaves its residual.</summary>
    public void Presmooth()
    {
        Hardware.Run(new MultiplyElements(Solution, inverseSize, Right), Length);
        UpdateResidual();
    }

    public void Postsmooth()
    {
        UpdateResidual();
        Hardware.Run(new AddProduct(Solution, inverseSize, Residual), Length);
    }

    public void UpdateResidual() => Hardware.Run(new TakeResidual(this), Length);

    /// <summary>Its total is zero unless a diagonal is negative, or a row is not finite.</summary>
    private readonly struct InvertSizes(GridLevel level) : IVectorLoop<DotProduct>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref DotProduct faults)
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<nint> offsets = level.offsets.AsSpan(1, level.StoredPoints - 1);
            T found = default;
            for (nint i = from; i < to; i += T.Count)
            {
                double* a = level.stencil + i;
                T sum = T.Load(a);
                found += T.IfLess(sum, default, T.Of(1), default);
                foreach (nint offset in offsets)
                {
                    a += level.spacing;
                    sum += T.Abs(T.Load(a)) + T.Abs(T.Load(a - offset));
                }

                found = T.MultiplyAdd(sum, default, found);
                T.IfLess(default, sum, T.Of(Relaxation) / sum, default).Store(level.inverseSize + i);
            }

            faults.Value += found.Sum();
        }
    }

    private readonly struct TakeResidual(GridLevel level) : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<nint> offsets = level.offsets.AsSpan(1, level.StoredPoints - 1);
            nint spacing = level.spacing;
            for (nint i = from; i < to; i += T.Count)
            {
                double* a = level.stencil + i;
                double* u = level.Solution + i;
                T ahead = T.Load(a) * T.Load(u);
                T behind = default;
                foreach (nint offset in offsets)
                {
                    a += spacing;
                    ahead = T.MultiplyAdd(T.Load(a), T.Load(u + offset), ahead);
                    behind = T.MultiplyAdd(T.Load(a - offset), T.Load(u - offset), behind);
                }

                (T.Load(level.Right + i) - ahead - behind).Store(level.Residual + i);
            }
        }
    }

    private readonly struct AddProduct(double* sum, double* a, double* b) : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, ILanes<T>
        {
            for (nint i = from; i < to; i += T.Count)
            {
                T.MultiplyAdd(T.Load(a + i), T.Load(b + i), T.Load(sum + i)).Store(sum + i);
            }
        }
    }
}
