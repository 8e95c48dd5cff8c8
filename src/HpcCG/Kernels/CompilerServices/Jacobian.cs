using System.Numerics;
using HpcCG.Vectors;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HpcCG.CompilerServices;

/// <summary>
/// Takes the outputs of a program, each with its slopes along the seeds. For a fit it also takes how their squares add up
/// to f, as lists that share their earlier parts. A <em>link</em> is the number of the last term of such a list, or zero for none.
/// </summary>
/// <remarks>A call in a loop would cost the program its registers. So what does not fit is only counted, and the program runs again.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class Jacobian
{
    /// <summary>About 500 MB.</summary>
    private const int MostRows = 1 << 22;

    private readonly PinnedBuffer slopeBuffer = new(stagger: 1);
    private readonly PinnedBuffer rowBuffer = new(stagger: 2);
    private readonly PinnedBuffer termBuffer = new(stagger: 3);
    private Vector<double>* slopes;
    private Vector<double>* moreSlopes;
    private Row* rows;
    private Term* terms;
    private long rowCount;
    private long termCount;
    private long capacity;

    internal Jacobian() => Reserve(64);

    private enum Kind
    {
        Square,
        SquareOfData,
        Subtotal,
        Loss,
        Other,
    }

    /// <summary>Whether all that the program gave was kept.</summary>
    internal bool IsComplete => Math.Max(rowCount, termCount) <= capacity;

    internal Span<Row> Rows => new(rows, (int)rowCount);

    internal Span<Vector<double>> Slopes => new(slopes, (int)rowCount);

    /// <summary>Those along a second vector of seeds, which follows the first. Empty if the program carries only one.</summary>
    internal Span<Vector<double>> MoreSlopes => new(moreSlopes, HasMoreSlopes ? (int)rowCount : 0);

    internal bool HasMoreSlopes { get; private set; }

    /// <summary>For f = g(S), where S is a sum of squares, S g'(S).</summary>
    internal double Squares { get; private set; }

    /// <summary>How many squares went through a robust loss, or gave way to a constant.</summary>
    internal int Losses { get; private set; }

    /// <summary>How many terms that count are no squares, or have a negative weight.</summary>
    internal int Others { get; private set; }

    internal long Bytes => slopeBuffer.Bytes + rowBuffer.Bytes + termBuffer.Bytes;

    /// <summary>Adds an output, and returns its number.</summary>
    [MethodImpl(AggressiveInlining)]
    public double AddRow(double value, Vector<double> slopes)
    {
        long row = Math.Min(rowCount++, capacity);
        this.slopes[row] = slopes;
        rows[row].Value = value;
        rows[row].Weight = 0;
        return row;
    }

    [MethodImpl(AggressiveInlining)]
    public double AddRow(double value, Vector<double> slopes, Vector<double> more)
    {
        HasMoreSlopes = true;
        moreSlopes[Math.Min(rowCount, capacity)] = more;
        return AddRow(value, slopes);
    }

    /// <summary>For an output that does not depend on x.</summary>
    [MethodImpl(AggressiveInlining)]
    public double AddRow(double value, double slope, double more = 0)
    {
        moreSlopes[Math.Min(rowCount, capacity)] = Vector.Create(more);
        return AddRow(value, Vector.Create(slope));
    }

    [MethodImpl(AggressiveInlining)]
    public double AddSquare(double earlier, double factor, double residual, Vector<double> slopes) =>
        Append(earlier, factor, Kind.Square, AddRow(residual, slopes));

    [MethodImpl(AggressiveInlining)]
    public double AddSquare(
        double earlier,
        double factor,
        double residual,
        Vector<double> slopes,
        Vector<double> more
    ) => Append(earlier, factor, Kind.Square, AddRow(residual, slopes, more));

    [MethodImpl(AggressiveInlining)]
    public double AddSquare(double earlier, double factor, double residual, double slope, double more = 0) =>
        Append(earlier, factor, Kind.SquareOfData, AddRow(residual, slope, more));

    [MethodImpl(AggressiveInlining)]
    public double AddSubtotal(double earlier, double factor, double link) =>
        Append(earlier, factor, Kind.Subtotal, link);

    [MethodImpl(AggressiveInlining)]
    public double AddLoss(double earlier, double factor) => Append(earlier, factor, Kind.Loss, 0);

    [MethodImpl(AggressiveInlining)]
    public double AddOther(double earlier, double factor) => Append(earlier, factor, Kind.Other, 0);

    [MethodImpl(AggressiveInlining)]
    public void AddToResult(double link) => TermAt(link).Weight += 1;

    internal void Begin() => (rowCount, termCount, HasMoreSlopes) = (0, 1, false);

    /// <summary>Makes room for what the program gave, if it lacked that and may have it.</summary>
    internal bool TryGrow()
    {
        long needed = Math.Max(rowCount, termCount);
        bool grows = needed > capacity && needed <= MostRows;
        if (grows)
        {
            Reserve(needed + (needed / 4));
        }

        return grows;
    }

    /// <summary>Gives each row the derivative of f by its square, by passing weights from the last term back to the first.</summary>
    [MethodImpl(AggressiveOptimization)]
    internal void FindWeights()
    {
        (double squares, int losses, int others) = (0, 0, 0);
        for (long link = termCount - 1; link > 0; link--)
        {
            ref Term term = ref terms[link];
            TermAt(term.Earlier).Weight += term.Weight;
            double weight = term.Weight == 0 ? 0 : term.Weight * term.Factor;
            if (weight == 0)
            {
                continue;
            }

            if (term.Kind is Kind.Square or Kind.SquareOfData)
            {
                ref Row row = ref rows[double.ConvertToIntegerNative<long>(term.Source)];
                row.Weight = weight;
                squares += weight * row.Value * row.Value;
                others += weight < 0 && term.Kind == Kind.Square ? 1 : 0;
            }
            else
            {
                TermAt(term.Source).Weight += weight;
                losses += term.Kind == Kind.Loss ? 1 : 0;
                others += term.Kind == Kind.Other ? 1 : 0;
            }
        }

        (Squares, Losses, Others) = (squares, losses, others);
    }

    [MethodImpl(AggressiveInlining)]
    private ref Term TermAt(double link) =>
        ref terms[Math.Min(double.ConvertToIntegerNative<ulong>(link), (ulong)capacity)];

    [MethodImpl(AggressiveInlining)]
    private double Append(double earlier, double factor, Kind kind, double source)
    {
        long link = Math.Min(termCount++, capacity);
        Term* term = terms + link;
        term->Earlier = earlier;
        term->Factor = factor;
        term->Source = source;
        term->Weight = 0;
        term->Kind = kind;
        return link;
    }

    // One more than the capacity takes all that does not fit.
    private void Reserve(long count)
    {
        capacity = count;
        slopes = slopeBuffer.Cleared<Vector<double>>(2 * (count + 1));
        moreSlopes = slopes + count + 1;
        rows = rowBuffer.Cleared<Row>(count + 1);
        terms = termBuffer.Cleared<Term>(count + 1);
    }

    /// <summary>An output, and the derivative of f by its square. A row whose weight is zero may hold NaN.</summary>
    internal struct Row
    {
        public double Value;
        public double Weight;
    }

    /// <summary>Its source is a row or a link. Its weight is the derivative of f by the list that it ends.</summary>
    private struct Term
    {
        public double Earlier;
        public double Factor;
        public double Source;
        public double Weight;
        public Kind Kind;
    }
}
