using HpcCG.CompilerServices;
using HpcCG.Solving;
using HpcCG.Vectors;

namespace HpcCG.Steering;

/// <summary>
/// The default for small problems: damped BFGS whose first matrix follows the scale of each variable, since the
/// parameters of a fit can differ by many orders of magnitude. Only too little curvature is damped.
/// </summary>
internal sealed unsafe class ScaledBfgsHelm(Engine engine, MinimizeOptions options)
    : BfgsHelm(engine, "damped-bfgs", options, new Damping(0.9, double.PositiveInfinity, 1e-4))
{
    private double* bands;
    private double* scales;
    private bool knowsScales;

    // The first step sees mostly the stiffest direction, and BFGS shrinks a long step far sooner than it grows a short
    // one. But a start other than zero is a guess at the right valley, which a long step would leave.
    private double Boldness => Engine.StartSize > 0 ? 10 : 100;

    protected override bool WantsCurvatureAlongProduct => Engine.Shape.Degree > 0;

    protected override void Prepare()
    {
        base.Prepare();
        scales = Engine.Lend((2 + Engine.Shape.Bands) * Engine.Pass.BandStride);
        bands = scales + (2 * Engine.Pass.BandStride);
    }

    [MethodImpl(AggressiveOptimization)]
    protected override void TurnFirst(in StepProducts step)
    {
        double* product = scales + Engine.Pass.BandStride;
        ChooseScales();
        Hardware.Run(new MultiplyElements(product, scales, Engine.G), Engine.Length);
        TurnAgainst(product, WantsCurvature);
        IsScaled = false;
    }

    [MethodImpl(AggressiveOptimization)]
    protected override double Calibrate(double sy, double* change)
    {
        double yHy = 0;
        for (int i = 0; i < Engine.Length; i++)
        {
            yHy += change[i] * change[i] * scales[i];
        }

        double scale = Boldness * sy / yHy is > 0 and < double.PositiveInfinity and var fitted ? fitted : 1;
        scale = knowsScales ? scale : Math.Clamp(1, scale, 1e8 * scale);
        Matrix.Reset(scale, scales);
        return 1 / scale;
    }

    /// <summary>One over the Hessian's diagonal, short of moving a variable by more than its size; without that, its size squared.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void ChooseScales()
    {
        double* x = Engine.X;
        double largest = Hardware.Run(new Dot(x, x), Engine.Length).Largest;
        bool hasDiagonal = Engine.Shape.Bands > 0;
        if (hasDiagonal)
        {
            Engine.Hessian(bands);
        }

        knowsScales = hasDiagonal || largest > 0;
        for (int i = 0; i < Engine.Length; i++)
        {
            double size = x[i] != 0 ? Math.Abs(x[i]) : largest > 0 ? largest : 1;
            double scale = hasDiagonal ? 1 / Math.Max(Math.Abs(bands[i]), Math.Abs(Engine.G[i]) / size) : size * size;
            scales[i] = scale is > 0 and < double.PositiveInfinity ? scale : hasDiagonal ? size / LargestGradient * size : 1;
        }
    }
}
