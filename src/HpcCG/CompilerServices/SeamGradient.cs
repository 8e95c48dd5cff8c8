using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>
/// The gradient on a seam, where <c>Abs</c>, <c>Max</c> or a branch ties. It is taken on either side of the point, and
/// extrapolated back. Where f is smooth the two agree, and at a true kink their mean is a subgradient.
/// </summary>
internal readonly unsafe struct SeamGradient
{
    // A fraction of each variable, or a distance from zero. A longer step is taken only if a shorter one leaves a tie.
    private static readonly (double Relative, double FromZero) Least = (1e-14, 1e-30),
        Short = (1e-9, 1e-9);

    /// <summary>The formula beside a special case cancels there, so that both kinds of step must be well away.</summary>
    private const double Wide = 1e-4;

    // Longer steps grow by a factor, until they are outside any guard.
    private const double Growth = 6,
        Widest = 30 * KernelContract.WidestGuard;

    /// <summary>A gradient that grows by this factor as the distance is halved has no limit at the point.</summary>
    private const double PoleGrowth = 1.9;

    private readonly Pass pass;
    private readonly Box box;
    private readonly double* x;
    private readonly double* point;
    private readonly double* farther;
    private readonly double* slack;

    // The gradient as it is extrapolated from the next two lengths of step.
    private readonly double* second;
    private readonly double* third;

    private SeamGradient(Pass pass, Box box, double* work)
    {
        this.pass = pass;
        this.box = box;
        x = pass.Point;
        point = work;
        farther = point + pass.Length;
        second = farther + pass.Length;
        third = second + pass.Length;
        slack = third + pass.Length;
    }

    /// <summary>Replaces the pass's gradient if it does not lie between those of the two sides, and tells whether it did.</summary>
    [MethodImpl(NoInlining)]
    public static bool Mend<TKernels>(ref TKernels kernels, Pass pass, Box box)
        where TKernels : struct, IKernels
    {
        double* gradient = pass.Target;
        var work = (double*)NativeMemory.AllocZeroed((nuint)pass.Length, 7 * sizeof(double));
        SeamGradient seam = new(pass, box, work);
        try
        {
            double* ahead = seam.slack + pass.Length;
            double* behind = ahead + pass.Length;
            bool isWide = pass.Ties >= KernelContract.WideTie;
            bool hasAhead = seam.TrySide(ref kernels, 1, isWide, ahead);
            bool hasBehind = seam.TrySide(ref kernels, -1, isWide, behind);
            return (hasAhead || hasBehind)
                && seam.Reconcile(gradient, hasAhead ? ahead : behind, hasBehind ? behind : ahead);
        }
        finally
        {
            pass.Point = seam.x;
            pass.Aim(gradient, bands: 1);
            pass.Faults.MustEvaluateOriginal(TKernels.Shape);
            NativeMemory.Free(work);
        }
    }

    private bool TrySide<TKernels>(ref TKernels kernels, int sign, bool isWide, double* side)
        where TKernels : struct, IKernels
    {
        (double Relative, double FromZero) step = isWide ? StepOutOfGuards(ref kernels, sign, side) : Least;
        bool hasLonger = isWide && TryLongerSteps(ref kernels, step.Relative, sign);
        bool isFinite = TryGradient(ref kernels, step, sign, side);
        if (!isWide && pass.Ties > 0)
        {
            step = Short;
            isFinite = TryGradient(ref kernels, step, sign, side);
        }

        if (!isFinite || !TryGradient(ref kernels, step, 2 * sign, farther))
        {
            return false;
        }

        double largest = Hardware.MagnitudeOf(side, pass.Length).Largest;
        if (isWide && largest > PoleGrowth * Hardware.MagnitudeOf(farther, pass.Length).Largest)
        {
            return false;
        }

        for (int i = 0; i < pass.Length; i++)
        {
            double change = side[i] - farther[i];
            side[i] += change;
            if (hasLonger && IsRounding(side[i], i))
            {
                (side[i], change) = (second[i], second[i] - third[i]);
            }

            slack[i] = Math.Max(slack[i], Math.Abs(change) + (1e-12 * largest));
        }

        return true;
    }

    /// <summary>The error of extrapolation grows with the step. One that falls faster than the step grows is cancellation.</summary>
    private bool IsRounding(double first, int i) =>
        Growth * Math.Abs(second[i] - third[i]) < Math.Abs(first - second[i]);

    private bool TryLongerSteps<TKernels>(ref TKernels kernels, double step, int sign)
        where TKernels : struct, IKernels =>
        Growth * Growth * step <= Widest
        && TryExtrapolate(ref kernels, Growth * step, sign, second)
        && TryExtrapolate(ref kernels, Growth * Growth * step, sign, third);

    private bool TryExtrapolate<TKernels>(ref TKernels kernels, double step, int sign, double* gradient)
        where TKernels : struct, IKernels
    {
        if (
            !TryGradient(ref kernels, (step, step), sign, gradient)
            || !TryGradient(ref kernels, (step, step), 2 * sign, farther)
        )
        {
            return false;
        }

        for (int i = 0; i < pass.Length; i++)
        {
            gradient[i] += gradient[i] - farther[i];
        }

        return true;
    }

    /// <summary>The shortest step that leaves as few special cases as any. The data may hold some where they are.</summary>
    private (double Relative, double FromZero) StepOutOfGuards<TKernels>(
        ref TKernels kernels,
        int sign,
        double* gradient
    )
        where TKernels : struct, IKernels
    {
        double best = Wide;
        double fewest = double.PositiveInfinity;
        for (double step = Wide; step <= Widest && fewest > 0; step *= Growth)
        {
            bool isFinite = TryGradient(ref kernels, (step, step), sign, gradient);
            double cases = Math.Round(pass.Ties / KernelContract.WideTie);
            (best, fewest) = isFinite && cases < fewest ? (step, cases) : (best, fewest);
        }

        return (best, best);
    }

    private bool TryGradient<TKernels>(
        ref TKernels kernels,
        (double Relative, double FromZero) step,
        int multiple,
        double* gradient
    )
        where TKernels : struct, IKernels
    {
        for (int i = 0; i < pass.Length; i++)
        {
            double move = multiple * Jitter.At(i) * (x[i] == 0 ? step.FromZero : step.Relative * Math.Abs(x[i]));
            point[i] = x[i] + box.Reflect(x[i], move, i);
        }

        pass.Point = point;
        pass.Aim(gradient, bands: 1);
        try
        {
            return double.IsFinite(pass.KernelGradient(ref kernels))
                && Hardware.MagnitudeOf(gradient, pass.Length).IsFinite;
        }
        catch (Exception exception)
            when (exception is ArithmeticException or ArgumentException or IndexOutOfRangeException)
        {
            // The caller asked for no such point: this side lies outside the objective's domain.
            return false;
        }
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
