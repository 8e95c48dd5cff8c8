using HpcCG.CompilerServices;
using HpcCG.Evaluation;

namespace HpcCG.Directions;

/// <summary>The default where gradients are dear: L-BFGS, whose first matrix is the Hessian's diagonal where that is uneven.</summary>
internal sealed unsafe class ScaledLbfgsStrategy(SolveContext context, MinimizeOptions options, int memory)
    : LbfgsStrategy(context, "lbfgs", options, memory)
{
    /// <summary>The ratio of the largest element of the diagonal to the least, above which scaling pays.</summary>
    private const double Uneven = 30;

    private const int RefreshGrowth = 4;

    private double* bands;
    private long nextRefresh;

    public override bool IsDefault => true;

    public override bool CanRescale => true;

    public override string? PreconditionerName => Scales is null ? null : "a scale for each variable";

    public override bool TryRescale(double* scales)
    {
        if (scales is not null)
        {
            Scales = scales;
            nextRefresh = long.MaxValue;
        }

        return scales is not null;
    }

    protected override void Prepare()
    {
        base.Prepare();
        bands = Objective.Shape.Bands > 0 ? Memory.Lend(Engine.Pass.BandStride * Objective.Shape.Bands) : null;
        nextRefresh = bands is null ? long.MaxValue : 0;
    }

    protected override void Restart(in StepProducts step)
    {
        Refresh(step.Iteration);
        base.Restart(in step);
    }

    protected override bool Continue(in StepProducts step)
    {
        Refresh(step.Iteration);
        return base.Continue(in step);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Refresh(int iteration)
    {
        if (iteration < nextRefresh)
        {
            return;
        }

        nextRefresh = Objective.Shape.Degree is 1 or 2 ? long.MaxValue : RefreshGrowth * Math.Max(iteration, 1L);
        Context.Curvature.FillBands(bands);
        double least = double.PositiveInfinity;
        double most = 0;
        for (int i = 0; i < Variables.Length; i++)
        {
            least = double.MinNative(least, bands[i]);
            most = double.MaxNative(most, bands[i]);
            bands[i] = 1 / bands[i];
        }

        bool isUsable =
            least > 0 && Vectors.Hardware.MagnitudeOf(bands, Variables.Length).IsFinite && double.IsFinite(most);
        Ranks ranks = Variables.Ranks;
        Scales = ranks.All(isUsable) && ranks.Max(most) > Uneven * -ranks.Max(-least) ? bands : null;
        HasPreconditioned |= Scales is not null;
    }
}
