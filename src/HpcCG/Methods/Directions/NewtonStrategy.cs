using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Directions;

/// <summary>
/// Trust-region steps from the generated Hessian, scaled as Moré (1978) does. For a sum of squares they are those of
/// Levenberg and Marquardt. Where the residuals stay large, BFGS updates correct the matrix (Fletcher and Xu, 1987).
/// </summary>
internal sealed unsafe class NewtonStrategy(SolveContext context, MinimizeOptions options)
    : DirectionStrategy(context, "newton", options.Restart ?? RestartRule.None)
{
    private const int MostPoorSteps = 8;
    private const int MostSteps = 2000;

    /// <summary>The first radius, as a fraction of the start's own size.</summary>
    private const double FirstRadius = 0.3;

    /// <summary>A full step that lowers f by less than this fraction is near a minimum that is not zero.</summary>
    private const double SlightFall = 1e-3;

    /// <summary>A step that lowers f by this fraction has moved some variable in its fourth digit, or further.</summary>
    private const double NoticeableFall = 1e-8;

    private TrustRegion region;
    private double* product;
    private double* sizes;
    private double radius;
    private double shift;
    private double length;
    private double curvature;
    private double caution;
    private int steps;
    private int poorSteps;
    private int waitedSteps;

    public override string Name => Objective.Shape.IsLeastSquares ? "levenberg-marquardt" : base.Name;

    public override LineSearch DefaultSearch => LooseSearch;

    public override bool IsDefault => true;

    /// <summary>Whether the model has misled too often, as it does at a kink.</summary>
    public bool HasFailed => poorSteps >= MostPoorSteps || steps > MostSteps;

    private DenseMatrix Model => Context.Matrices.Model;

    public override double LongestStep() => shift > 0 && !IsSteepest ? 1 : double.PositiveInfinity;

    /// <summary>
    /// With a Jacobian, a test costs a step for each variable. So it waits for up to that many, while they still lower
    /// f by more than an accurate point allows, though not to nothing.
    /// </summary>
    public override bool IsOnItsWay(in StepProducts step)
    {
        double fall = step.PreviousF - step.F;
        bool waits =
            !Objective.Shape.HasEntries
            && waitedSteps < Variables.Length
            && fall > NoticeableFall * step.F
            && fall < step.F;
        waitedSteps = waits ? waitedSteps + 1 : 0;
        return waits;
    }

    public override bool FallBack(in StepProducts step, double largestGradient)
    {
        poorSteps += MostPoorSteps / 2;
        return base.FallBack(in step, largestGradient);
    }

    protected override void Prepare()
    {
        int n = Variables.Length;
        product = Memory.Lend((2 * n) + TrustRegion.Elements(n));
        sizes = product + n;
        region = new TrustRegion(sizes + n, n);
        poorSteps = 0;
        waitedSteps = 0;
        steps = 0;
    }

    protected override void Restart(in StepProducts step)
    {
        new Span<double>(sizes, Variables.Length).Clear();
        shift = 0;
        caution = 0;
        TakeModel();
        radius = FirstRadius * SizeOfPoint();
        caution = steps == 0 && Objective.Shape.Degree == 0 ? radius : 0;
        ChooseUnits();
        if (!TryStep())
        {
            poorSteps = MostPoorSteps;
            SetSteepestDescent();
        }
    }

    [MethodImpl(AggressiveOptimization)]
    protected override bool Continue(in StepProducts step)
    {
        if (IsRestartDue(in step) || !(length > 0))
        {
            RestartMethod(in step);
            return true;
        }

        steps++;
        caution /= 2;
        double fall = step.PreviousF - step.F;
        double ratio = fall / (-step.Alpha * (step.PD + (0.5 * step.Alpha * curvature)));
        bool isMeasurable = fall > 1e-11 * Math.Abs(step.F);
        AdjustRadius(step.Alpha, isMeasurable ? ratio : 1);
        bool isSlow = shift == 0 && fall < SlightFall * Math.Abs(step.F) && step.GG > 1e-3 * step.PP;
        if (!(isSlow && !Variables.IsBounded && TryUpdateModel(in step)))
        {
            TakeModel();
        }

        return TryStep();
    }

    private void AdjustRadius(double alpha, double ratio)
    {
        double taken = alpha * length;
        poorSteps = alpha < 0.1 ? poorSteps + 1 : Math.Max(0, poorSteps - 1);
        radius =
            alpha < 1 && shift > 0 ? Math.Max(taken, radius / 10)
            : ratio is > 0 and < 0.25 ? taken / 2
            : ratio > 0.75 || shift == 0 ? 2 * taken
            : radius;
    }

    /// <summary>Each variable's unit follows the greatest curvature that it has had.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void TakeModel()
    {
        Model.Clear(Variables.Length);
        if (Objective.Shape.HasEntries)
        {
            // Reweighting converges only linearly, and a trust region needs no positive matrix.
            Context.Curvature.Assemble(
                Model,
                isExact: Objective.Shape is { IsReweighted: true, HasExactEntries: true }
            );
        }
        else if (Context.Curvature.TakeJacobian() is { IsFit: true } jacobian)
        {
            jacobian.AddTo(Model);
        }
        else
        {
            poorSteps += MostPoorSteps;
        }

        Model.Complete();
        for (int i = 0; i < Variables.Length; i++)
        {
            double size = Math.Sqrt(Math.Abs(Model[i, i]));
            sizes[i] = Math.Max(sizes[i], size > 0 || Engine.G[i] == 0 ? size : SizeFromSlope(i));
        }

        ChooseUnits();
    }

    /// <summary>At first no variable may move far beyond its own size, however little effect it has: that could cross a ridge.</summary>
    private void ChooseUnits()
    {
        for (int i = 0; i < Variables.Length; i++)
        {
            double size = Math.Max(sizes[i], Engine.X[i] == 0 ? 0 : caution / Math.Abs(Engine.X[i]));
            region.Units[i] = Engine.IsHeld(i) || sizes[i] == 0 ? 0 : 1 / size;
        }
    }

    private double SizeFromSlope(int i) =>
        Math.Sqrt(Math.Abs(Engine.G[i]) / (Engine.X[i] == 0 ? 1 : Math.Abs(Engine.X[i])));

    /// <summary>At the origin, the size of the gradient stands in.</summary>
    private double SizeOfPoint()
    {
        double point = 0;
        double slope = 0;
        for (int i = 0; i < Variables.Length; i++)
        {
            point += Engine.X[i] * sizes[i] * Engine.X[i] * sizes[i];
            slope += Engine.G[i] * region.Units[i] * Engine.G[i] * region.Units[i];
        }

        return point > 1e-6 * slope ? Math.Sqrt(point) : 10 * Math.Sqrt(slope);
    }

    /// <summary>After a Newton step, B s is a multiple of the previous gradient.</summary>
    private bool TryUpdateModel(in StepProducts step)
    {
        double onChange = 1 / (step.Alpha * step.DY);
        double* before = Engine.Previous;
        for (int i = 0; i < Variables.Length && onChange is > 0 and < double.PositiveInfinity; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Model[i, j] +=
                    (onChange * (Engine.G[i] - before[i]) * (Engine.G[j] - before[j]))
                    + (before[i] * before[j] / step.PD);
            }
        }

        return onChange is > 0 and < double.PositiveInfinity;
    }

    [MethodImpl(AggressiveOptimization)]
    private bool TryStep()
    {
        length = region.Solve(Model, Engine.G, radius, ref shift, product);
        if (!(length > 0 && length < double.PositiveInfinity))
        {
            return false;
        }

        SetOppositeOf(product, wantsCurvature: false);
        if (!Objective.Shape.HasEntries)
        {
            // The first trial is nearly always accepted, and its Jacobian gives the gradient too.
            Engine.Jacobian.IsWanted = !HasFailed;
        }

        curvature = -Engine.DirectionProducts.GD - (shift * length * length);
        return true;
    }
}
