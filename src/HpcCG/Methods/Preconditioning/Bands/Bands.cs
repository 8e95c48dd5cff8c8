using HpcCG.CompilerServices;

namespace HpcCG.Preconditioning;

/// <summary>The bands of a symmetric matrix: band k at index i holds the element at (i, i + k).</summary>
/// <param name="first">The diagonal.</param>
/// <param name="stride">The distance from one band to the next.</param>
/// <param name="count">The number of bands, the diagonal included.</param>
/// <param name="inverseReach">One over the farthest that a variable should move in a Newton step.</param>
internal readonly unsafe struct Bands(double* first, nint stride, int count, double inverseReach)
{
    public int Count => count;

    public double* this[int band] => first + (band * stride);

    /// <summary>The variables whose diagonal is negative, or too small for their coupling to the next.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int CountIndefinite(int length)
    {
        double* diagonal = first;
        int found = 0;
        for (int i = 0; i < length; i++)
        {
            bool isOutweighed = count > 1 && i + 1 < length && this[1][i] * this[1][i] > diagonal[i] * diagonal[i + 1];
            found += diagonal[i] < 0 || isOutweighed ? 1 : 0;
        }

        return found;
    }

    /// <summary>Cuts each marked variable off from the others.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Isolate(byte* marks, int length)
    {
        for (int band = 1; band < count; band++)
        {
            double* couplings = this[band];
            for (int i = 0; i < length - band; i++)
            {
                couplings[i] = (marks[i] | marks[i + band]) == 0 ? couplings[i] : 0;
            }
        }
    }

    /// <summary>
    /// A pivot made safe. A negative one changes sign, so that the step leads away from a saddle. One near zero is
    /// raised until it neither sends its variable too far nor, after Gill and Murray (1974), swamps the next rows.
    /// None of this changes a well-conditioned positive definite matrix near its minimum.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T Pivot<T>(T pivot, T right, T least)
        where T : struct, ILanes<T> =>
        T.Max(T.Abs(pivot), T.Max(least, T.MultiplyAdd(T.Abs(right), T.Of(inverseReach), T.Of(1e-200))));

    /// <summary>The least pivot that leaves a row below it, with this coupling and diagonal, no worse than singular.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Least<T>(T coupling, T diagonal)
        where T : struct, ILanes<T> =>
        coupling * coupling / T.Max(T.Abs(diagonal), T.MultiplyAdd(T.Abs(coupling), T.Of(1e-3), T.Of(1e-200)));
}
