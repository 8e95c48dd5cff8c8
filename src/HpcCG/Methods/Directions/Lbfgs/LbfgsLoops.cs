using HpcCG.CompilerServices;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>A step s and the change y in the gradient over it, with their weights in the next direction.</summary>
internal unsafe struct SecantPair
{
    public double* S;
    public double* Y;
    public double OnS;
    public double OnY;
}

/// <summary>The products of a pair with the gradient g and the newest y. W is the diagonal of the first matrix.</summary>
internal struct PairProducts
{
    public const int Length = 4;

    public double SG;
    public double YWG;
    public double SY;
    public double YWY;
}

/// <summary>
/// The first sweep of the history. It stores the newest pair, and takes each pair's products. It goes a stretch at a
/// time, so that what all the pairs meet stays in the nearest cache.
/// </summary>
internal unsafe struct MeasurePairs : IVectorLoop<NoTotals>, ISumsLoop<MeasurePairs>
{
    private const int Stretch = 512;

    public StoreSecant Secant;

    /// <summary>The newest first.</summary>
    public SecantPair* Pairs;
    public int Count;
    public double* G;

    /// <summary>Null for the identity.</summary>
    public double* Scales;

    /// <summary>How many pairs need their products with y. The others' follow from those with g, now and before.</summary>
    public int CountWithY;

    private PairProducts* sums;

    public readonly MeasurePairs Into(double* totals) => this with { sums = (PairProducts*)totals };

    [MethodImpl(AggressiveOptimization)]
    public readonly void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        double* scaled = stackalloc double[2 * Stretch];
        for (nint at = from; at < to; at += Stretch)
        {
            nint length = Math.Min(Stretch, to - at);
            Secant.Store<T>(at, at + length);
            double* y = Pairs[0].Y + at;
            double* scaledG = Scale<T>(G + at, at, length, scaled);
            double* scaledY = Scale<T>(y, at, length, scaled + Stretch);
            for (int k = 0; k < Count; k++)
            {
                AddDots<T>(Pairs[k].S + at, G + at, Pairs[k].Y + at, scaledG, length, &sums[k].SG);
                if (k < CountWithY)
                {
                    AddDots<T>(Pairs[k].S + at, y, Pairs[k].Y + at, scaledY, length, &sums[k].SY);
                }
            }
        }
    }

    /// <summary>Adds a.b and c.d to two sums.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddDots<T>(double* a, double* b, double* c, double* d, nint length, double* sums)
        where T : struct, ILanes<T>
    {
        T first = default,
            second = default,
            nextFirst = default,
            nextSecond = default;
        nint i = 0;
        for (; i + T.Count < length; i += 2 * T.Count)
        {
            first = T.MultiplyAdd(T.Load(a + i), T.Load(b + i), first);
            second = T.MultiplyAdd(T.Load(c + i), T.Load(d + i), second);
            nextFirst = T.MultiplyAdd(T.Load(a + i + T.Count), T.Load(b + i + T.Count), nextFirst);
            nextSecond = T.MultiplyAdd(T.Load(c + i + T.Count), T.Load(d + i + T.Count), nextSecond);
        }

        if (i < length)
        {
            first = T.MultiplyAdd(T.Load(a + i), T.Load(b + i), first);
            second = T.MultiplyAdd(T.Load(c + i), T.Load(d + i), second);
        }

        sums[0] += (first + nextFirst).Sum();
        sums[1] += (second + nextSecond).Sum();
    }

    [MethodImpl(AggressiveInlining)]
    private readonly double* Scale<T>(double* stretch, nint at, nint length, double* room)
        where T : struct, ILanes<T>
    {
        if (Scales is null)
        {
            return stretch;
        }

        double* scales = Scales + at;
        for (nint i = 0; i < length; i += T.Count)
        {
            (T.Load(scales + i) * T.Load(stretch + i)).Store(room + i);
        }

        return room;
    }
}

/// <summary>The second sweep: product = W (onG g + the weighted y) + the weighted s.</summary>
internal readonly unsafe struct CombinePairs(
    double* product,
    double onG,
    double* g,
    double* scales,
    SecantPair* pairs,
    int count
) : IVectorLoop<NoTotals>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<T>(nint from, nint to, ref NoTotals totals)
        where T : struct, ILanes<T>
    {
        SecantPair* end = pairs + count;
        for (nint i = from; i < to; i += 2 * T.Count)
        {
            // A last vector that has no partner is done twice.
            nint j = Math.Min(i + T.Count, to - T.Count);
            T lowY = T.Of(onG) * T.Load(g + i);
            T highY = T.Of(onG) * T.Load(g + j);
            T lowS = default,
                highS = default;
            for (SecantPair* pair = pairs; pair < end; pair++)
            {
                T onY = T.Of(pair->OnY);
                T onS = T.Of(pair->OnS);
                lowY = T.MultiplyAdd(onY, T.Load(pair->Y + i), lowY);
                highY = T.MultiplyAdd(onY, T.Load(pair->Y + j), highY);
                lowS = T.MultiplyAdd(onS, T.Load(pair->S + i), lowS);
                highS = T.MultiplyAdd(onS, T.Load(pair->S + j), highS);
            }

            (scales is null ? lowY + lowS : T.MultiplyAdd(T.Load(scales + i), lowY, lowS)).Store(product + i);
            (scales is null ? highY + highS : T.MultiplyAdd(T.Load(scales + j), highY, highS)).Store(product + j);
        }
    }
}
