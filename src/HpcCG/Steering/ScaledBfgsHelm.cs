using HpcCG.CompilerServices;
using HpcCG.Solving;

namespace HpcCG.Steering;

/// <summary>
/// The default for small problems: damped BFGS whose first matrix follows the scale of each variable, since the
/// parameters of a fit can differ by many orders of magnitude.
/// </summary>
internal sealed unsafe class ScaledBfgsHelm(Engine engine, MinimizeOptions options)
    : BfgsHelm(engine, "damped-bfgs", options, new Damping(Tuning.Get("s2", 0.9), double.PositiveInfinity, 1e-4))
{
    private double* bands;
    private double* scales;

    protected override bool WantsCurvatureAlongProduct => Engine.Shape.Degree > 0;

    protected override void Prepare()
    {
        base.Prepare();
        scales = Engine.Lend(2 * Engine.Pass.BandStride);
        bands = Engine.Lend(Engine.Pass.BandStride * Math.Max(1, Engine.Shape.Bands));
    }

    protected override void TurnFirst(in StepProducts step)
    {
        ChooseScales();
        Matrix.Reset(1, scales);
        double* product = scales + Engine.Pass.BandStride;
        Matrix.Multiply(product, Engine.G);
        TurnAgainst(product, WantsCurvature);
        IsScaled = false;
    }

    protected override double Calibrate(double sy, double* change)
    {
        double yHy = 0;
        for (int i = 0; i < Engine.Length; i++)
        {
            yHy += change[i] * change[i] * scales[i];
        }

        double scale = sy / yHy * Tuning.Get("boost", 1);
        scale = scale is > 0 and < double.PositiveInfinity ? scale : 1;
        Matrix.Reset(scale, scales);
        return 1 / scale;
    }

    private void ChooseScales()
    {
        int mode = (int)Tuning.Get("mode", 1);
        double* x = Engine.X;
        double largest = 0;
        for (int i = 0; i < Engine.Length; i++) { largest = Math.Max(largest, Math.Abs(x[i])); }
        if (mode >= 2 && Engine.Shape.Bands > 0) { Engine.Hessian(bands); }
        for (int i = 0; i < Engine.Length; i++)
        {
            double size = x[i] != 0 ? Math.Abs(x[i]) : largest > 0 ? largest : 1;
            scales[i] = mode == 0 ? 1 : mode == 1 || Engine.Shape.Bands == 0 ? size * size : 1 / Math.Max(Math.Max(Math.Abs(bands[i]), Math.Abs(Engine.G[i]) / size * Tuning.Get("reg", 1)), 1e-100);
        }
    }
}

internal static class Tuning
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Known = new();
    public static double Get(string name, double fallback) => Known.GetOrAdd(name, static (n, f) => Environment.GetEnvironmentVariable("T_" + n) is { } t ? double.Parse(t, System.Globalization.CultureInfo.InvariantCulture) : f, fallback);
}
