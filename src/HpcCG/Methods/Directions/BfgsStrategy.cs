using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Directions;

/// <summary>
/// BFGS, damped or not, and the hybrid that mixes earlier directions into its right-hand side. Every direction is
/// -H w for some w, so B s is -alpha w and B itself is never needed.
/// </summary>
/// <param name="context">The solve.</param>
/// <param name="name">The method's name.</param>
/// <param name="options">The solve's options.</param>
/// <param name="damping">The damping rule, or null for none.</param>
/// <param name="terms">The hybrid's r, or null for plain BFGS.</param>
internal unsafe class BfgsStrategy(
    SolveContext context,
    string name,
    MinimizeOptions options,
    Damping? damping,
    int? terms = null
) : DirectionStrategy(context, name, options.Restart ?? RestartRule.None)
{
    private const double LeastCosine = 0.01;

    private readonly DirectionHistory? history = terms is { } r ? new DirectionHistory(context, r - 1) : null;
    private double* s;
    private double* y;
    private double* u;
    private double* product;
    private double* mixture;
    private bool isMixed;
    private int updates;

    public override LineSearch DefaultSearch => LooseSearch;

    internal InverseHessian Matrix { get; private set; }

    // Earlier directions can swamp the mixture, which then crawls along a contour.
    public override bool IsDownhill(in StepProducts step) =>
        base.IsDownhill(in step)
        && (
            !isMixed
            || -Engine.DirectionProducts.GD > LeastCosine * Math.Sqrt(step.GG) * Math.Sqrt(Engine.DirectionProducts.DD)
        );

    public override bool FallBack(in StepProducts step, double largestGradient)
    {
        if (!isMixed)
        {
            return base.FallBack(in step, largestGradient);
        }

        // Despite the paper's Theorem 3.1, the mixed direction is often uphill.
        isMixed = false;
        Matrix.Multiply(product, Engine.G);
        SetQuasiNewtonDirection();
        return true;
    }

    protected override void Prepare()
    {
        nint spacing = ((nint)Variables.Length + 7) & -8;
        s = Memory.Lend((5 * spacing) + InverseHessian.Elements(Variables.Length));
        y = s + spacing;
        u = y + spacing;
        product = u + spacing;
        mixture = product + spacing;
        Matrix = new InverseHessian(mixture + spacing, Variables.Length);
        history?.Begin();
    }

    protected override void Restart(in StepProducts step)
    {
        isMixed = false;
        updates = 0;
        history?.Clear();
        SetFirstDirection(in step);
    }

    /// <summary>Sets the first matrix, and turns along its direction.</summary>
    protected virtual void SetFirstDirection(in StepProducts step)
    {
        Matrix.Reset(1, null);
        SetSteepestDescent();
    }

    /// <summary>May rescale the matrix before its first update, and returns the factor by which that changed B.</summary>
    protected virtual double Calibrate(double sy, double* change) => 1;

    protected virtual bool WantsCurvatureAlongProduct => false;

    [MethodImpl(AggressiveOptimization)]
    protected override bool Continue(in StepProducts step)
    {
        if (IsRestartDue(in step))
        {
            RestartMethod(in step);
            return true;
        }

        double sy = Engine.StoreSecant(s, y, step.Alpha).SY;
        // B s is this multiple of w.
        double onW = -step.Alpha * (updates == 0 ? Calibrate(sy, y) : 1);
        updates++;
        double* w = isMixed ? mixture : Engine.Previous;
        double sBs = onW * (isMixed ? Dot(s, w) : step.Alpha * step.PD);
        Matrix.Multiply(u, y);
        sy = Damp(sy, sBs, onW, w);
        double* right = Mix(Math.Max(sy / sBs, 0));
        double onS = 0.5 * (1 + (Dot(y, u) / sy)) / sy;
        if (sy > 0 && double.IsFinite(onS))
        {
            Hardware.Sum(new AddScaledAndDot(u, onS, s, -1 / sy, u, s), Variables.Length);
            Matrix.UpdateAndMultiply(s, u, product, right);
        }
        else
        {
            Matrix.Multiply(product, right);
        }

        SetQuasiNewtonDirection();
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    private double Dot(double* a, double* b) => Hardware.Sum(new Dot(a, b), Variables.Length);

    private void SetQuasiNewtonDirection() => SetOppositeOf(product, WantsCurvature && WantsCurvatureAlongProduct);

    /// <summary>Blends y with B s, and u = H y with s, and returns the new s.y. A step bent by bounds has no known B s.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double Damp(double sy, double sBs, double onW, double* w)
    {
        if (
            damping is not { } rule
            || Variables.IsBounded
            || rule.ShareOfY(sy, sBs, Dot(y, u)) is not (< 1 and var share)
        )
        {
            return sy;
        }

        Hardware.Sum(new AddScaledAndDot(u, share, u, 1 - share, s, s), Variables.Length);
        return Hardware.Sum(new AddScaledAndDot(y, share, y, (1 - share) * onW, w, s), Variables.Length);
    }

    /// <summary>The right-hand side of (13). The weight that it prints for g is not yet known, so the latest stands in.</summary>
    private double* Mix(double weight)
    {
        history?.AddCurrentDirection(weight);
        isMixed = updates >= terms && double.IsFinite(weight);
        if (isMixed)
        {
            history!.Sum(mixture, weight);
        }

        return isMixed ? mixture : Engine.G;
    }
}
