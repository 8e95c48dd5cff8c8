namespace HpcCG.CompilerServices;

/// <summary>Chooses the step from a tie. Each method leaves the side holding the gradients of the trial that it returns.</summary>
internal static class TieSteps
{
    /// <summary>Each step is this many times longer or shorter than the last.</summary>
    private const double Growth = 6;

    /// <summary>Long enough to leave any guard, even one on a square.</summary>
    private const double Longest = 30 * KernelContract.WidestGuard;

    /// <summary>A shorter step would leave a variable as it is.</summary>
    private const double Shortest = 1e-15;

    /// <summary>Truncation and cancellation cannot both be much smaller than the root of the unit roundoff.</summary>
    private const double Accurate = 1e-7;

    /// <summary>Under this error the step is near its best, so the error will not fall again once it has risen.</summary>
    private const double Close = 1e-2;

    private static readonly TieStep Least = new(1e-14, 1e-30),
        Short = new(1e-9, 1e-9);

    /// <summary>The best for a function that changes over a distance of about one.</summary>
    private static readonly TieStep Wide = new(1e-4, 1e-4);

    /// <summary>A plain tie needs only the least move that resolves it.</summary>
    public static TieTrial OffTie<TKernels>(ref TKernels kernels, TieSide side)
        where TKernels : struct, IKernels =>
        side.Try(ref kernels, Least) is { Ties: 0 } least ? least : side.Try(ref kernels, Short);

    /// <summary>The formula beside a special case cancels there. The step must be well away, and yet short for the function.</summary>
    public static TieTrial OffSpecialCase<TKernels>(ref TKernels kernels, TieSide side)
        where TKernels : struct, IKernels
    {
        TieTrial first = side.Try(ref kernels, Wide);
        if (IsGood(first))
        {
            return first;
        }

        TieTrial best = Search(ref kernels, side, first);
        if (best.Cases > 0 && side.HasVariableUnder(Longest))
        {
            // No fraction of a variable will leave a guard that the whole variable is within.
            TieTrial absolute = Search(ref kernels, side, side.Try(ref kernels, Wide with { IsAbsolute = true }));
            best = absolute.Cases < best.Cases ? absolute : best;
        }

        return side.Try(ref kernels, best.Step);
    }

    private static bool IsGood(TieTrial trial) => trial.Cases == 0 && trial.Error <= Accurate;

    /// <summary>The data may hold some special cases where they are, so the fewest will do.</summary>
    private static bool IsBetter(TieTrial trial, TieTrial best) =>
        trial.Cases < best.Cases || (trial.Cases == best.Cases && 2 * trial.Error < best.Error);

    /// <summary>Shorter steps come first, since far from a sharp feature a function may look straight.</summary>
    private static TieTrial Search<TKernels>(ref TKernels kernels, TieSide side, TieTrial first)
        where TKernels : struct, IKernels
    {
        TieTrial best = first;
        for (TieStep step = first.Step.Times(1 / Growth); step.Relative >= Shortest; step = step.Times(1 / Growth))
        {
            if (best.Error <= Accurate || !TryImprove(side.Try(ref kernels, step), ref best))
            {
                break;
            }
        }

        for (TieStep step = first.Step.Times(Growth); step.Relative <= Longest; step = step.Times(Growth))
        {
            if (IsGood(best) || (!TryImprove(side.Try(ref kernels, step), ref best) && best.Cases == 0))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>Keeps the better trial, and tells whether to go on in the same direction.</summary>
    private static bool TryImprove(TieTrial trial, ref TieTrial best)
    {
        bool isBetter = IsBetter(trial, best);
        bool isBackInGuard = trial.IsFinite && trial.Cases > best.Cases;
        best = isBetter ? trial : best;
        return isBetter || !(best.Error <= Close || isBackInGuard);
    }
}
