using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HpcCG.Evaluation;

/// <summary>The whole Jacobian of a fit's residuals at the pass's point. Each sweep of the program takes a variable in each lane.</summary>
internal sealed unsafe class DenseJacobian(Pass pass)
{
    /// <summary>256 MB.</summary>
    private const long MostElements = 1 << 25;

    private readonly JacobianProbe probe = new(pass);
    private readonly PointStamp stamp = new(pass);
    private readonly PinnedBuffer buffer = new();

    /// <summary>Sweep by sweep, with zeros for the rows that do not count.</summary>
    private Vector<double>* slopes;
    private Jacobian.Row* rows;
    private int count;
    private bool isValid;

    /// <summary>Whether the next gradient is to come from a Jacobian, which is then kept for that point.</summary>
    public bool IsWanted { get; set; }

    /// <summary>Whether f depends on x through its squares alone, and rises with each.</summary>
    public bool IsFit { get; private set; }

    public long Bytes => buffer.Bytes + stamp.Bytes;

    private static int Lanes => Vector<double>.Count;

    private int Sweeps => (pass.Length + Lanes - 1) / Lanes;

    /// <summary>False if it is too large, or the program gave up.</summary>
    public bool TryEvaluate(ObjectiveHost host)
    {
        if (!stamp.IsCurrent)
        {
            probe.Host = host;
            isValid = TryTakeFirstSweep() && TryTakeOtherSweeps();
            stamp.Renew();
        }

        return isValid;
    }

    /// <summary>Writes the gradient and returns f. Null if none is wanted, or if the gradient's own program must decide.</summary>
    public double? TakeWantedGradient(ObjectiveHost host)
    {
        bool isWanted = IsWanted;
        IsWanted = false;
        return isWanted && TryEvaluate(host) && IsFit && !probe.HasTie && TryWriteGradient() ? probe.Value : null;
    }

    /// <summary>Adds the Gauss-Newton matrix: twice J'J, with each row weighted.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddTo(DenseMatrix matrix)
    {
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int column = 0; column < Math.Min(pass.Length, (sweep + 1) * Lanes); column += 2)
            {
                (Vector<double> first, Vector<double> second) = Products(sweep, column);
                AddColumn(matrix, sweep, column, first);
                AddColumn(matrix, sweep, column + 1, second);
            }
        }
    }

    private bool TryTakeFirstSweep()
    {
        if (!TrySweep(0) || (long)probe.Products.Length * Lanes * Sweeps > MostElements)
        {
            return false;
        }

        pass.Jacobian.FindWeights();
        IsFit = pass.Jacobian.Others == 0;
        Span<Jacobian.Row> all = pass.Jacobian.Rows;
        long elements = (long)all.Length * Lanes * Sweeps;
        slopes = (Vector<double>*)buffer.Reserve(elements + (2L * all.Length) + 1);
        rows = (Jacobian.Row*)((double*)slopes + elements);
        all.CopyTo(new Span<Jacobian.Row>(rows, count = all.Length));
        Keep(0);
        return true;
    }

    private bool TryTakeOtherSweeps()
    {
        for (int sweep = 1; sweep < Sweeps; sweep++)
        {
            if (!TrySweep(sweep) || probe.Products.Length != count)
            {
                return false;
            }

            Keep(sweep);
        }

        return true;
    }

    private bool TrySweep(int sweep)
    {
        Span<Vector<double>> seeds = probe.Seeds;
        for (int i = 0; i < seeds.Length; i++)
        {
            seeds[i] = ProbedMatrix.Unit(i - (sweep * Lanes));
        }

        return probe.TryMultiply();
    }

    [MethodImpl(AggressiveOptimization)]
    private void Keep(int sweep)
    {
        ReadOnlySpan<Vector<double>> products = probe.Products;
        Vector<double>* kept = slopes + ((long)sweep * count);
        for (int row = 0; row < products.Length; row++)
        {
            kept[row] = rows[row].Weight == 0 ? Vector<double>.Zero : products[row];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private bool TryWriteGradient()
    {
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            Vector<double>* own = slopes + ((long)sweep * count);
            Vector<double> sum = Vector<double>.Zero;
            for (int row = 0; row < count; row++)
            {
                sum += own[row] * ScalarMath.Chain(rows[row].Weight, rows[row].Value);
            }

            for (int i = sweep * Lanes; i < Math.Min(pass.Length, (sweep + 1) * Lanes); i++)
            {
                pass.Target[i] = 2 * sum[i % Lanes];
            }
        }

        return Hardware.MagnitudeOf(pass.Target, pass.Length).IsFinite;
    }

    /// <summary>The weighted products of a sweep's columns with one column, and with the next.</summary>
    [MethodImpl(AggressiveInlining)]
    private (Vector<double>, Vector<double>) Products(int sweep, int column)
    {
        Vector<double>* own = slopes + ((long)sweep * count);
        double* other = (double*)(slopes + ((long)(column / Lanes) * count)) + (column % Lanes);
        (Vector<double> first, Vector<double> second) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int row = 0; row < count; row++, other += Lanes)
        {
            Vector<double> weighted = own[row] * rows[row].Weight;
            first = Vector.MultiplyAddEstimate(weighted, Vector.Create(other[0]), first);
            second = Vector.MultiplyAddEstimate(weighted, Vector.Create(other[1]), second);
        }

        return (first, second);
    }

    private void AddColumn(DenseMatrix matrix, int sweep, int column, Vector<double> products)
    {
        for (int i = Math.Max(column, sweep * Lanes); i < Math.Min(pass.Length, (sweep + 1) * Lanes); i++)
        {
            matrix[i, column] += 2 * products[i % Lanes];
        }
    }
}
