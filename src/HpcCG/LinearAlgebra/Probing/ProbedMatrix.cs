using System.Numerics;
using HpcCG.Vectors;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HpcCG.LinearAlgebra;

/// <summary>A matrix that is known only by its products with vectors. A <em>sweep</em> takes one product in each lane.</summary>
internal interface IProbedMatrix
{
    /// <summary>What to multiply by: an element for each column.</summary>
    Span<Vector<double>> Seeds { get; }

    /// <summary>What the last sweep gave: an element for each row.</summary>
    ReadOnlySpan<Vector<double>> Products { get; }

    bool TryMultiply();
}

/// <summary>
/// Finds a sparse matrix from few products. Columns that share no row are multiplied together (Curtis, Powell and Reid, 1974).
/// The pattern is found in that way too: first for a few wide blocks of columns, and then for ever narrower parts
/// of those that a row meets.
/// </summary>
internal sealed class ProbedMatrix(MatrixResources resources)
{
    /// <summary>The products of the rows' lengths with themselves. Colouring costs that much, and so does J'J.</summary>
    private const double MostPairs = 1 << 28;

    /// <summary>The part of a product that the entries may fail to explain.</summary>
    private const double MostMismatch = 1e-6;

    private readonly ColumnColoring coloring = new(resources);
    private readonly PinnedList<int> starts = resources.NewList<int>();
    private readonly PinnedList<Vector<double>> found = resources.NewList<Vector<double>>();
    private readonly PinnedList<double> values = resources.NewList<double>();
    private PinnedList<RowElement> elements = resources.NewList<RowElement>();
    private PinnedList<RowElement> spare = resources.NewList<RowElement>();

    public int Rows => starts.Count - 1;

    /// <summary>What an evaluation takes: a lane for each colour, and one to check them.</summary>
    public int Sweeps => (coloring.Count / Lanes) + 1;

    private static int Lanes => Vector<double>.Count;

    private static int LaneBits => BitOperations.Log2((uint)Lanes);

    public ReadOnlySpan<RowElement> this[int row] => elements.Span[starts[row]..starts[row + 1]];

    /// <summary>1 in one lane, or all zeros if there is no such lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Unit(int lane) =>
        Vector.AsVectorDouble(Vector.Equals(Vector<double>.Indices, Vector.Create((double)lane))) & Vector<double>.One;

    /// <summary>Finds where the entries that are not zero lie. False if that would take more sweeps than it may.</summary>
    public bool TryFindPattern(IProbedMatrix matrix, int columns, double mostSweeps)
    {
        int levels = (BitOperations.Log2((uint)Math.Max(columns - 1, 1)) / LaneBits) + 1;

        // Even a diagonal matrix takes a sweep for each level, and a chain two.
        if (mostSweeps < 2 * levels || !TryBeginWithOneBlock(matrix))
        {
            return false;
        }

        for (; levels > 0; levels--)
        {
            int blockBits = levels * LaneBits;
            bool isAffordable =
                TryColor((int)((columns - 1L) >> blockBits) + 1) && (double)levels * coloring.Count <= mostSweeps;
            if (!isAffordable || !TryProbeParts(matrix, blockBits))
            {
                return false;
            }

            mostSweeps -= coloring.Count;
            KeepPartsThatAreMet(parts: (int)((columns - 1L) >> (blockBits - LaneBits)) + 1);
        }

        return TryColor(columns);
    }

    /// <summary>Takes the entries at the matrix's present point. False, and they stay as they were, if the pattern no longer holds.</summary>
    public bool TryEvaluate(IProbedMatrix matrix)
    {
        values.Resize(elements.Count);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            WriteSeeds(matrix.Seeds, firstColor: sweep * Lanes);
            if (!TrySweep(matrix))
            {
                return false;
            }

            ReadValues(matrix.Products, firstColor: sweep * Lanes);
        }

        bool holds = Explains(matrix.Products, lane: coloring.Count % Lanes);
        for (int k = 0; k < elements.Count && holds; k++)
        {
            elements[k] = elements[k] with { Value = values[k] };
        }

        return holds;
    }

    /// <summary>Unequal, so that the entries of a row do not cancel.</summary>
    private static double WeightOf(int column) => 2 + Jitter.At(column);

    private bool TrySweep(IProbedMatrix matrix) =>
        !resources.Deadline.HasPassed && matrix.TryMultiply() && matrix.Products.Length == Rows;

    private bool TryBeginWithOneBlock(IProbedMatrix matrix)
    {
        matrix.Seeds.Clear();
        if (!matrix.TryMultiply())
        {
            return false;
        }

        starts.Resize(matrix.Products.Length + 1);
        elements.Resize(Rows);
        elements.Span.Clear();
        for (int row = 0; row <= Rows; row++)
        {
            starts[row] = row;
        }

        return true;
    }

    private bool TryColor(int columns)
    {
        double pairs = 0;
        for (int row = 0; row < Rows; row++)
        {
            pairs += (double)this[row].Length * this[row].Length;
        }

        if (pairs <= MostPairs)
        {
            coloring.Color(starts.Span, elements.Span, columns);
        }

        return pairs <= MostPairs;
    }

    /// <summary>Each sweep takes the blocks of one colour, with a part of each in each lane.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool TryProbeParts(IProbedMatrix matrix, int blockBits)
    {
        found.Resize(elements.Count);
        for (int color = 0; color < coloring.Count; color++)
        {
            Span<Vector<double>> seeds = matrix.Seeds;
            for (int column = 0; column < seeds.Length; column++)
            {
                int part = column >> (blockBits - LaneBits);
                seeds[column] = coloring[part / Lanes] == color ? Unit(part % Lanes) * WeightOf(column) : default;
            }

            if (!TrySweep(matrix))
            {
                return false;
            }

            ReadOnlySpan<Vector<double>> products = matrix.Products;
            for (int row = 0; row < Rows; row++)
            {
                for (int k = starts[row]; k < starts[row + 1]; k++)
                {
                    found[k] = coloring[elements[k].Index] == color ? products[row] : found[k];
                }
            }
        }

        return true;
    }

    /// <summary>NaN says nothing of a column. It comes from a row that is not in use.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void KeepPartsThatAreMet(int parts)
    {
        spare.Count = 0;
        for (int row = 0, k = 0; row < Rows; row++)
        {
            for (; k < starts[row + 1]; k++)
            {
                for (int lane = 0, part = elements[k].Index * Lanes; lane < Lanes && part < parts; lane++, part++)
                {
                    if (Math.Abs(found[k][lane]) > 0)
                    {
                        spare.Add(new RowElement(part, 0));
                    }
                }
            }

            starts[row + 1] = spare.Count;
        }

        (elements, spare) = (spare, elements);
    }

    [MethodImpl(AggressiveOptimization)]
    private void WriteSeeds(Span<Vector<double>> seeds, int firstColor)
    {
        Vector<double> check = Unit(coloring.Count - firstColor);
        for (int column = 0; column < seeds.Length; column++)
        {
            seeds[column] = Unit(coloring[column] - firstColor) + (check * WeightOf(column));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void ReadValues(ReadOnlySpan<Vector<double>> products, int firstColor)
    {
        for (int row = 0; row < Rows; row++)
        {
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                int lane = coloring[elements[k].Index] - firstColor;
                values[k] = (uint)lane < (uint)Lanes ? products[row][lane] : values[k];
            }
        }
    }

    /// <summary>Whether the values give the product with all the columns at once.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool Explains(ReadOnlySpan<Vector<double>> products, int lane)
    {
        (double mismatch, double size) = (0, 0);
        for (int row = 0; row < Rows; row++)
        {
            double rest = products[row][lane];
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                rest -= values[k] * WeightOf(elements[k].Index);
                size += Math.Abs(values[k]);
            }

            mismatch += this[row].IsEmpty && double.IsNaN(rest) ? 0 : Math.Abs(rest);
        }

        return double.IsFinite(size) && mismatch <= MostMismatch * size;
    }
}
