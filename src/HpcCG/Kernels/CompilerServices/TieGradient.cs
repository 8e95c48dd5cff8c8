using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>
/// The gradient on a tie, where <c>Abs</c>, <c>Max</c> or a branch ties. It is taken on either side of the point, and
/// extrapolated back. Where f is smooth the two agree, and at a true kink their mean is a subgradient.
/// </summary>
internal readonly unsafe struct TieGradient
{
    /// <summary>A gradient that grows by this factor as the distance is halved has no limit at the point.</summary>
    private const double PoleGrowth = 1.9;

    private readonly Pass pass;
    private readonly Box box;
    private readonly double* x;
    private readonly double* work;
    private readonly double* slack;

    private TieGradient(Pass pass, Box box, double* work)
    {
        this.pass = pass;
        this.box = box;
        this.work = work;
        x = pass.Point;
        slack = work + ((nint)TieSide.Vectors * pass.Length);
    }

    /// <summary>Replaces the pass's gradient if it does not lie between those of the two sides, and tells whether it did.</summary>
    [MethodImpl(NoInlining)]
    public static bool Mend<TKernels>(ref TKernels kernels, Pass pass, Box box)
        where TKernels : struct, IKernels
    {
        double* gradient = pass.Target;
        var work = (double*)NativeMemory.AllocZeroed((nuint)pass.Length, (TieSide.Vectors + 3) * sizeof(double));
        TieGradient tie = new(pass, box, work);
        try
        {
            double* ahead = tie.slack + pass.Length;
            double* behind = ahead + pass.Length;
            bool isWide = pass.Ties >= KernelContract.WideTie;
            bool hasAhead = tie.TryExtrapolate(ref kernels, 1, isWide, ahead);
            bool hasBehind = tie.TryExtrapolate(ref kernels, -1, isWide, behind);
            return (hasAhead || hasBehind)
                && tie.Reconcile(gradient, hasAhead ? ahead : behind, hasBehind ? behind : ahead);
        }
        finally
        {
            pass.Point = tie.x;
            pass.Aim(gradient, bands: 1);
            pass.Faults.MustEvaluateOriginal(TKernels.Shape);
            NativeMemory.Free(work);
        }
    }

    private bool TryExtrapolate<TKernels>(ref TKernels kernels, int sign, bool isWide, double* limit)
        where TKernels : struct, IKernels
    {
        TieSide side = new(pass, box, x, sign, work);
        TieTrial trial = isWide ? TieSteps.OffSpecialCase(ref kernels, side) : TieSteps.OffTie(ref kernels, side);
        double largest = Hardware.MagnitudeOf(side.Near, pass.Length).Largest;
        if (!trial.IsFinite || (isWide && largest > PoleGrowth * Hardware.MagnitudeOf(side.Far, pass.Length).Largest))
        {
            return false;
        }

        for (int i = 0; i < pass.Length; i++)
        {
            double change = side.Near[i] - side.Far[i];
            limit[i] = side.Near[i] + change;
            slack[i] = Math.Max(slack[i], Math.Abs(change) + (1e-12 * largest));
        }

        return true;
    }

    private bool Reconcile(double* gradient, double* ahead, double* behind)
    {
        bool isBetween = true;
        for (int i = 0; i < pass.Length && isBetween; i++)
        {
            double halfGap = Math.Abs(ahead[i] - behind[i]) / 2;
            isBetween = IsNearMean(gradient[i], ahead[i], behind[i], halfGap + slack[i]);
        }

        for (int i = 0; i < pass.Length && !isBetween; i++)
        {
            if (!IsNearMean(gradient[i], ahead[i], behind[i], slack[i]))
            {
                gradient[i] = (ahead[i] + behind[i]) / 2;
            }
        }

        return !isBetween;
    }

    // An infinite slope is no accident of a tie, so it stays.
    private static bool IsNearMean(double value, double a, double b, double distance) =>
        double.IsInfinity(value) || Math.Abs(value - ((a + b) / 2)) <= distance;
}
