using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Accuracy;

/// <summary>
/// The first test of many variables: moves them all by a millionth of their size, and sets each element of the gradient against its
/// change. Changes can cancel by chance, so the variables that fail are probed again without the rest. It needs no storage.
/// </summary>
internal abstract unsafe class DiagonalCheck(Prober prober) : AccuracyCheck(prober)
{
    private const double RelativeStep = 1e-6;
    private const int MostRounds = 4;

    /// <summary>The root mean square of x.</summary>
    protected double TypicalSize { get; private set; }

    /// <summary>About the sum of H[i, i] x[i]^2.</summary>
    protected double TotalStiffness { get; private set; }

    /// <summary>About the mean of H[i, i], or zero if that was not measured.</summary>
    protected double MeanDiagonal { get; private set; }

    [MethodImpl(AggressiveOptimization)]
    protected override Assessment Assess()
    {
        Stiffness = TotalStiffness = MeanDiagonal = 0;
        if (Prober.IsStationary)
        {
            return Assessment.Exact;
        }

        TypicalSize = Math.Sqrt(Ranks.Sum(Hardware.Sum(new Dot(X, X), Length)) / Dimension);
        MoveAll(round: 0);
        Assessment assessment = Assessment.Inaccurate;
        bool isHidden = true;
        long suspects = Dimension;
        for (int round = 1; round <= MostRounds && Prober.Probe(); round++)
        {
            long before = suspects;
            Stiffness = round == 1 ? MeasureStiffness() : Stiffness;
            assessment = Judge(round, ref isHidden, out suspects);
            if (suspects == 0 || suspects > before / 2)
            {
                break;
            }
        }

        return assessment;
    }

    /// <summary>Variables that symmetry or a plateau has kept still have a gradient of zero, or all but.</summary>
    public override bool TryEscape()
    {
        FlatVariable = null;
        return ProbeStillVariables() && (TryLeaveSaddle() || (ProbeStillVariables() && TryLeavePlateau()));
    }

    private double Reach(int i) => Math.Max(Math.Abs(X[i]), 1);

    [MethodImpl(AggressiveInlining)]
    private double Move(int i, double size, int round) =>
        Prober.Variables.Box.Reflect(X[i], RelativeStep * size * Prober.Variables.JitterAt(i, round), i);

    [MethodImpl(AggressiveOptimization)]
    private void MoveAll(int round)
    {
        Span<double> d = Prober.D;
        for (int i = 0; i < d.Length; i++)
        {
            d[i] = Prober.IsHeld(i) ? 0 : Move(i, X[i] == 0 ? 1 : X[i], round);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private double MeasureStiffness()
    {
        Span<double> d = Prober.D;
        (double largest, double total, double energy, double squares) = (0, 0, 0, 0);
        for (int i = 0; i < d.Length; i++)
        {
            double change = d[i] == 0 ? 0 : Prober.Change(i);
            largest = double.MaxNative(largest, Math.Abs(Prober.Change(i) * X[i]));
            total += Math.Abs(change * X[i]);
            energy += Math.Abs(change * d[i]);
            squares += d[i] * d[i];
        }

        Span<double> sums = [total, energy, squares];
        Ranks.Sum(sums);
        TotalStiffness = sums[0] / RelativeStep;
        MeanDiagonal = sums[1] / sums[2];
        return Ranks.Max(largest) / RelativeStep;
    }

    /// <summary>Judges the variables that were moved, and leaves in d a new move for each that fails.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Assessment Judge(int round, ref bool isRestHidden, out long suspects)
    {
        Span<double> d = Prober.D;
        double negligible = NegligibleFall;
        double hidden = HiddenFall;

        // A variable that is small only because it lies near zero is also allowed the error of a typical one.
        double slight = Tolerances.SlightFall * Math.Abs(Prober.Value) / Dimension;
        bool isClose = true;
        bool isHidden = true;
        suspects = 0;
        LargestVanishing = 0;
        for (int i = 0; i < d.Length; i++)
        {
            double step = d[i] == 0 || G[i] == 0 ? 0 : Math.Abs(G[i] * (d[i] / Prober.Change(i)));
            double fall = Math.Abs(G[i]) * step;
            if (
                step <= Tolerances.AccurateStepAmongMany * Math.Abs(X[i])
                || fall <= negligible
                || (fall <= slight && step <= Tolerances.AccurateStepAmongMany * TypicalSize)
            )
            {
                isRestHidden &= fall <= hidden;
                d[i] = 0;
                continue;
            }

            suspects++;
            isClose &= step <= Tolerances.CloseStep * Math.Abs(X[i]);
            isHidden &= fall <= hidden;
            NoteStep(i, step, Math.Max(Math.Abs(X[i]), TypicalSize));
            d[i] = Move(i, Prober.Change(i) == 0 || X[i] == 0 ? Reach(i) : X[i], round);
        }

        suspects = (long)Ranks.Sum(suspects);
        LargestVanishing = Ranks.Max(LargestVanishing);
        return Grade(suspects == 0, Ranks.All(isClose), Ranks.All(isHidden && isRestHidden));
    }

    private bool ProbeStillVariables()
    {
        Span<double> d = Prober.D;
        double level = Tolerances.NoEffect * Math.Abs(Prober.Value) / Dimension;
        for (int i = 0; i < d.Length; i++)
        {
            d[i] = Math.Abs(G[i]) * Reach(i) <= level && !Prober.IsPressed(i) ? Move(i, Reach(i), round: 0) : 0;
        }

        return Ranks.Any(d.ContainsAnyExcept(0)) && Prober.Probe();
    }

    private bool IsFlat(int i) =>
        Math.Abs(Prober.Change(i)) * Reach(i)
        <= RelativeStep * Tolerances.NoEffect * Math.Abs(Prober.Value) / Dimension;

    private bool TryLeaveSaddle()
    {
        Span<double> d = Prober.D;
        for (int i = 0; i < d.Length; i++)
        {
            d[i] = Prober.Change(i) * d[i] < 0 && !IsFlat(i) ? d[i] : 0;
        }

        return Ranks.Any(d.ContainsAnyExcept(0)) && Prober.TryBothWays();
    }

    private bool TryLeavePlateau()
    {
        Span<double> d = Prober.D;
        for (int i = 0; i < d.Length; i++)
        {
            bool isFlat = d[i] != 0 && IsFlat(i);
            FlatVariable ??= isFlat ? i : null;
            d[i] = isFlat ? -X[i] : 0;
        }

        return Ranks.Any(d.ContainsAnyExcept(0)) && Prober.TryApproaching();
    }
}
