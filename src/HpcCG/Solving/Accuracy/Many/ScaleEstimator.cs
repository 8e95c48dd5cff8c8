using HpcCG.Evaluation;

namespace HpcCG.Accuracy;

/// <summary>
/// Estimates one over the Hessian's diagonal from a few differences of the gradient, for variables in very unequal units.
/// Each probe moves a variable in proportion to the root of its last estimate, which equilibrates the Hessian as Ruiz (2001) does.
/// </summary>
internal sealed unsafe class ScaleEstimator(Prober prober)
{
    private const double RelativeStep = 1e-6;
    private const int EquilibratingRounds = 5;

    /// <summary>Changes can cancel by chance, so the last rounds only ever lower an estimate.</summary>
    private const int LoweringRounds = 3;

    /// <summary>The standard deviation of binary exponents above which numbers count as being in unequal units.</summary>
    private const double WideSpread = 6;

    private double* scales;

    private int Length => prober.Variables.Length;

    public bool IsWidelySpread(double* values) => prober.Variables.ExponentsOf(values).Deviation > WideSpread;

    /// <summary>Forgets the storage of the last solve.</summary>
    public void Reset() => scales = null;

    /// <summary>The estimates, or null where f is not finite nearby. They overwrite the last ones.</summary>
    public double* Estimate()
    {
        scales = scales is null ? prober.Memory.Lend() : scales;
        Span<double> d = prober.D;
        for (int i = 0; i < Length; i++)
        {
            double size = prober.X[i] == 0 ? 1e-9 : Math.Abs(prober.X[i]);
            scales[i] = size * size;
            d[i] = Move(i, RelativeStep * size, round: 0);
        }

        for (int round = 1; round <= EquilibratingRounds + LoweringRounds; round++)
        {
            if (!prober.Probe())
            {
                return round > 1 ? scales : null;
            }

            Update(mayRise: round <= EquilibratingRounds);
            WriteMoves(round);
        }

        return scales;
    }

    private double Move(int i, double size, int round) =>
        prober.Variables.Box.Reflect(prober.X[i], size * prober.Variables.JitterAt(i, round), i);

    private void Update(bool mayRise)
    {
        for (int i = 0; i < Length; i++)
        {
            // A move that changed nothing was too short.
            double estimate =
                prober.Change(i) == 0 && !prober.IsHeld(i) ? 1e8 * scales[i] : Math.Abs(prober.D[i] / prober.Change(i));
            if (double.IsNormal(estimate) && (mayRise || estimate < scales[i]))
            {
                scales[i] = estimate;
            }
        }
    }

    /// <summary>Each move changes f alike, by about as much as a millionth of a typical variable does.</summary>
    private void WriteMoves(int round)
    {
        Span<double> d = prober.D;
        for (int i = 0; i < Length; i++)
        {
            d[i] = prober.X[i] / Math.Sqrt(scales[i]);
        }

        double typical = Math.Max(
            double.Exp2(prober.Variables.ExponentsOf(prober.Engine.D).Mean) is > 0 and var size ? size : 0,
            Math.Sqrt(Math.Abs(prober.Value) / prober.Variables.Dimension) * 1e-3
        );
        for (int i = 0; i < Length; i++)
        {
            d[i] = Move(
                i,
                Math.Max(RelativeStep * typical * Math.Sqrt(scales[i]), 1e-11 * Math.Abs(prober.X[i])),
                round
            );
        }
    }
}
