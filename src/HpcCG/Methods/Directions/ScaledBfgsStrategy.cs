using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>
/// The default for small problems: damped BFGS whose first matrix follows the scale of each variable, since the
/// parameters of a fit can differ by many orders of magnitude. Only too little curvature is damped.
/// </summary>
internal sealed unsafe class ScaledBfgsStrategy(SolveContext context, MinimizeOptions options)
    : BfgsStrategy(context, "damped-bfgs", options, new Damping(0.9, double.PositiveInfinity, 1e-4))
{
    /// <summary>After this many steps at the limit, the minimum really is far away.</summary>
    private const int MostLimitedSteps = 3;

    /// <summary>How far a variable may move in a step, in multiples of its own size or the start's.</summary>
    private const double CautiousMove = 2;

    private double* bands;
    private double* scales;
    private bool knowsScales;
    private int limitedSteps;
    private double longestStep;

    // The first step sees mostly the stiffest direction, and BFGS shrinks a long step far sooner than it grows a short
    // one. But a start other than zero is a guess at the right valley, which a long step would leave.
    private double FirstMatrixScale => Variables.StartSize > 0 ? 10 : 100;

    public override bool IsDefault => true;

    protected override bool WantsCurvatureAlongProduct => Objective.Shape.Degree > 0;

    /// <summary>Where a variable has little effect the matrix asks for a long step. Such a step can land on a plateau, from which no gradient leads back.</summary>
    public override double LongestStep()
    {
        if (Objective.Shape.Degree > 0 || Variables.StartSize == 0 || limitedSteps == MostLimitedSteps)
        {
            return double.PositiveInfinity;
        }

        double* x = Engine.X;
        double largestMove = 0;
        for (int i = 0; i < Variables.Length; i++)
        {
            largestMove = Math.Max(largestMove, Math.Abs(Engine.D[i]) / Math.Max(Math.Abs(x[i]), Variables.StartSize));
        }

        longestStep = CautiousMove / largestMove;
        return longestStep;
    }

    /// <summary>A step that reached its limit has left the region that the matrix describes.</summary>
    protected override bool Continue(in StepProducts step)
    {
        if (step.Alpha != longestStep)
        {
            return base.Continue(in step);
        }

        limitedSteps++;
        longestStep = double.NaN;
        RestartMethod(in step);
        return true;
    }

    protected override void Prepare()
    {
        base.Prepare();
        longestStep = double.NaN;
        limitedSteps = 0;
        scales = Memory.Lend((2 + Objective.Shape.Bands) * Engine.Pass.BandStride);
        bands = scales + (2 * Engine.Pass.BandStride);
    }

    [MethodImpl(AggressiveOptimization)]
    protected override void SetFirstDirection(in StepProducts step)
    {
        double* product = scales + Engine.Pass.BandStride;
        ChooseScales();
        Hardware.Run(new MultiplyElements(product, scales, Engine.G), Variables.Length);
        SetOppositeOf(product, WantsCurvature);
        IsScaled = false;
    }

    [MethodImpl(AggressiveOptimization)]
    protected override double Calibrate(double sy, double* change)
    {
        double yHy = 0;
        for (int i = 0; i < Variables.Length; i++)
        {
            yHy += change[i] * change[i] * scales[i];
        }

        double scale = FirstMatrixScale * sy / yHy is > 0 and < double.PositiveInfinity and var fitted ? fitted : 1;
        scale = knowsScales ? scale : Math.Clamp(1, scale, 1e8 * scale);
        Matrix.Reset(scale, scales);
        return 1 / scale;
    }

    private bool AreUnitsEqual()
    {
        double* moves = scales + Engine.Pass.BandStride;
        Hardware.Run(new MultiplyElements(moves, Engine.X, Engine.G), Variables.Length);
        return ScalingRules.AreUnitsEqual(
            Variables.ExponentsOf(Engine.G).Deviation,
            Variables.ExponentsOf(moves).Deviation,
            Variables.Length
        );
    }

    /// <summary>One over the Hessian's diagonal, short of moving a variable by more than its size; without that, its size squared.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void ChooseScales()
    {
        Engine.MoveToAcceptedPoint();
        double* x = Engine.X;
        double largest = Hardware.MagnitudeOf(x, Variables.Length).Largest;
        bool hasDiagonal = Objective.Shape.Bands > 0;
        if (hasDiagonal)
        {
            Context.Curvature.FillBands(bands);
        }

        bool hasSizes = largest > 0 && (hasDiagonal || !AreUnitsEqual());
        knowsScales = hasDiagonal || hasSizes;
        for (int i = 0; i < Variables.Length; i++)
        {
            double size =
                !hasSizes ? 1
                : x[i] != 0 ? Math.Abs(x[i])
                : largest;
            double scale = hasDiagonal ? 1 / Math.Max(Math.Abs(bands[i]), Math.Abs(Engine.G[i]) / size) : size * size;
            scales[i] =
                scale is > 0 and < double.PositiveInfinity ? scale
                : hasDiagonal ? size / LargestGradient * size
                : 1;
        }
    }
}
