namespace HpcCG.LinearAlgebra;

/// <summary>A column's place in a block-diagonal factor.</summary>
internal struct Pivot
{
    /// <summary>The inverse of its block: on the diagonal, and between it and the next column.</summary>
    public double Inverse;
    public double InverseBelow;

    /// <summary>Which of its supernode's columns has come to stand here.</summary>
    public int Source;

    /// <summary>The sign that it is expected to have.</summary>
    public int Sign;
}

/// <summary>What a factorisation met.</summary>
internal struct Inertia
{
    public int Negative;

    /// <summary>Pivots that were expected to be positive, and were zero with all their column.</summary>
    public int Flat;

    /// <summary>Pivots that had to be enlarged, so that the factor is that of a nearby matrix.</summary>
    public int Enlarged;
}

/// <summary>
/// Factors the columns of one supernode as L D L', with the pivots of Bunch and Kaufman (1977) among those columns alone.
/// A pivot that is still too small is enlarged, as Schenk and Gärtner (2006) do. The matrix is taken to have entries of about 1.
/// </summary>
/// <param name="work">The columns, which become those of L D.</param>
/// <param name="lower">Receives L.</param>
/// <param name="rows">How many rows each column has, which is also the distance between columns.</param>
/// <param name="columns">How many there are.</param>
/// <param name="pivots">One for each column.</param>
internal readonly unsafe struct IndefinitePanel(double* work, double* lower, int rows, int columns, Pivot* pivots)
{
    /// <summary>(1 + √17) / 8, which gives the least growth.</summary>
    private const double Balance = 0.6404;

    /// <summary>A column below this is rounding error.</summary>
    private const double Noise = 1e-13;

    /// <summary>What stands for the pivot of such a column: about the root of rounding, so that noise is not magnified.</summary>
    private const double Substitute = 1e-8;

    /// <summary>The least pivot, beside the largest entry below it, that leaves enough digits for refinement.</summary>
    private const double LeastPivot = 1e-10;

    /// <summary>Whether the caller has shifted the positive pivots, so that even a tiny one is meant.</summary>
    public bool IsShifted { get; init; }

    [MethodImpl(AggressiveOptimization)]
    public void Factor(ref Inertia inertia)
    {
        for (int j = 0; j < columns;)
        {
            if (ChoosePair(j))
            {
                EliminatePair(j);
                inertia.Negative++;
                j += 2;
            }
            else
            {
                Eliminate(j, SafePivot(j, ref inertia));
                inertia.Negative += pivots[j++].Inverse < 0 ? 1 : 0;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private double* Column(int j) => work + ((nint)j * rows);

    [MethodImpl(AggressiveInlining)]
    private double* LowerColumn(int j) => lower + ((nint)j * rows);

    /// <summary>Brings the next pivot to column j, and tells whether it is of two columns.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool ChoosePair(int j)
    {
        double* column = Column(j);
        double diagonal = Math.Abs(column[j]);
        double largest = Elements.Largest(column + j + 1, columns - j - 1);
        if (!(diagonal < Balance * largest) || largest < Noise || (rows > columns && IsNegligible(j, largest)))
        {
            return false;
        }

        int partner = j + 1;
        while (Math.Abs(column[partner]) != largest)
        {
            partner++;
        }

        double rival = Elements.Largest(Column(partner) + partner + 1, columns - partner - 1);
        for (int k = j; k < partner; k++)
        {
            rival = Elements.Larger(rival, Math.Abs(Column(k)[partner]));
        }

        if (diagonal * rival >= Balance * largest * largest)
        {
            return false;
        }

        bool isPair = Math.Abs(Column(partner)[partner]) < Balance * rival;
        Swap(isPair ? j + 1 : j, partner, done: j);
        return isPair && !IsSingular(j);
    }

    private bool IsNegligible(int j, double entry) =>
        entry < LeastPivot * Elements.Largest(Column(j) + columns, rows - columns);

    /// <summary>The choice makes the determinant negative, unless the numbers are no longer finite.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool IsSingular(int j) => !(Determinant(j) < 0);

    [MethodImpl(AggressiveInlining)]
    private double Determinant(int j) => (Column(j)[j] * Column(j + 1)[j + 1]) - (Column(j)[j + 1] * Column(j)[j + 1]);

    /// <summary>Exchanges two rows and the same two columns, of which the first is not the later.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Swap(int a, int b, int done)
    {
        if (a == b)
        {
            return;
        }

        double* first = Column(a);
        double* second = Column(b);
        for (int k = 0; k < a; k++)
        {
            double* earlier = k < done ? LowerColumn(k) : Column(k);
            (earlier[a], earlier[b]) = (earlier[b], earlier[a]);
        }

        (first[a], second[b]) = (second[b], first[a]);
        for (int k = a + 1; k < b; k++)
        {
            (first[k], Column(k)[b]) = (Column(k)[b], first[k]);
        }

        for (int i = b + 1; i < rows; i++)
        {
            (first[i], second[i]) = (second[i], first[i]);
        }

        (pivots[a], pivots[b]) = (pivots[b], pivots[a]);
    }

    [MethodImpl(AggressiveInlining)]
    private double SafePivot(int j, ref Inertia inertia)
    {
        double pivot = Column(j)[j];
        if (Math.Abs(pivot) > 1e-3)
        {
            return pivot;
        }

        double below = Elements.Largest(Column(j) + j + 1, rows - j - 1);
        if (Math.Abs(pivot) >= Math.Max(Noise, LeastPivot * below))
        {
            return pivot;
        }

        inertia.Enlarged++;
        if (IsShifted && pivots[j].Sign > 0 && below < Noise)
        {
            return Math.Max(Math.Abs(pivot), Math.Max(below, 1e-3 * Noise));
        }

        inertia.Flat += below < Noise && pivots[j].Sign > 0 ? 1 : 0;
        return pivots[j].Sign * (below < Noise ? Substitute : Math.Max(Noise, LeastPivot * below));
    }

    [MethodImpl(AggressiveInlining)]
    private void Eliminate(int j, double pivot)
    {
        double* column = Column(j);
        double* divided = LowerColumn(j);
        double inverse = pivots[j].Inverse = 1 / pivot;
        pivots[j].InverseBelow = 0;
        for (int i = j + 1; i < rows; i++)
        {
            divided[i] = column[i] * inverse;
        }

        Update(j, from: j + 1);
    }

    [MethodImpl(AggressiveOptimization)]
    private void EliminatePair(int j)
    {
        double* first = Column(j);
        double* second = Column(j + 1);
        double reciprocal = 1 / Determinant(j);
        double a = pivots[j].Inverse = second[j + 1] * reciprocal;
        double b = pivots[j].InverseBelow = -first[j + 1] * reciprocal;
        double c = pivots[j + 1].Inverse = first[j] * reciprocal;
        pivots[j + 1].InverseBelow = 0;
        double* divided = LowerColumn(j);
        divided[j + 1] = 0;
        for (int i = j + 2; i < rows; i++)
        {
            divided[i] = (a * first[i]) + (b * second[i]);
            divided[rows + i] = (b * first[i]) + (c * second[i]);
        }

        Update(j, from: j + 2);
        Update(j + 1, from: j + 2);
    }

    /// <summary>Subtracts a finished column from the later ones. Constraints mostly do not meet, so zeros are common.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Update(int j, int from)
    {
        double* column = Column(j);
        double* divided = LowerColumn(j);
        for (int k = from; k < columns; k++)
        {
            if (column[k] != 0)
            {
                Elements.AddScaled(Column(k) + k, -column[k], divided + k, rows - k);
            }
        }
    }
}
