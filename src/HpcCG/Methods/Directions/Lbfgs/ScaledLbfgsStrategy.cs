using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>The default where gradients are dear: L-BFGS, whose first matrix is the Hessian's diagonal while the steps bear that out.</summary>
internal sealed unsafe class ScaledLbfgsStrategy(SolveContext context, MinimizeOptions options)
    : LbfgsStrategy(context, "lbfgs", options, memory: 1)
{
    private const int RefreshGrowth = 4;

    private double* bands;

    /// <summary>The scales on offer, whether or not they are in use; or null.</summary>
    private double* candidate;
    private long nextRefresh;
    private long nextReview;
    private (double Plain, double Scaled, int Count) misfits;

    public override bool IsDefault => true;

    public override bool CanRescale => true;

    public override string? PreconditionerName => History.Scales is null ? null : "a scale for each variable";

    public override bool TryRescale(double* scales)
    {
        if (scales is not null)
        {
            candidate = scales;
            nextRefresh = long.MaxValue;
            misfits = default;
            Use(scales);
        }

        return scales is not null;
    }

    public override bool TryPrecondition(double* vector, double* result)
    {
        if (History.Scales is not null)
        {
            Engine.Sweep(new MultiplyElements(result, History.Scales, vector));
        }

        return History.Scales is not null;
    }

    protected override void Prepare()
    {
        base.Prepare();
        bands = Objective.Shape.Bands > 0 ? Memory.Lend(Engine.Pass.BandStride * Objective.Shape.Bands) : null;
        candidate = null;
        nextRefresh = bands is null ? long.MaxValue : 0;
        nextReview = ScalingRules.Window;
        misfits = default;
    }

    protected override void Restart(in StepProducts step)
    {
        Refresh(step.Iteration);
        base.Restart(in step);
    }

    protected override bool Continue(in StepProducts step)
    {
        Review(step.Iteration);
        Refresh(step.Iteration);
        bool hasTurned = base.Continue(in step);
        if (History.Count > 0 && candidate is not null && step.Iteration >= nextReview - ScalingRules.Window)
        {
            NoteMisfits();
        }

        return hasTurned;
    }

    private void Use(double* scales)
    {
        History.Scales = scales;
        HasPreconditioned |= scales is not null;
    }

    private void Refresh(int iteration)
    {
        if (iteration < nextRefresh)
        {
            return;
        }

        bool isFirst = candidate is null;
        Context.Curvature.FillBands(bands);
        candidate = Variables.Ranks.All(InvertDiagonal()) ? bands : null;
        bool scales = isFirst
            ? candidate is not null && ScalingRules.ScalesAtFirst(Variables.ExponentsOf(bands).Deviation)
            : History.Scales is not null;
        Use(scales ? candidate : null);

        nextRefresh = Objective.Shape.Degree is 1 or 2 ? long.MaxValue : RefreshGrowth * Math.Max(iteration, 1L);
    }

    /// <summary>Tells whether all of it was positive and finite.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool InvertDiagonal()
    {
        bool isUsable = true;
        for (int i = 0; i < Variables.Length; i++)
        {
            bands[i] = 1 / bands[i];
            isUsable &= bands[i] is > 0 and < double.PositiveInfinity;
        }

        return isUsable;
    }

    private void NoteMisfits()
    {
        Engine.Sweep(new MeasureMisfit(History.Newest.S, History.Newest.Y, candidate), out MisfitProducts p);
        misfits.Plain += Math.Log(p.SS / p.SY * (p.YY / p.SY));
        misfits.Scaled += Math.Log(p.ScaledSS / p.SY * (p.ScaledYY / p.SY));
        misfits.Count++;
    }

    private void Review(int iteration)
    {
        if (iteration < nextReview)
        {
            return;
        }

        bool isScaled = History.Scales is not null;
        if (
            misfits.Count > 1
            && ScalingRules.Scales(isScaled, misfits.Plain / misfits.Count, misfits.Scaled / misfits.Count) != isScaled
        )
        {
            Use(isScaled ? null : candidate);
        }

        nextReview = 2L * iteration;
        misfits = default;
    }

    private struct MisfitProducts : ITotals<MisfitProducts>
    {
        public double SY;
        public double SS;
        public double YY;
        public double ScaledSS;
        public double ScaledYY;

        public void Add(in MisfitProducts other)
        {
            SY += other.SY;
            SS += other.SS;
            YY += other.YY;
            ScaledSS += other.ScaledSS;
            ScaledYY += other.ScaledYY;
        }
    }

    private readonly struct MeasureMisfit(double* steps, double* changes, double* scales) : IVectorLoop<MisfitProducts>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref MisfitProducts totals)
            where T : struct, ILanes<T>
        {
            T sy = default,
                ss = default,
                yy = default,
                scaledSS = default,
                scaledYY = default;
            for (nint i = from; i < to; i += T.Count)
            {
                (T s, T y, T scale) = (T.Load(steps + i), T.Load(changes + i), T.Load(scales + i));
                sy = T.MultiplyAdd(s, y, sy);
                ss = T.MultiplyAdd(s, s, ss);
                yy = T.MultiplyAdd(y, y, yy);
                scaledSS = T.MultiplyAdd(s, s / scale, scaledSS);
                scaledYY = T.MultiplyAdd(y, y * scale, scaledYY);
            }

            totals.Add(
                new MisfitProducts
                {
                    SY = sy.Sum(),
                    SS = ss.Sum(),
                    YY = yy.Sum(),
                    ScaledSS = scaledSS.Sum(),
                    ScaledYY = scaledYY.Sum(),
                }
            );
        }
    }
}
