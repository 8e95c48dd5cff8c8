using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// Newton's method with some constraints and bounds held as equations, and the rest left out. Each step corrects that set on
/// the quadratic model (Hintermüller, Ito and Kunisch, 2002). Near an answer it converges in a few steps, and to the bounds
/// themselves. Nothing makes it converge from elsewhere, so it gives up as soon as its steps stop shrinking.
/// </summary>
internal sealed unsafe class ActiveSetNewton(MatrixResources resources, ScaledProblem problem)
{
    /// <summary>A step must be shorter than this share of the last. At a singular answer the share is 2/3 or 3/4.</summary>
    private const double SlowestRate = 0.9;

    /// <summary>A model that misses a sign by this share of its terms has only rounded.</summary>
    private const double Rounding = 1e-12;

    /// <summary>Negative curvature below this, where slopes are about 1, is not told from none.</summary>
    private const double Level = 1e-8;

    /// <summary>How often one step may change the set. Giving up costs a barrier method little, and a warm start all that it would save.</summary>
    private const int ColdCorrections = 3,
        WarmCorrections = 12;

    private readonly VectorPool memory = new(resources);
    private readonly Point current = new();

    /// <summary>For a variable, 1 on its lower bound and -1 on its upper. For a constraint, 1 if it is left out.</summary>
    private sbyte* held;
    private double* step;
    private double* residual;
    private double* correction;
    private double lastLength;
    private int mostCorrections;

    public Point Current => current;

    /// <summary>Whether it has moved since it began.</summary>
    public bool HasMoved { get; private set; }

    /// <summary>Whether the current point is finite, and the problem's matrix is of it.</summary>
    public bool IsSound { get; private set; }

    /// <summary>Whether the last model had a direction with no curvature.</summary>
    public bool IsFlat { get; private set; }

    private int Size => problem.Variables + problem.Rows;

    public void Reserve()
    {
        memory.Reclaim();
        current.Reserve(memory, problem);
        held = memory.Take<sbyte>(Size);
        step = memory.Take(Size);
        residual = memory.Take(Size);
        correction = memory.Take(Size);
    }

    /// <summary>Holds the bounds that the point lies on, and the constraints that have a multiplier.</summary>
    /// <param name="start">The problem's matrix must be that of this point.</param>
    public void BeginWarm(Point start)
    {
        current.CopyFrom(start, problem);
        (lastLength, HasMoved, mostCorrections) = (double.PositiveInfinity, false, WarmCorrections);
        for (int j = 0; j < problem.Variables; j++)
        {
            held[j] = (sbyte)(
                start.X[j] == problem.Lower[j] ? 1
                : start.X[j] == problem.Upper[j] ? -1
                : 0
            );
        }

        for (int k = 0; k < problem.Rows; k++)
        {
            held[problem.Variables + k] = (sbyte)(problem.IsInequality(k) && start.Y[k] >= 0 ? 1 : 0);
        }
    }

    /// <summary>Takes over a barrier method's point, and holds each bound or inequality whose multiplier is larger than its gap.</summary>
    public void BeginAt(BarrierMethod barrier)
    {
        BeginWarm(barrier.Current);
        mostCorrections = ColdCorrections;
        foreach (ref Bound bound in barrier.Barrier.Bounds.Span)
        {
            bool isActive = bound.Multiplier > bound.Gap;
            if (bound.Variable >= problem.Variables)
            {
                held[problem.Variables + barrier.Barrier.Added[bound.Variable - problem.Variables].Row] = (sbyte)(
                    isActive ? 0 : 1
                );
            }
            else if (isActive)
            {
                held[bound.Variable] = (sbyte)bound.Sign;
            }
        }
    }

    /// <summary>Whether f curves upwards, or not at all, along all that is held.</summary>
    public bool IsConvex()
    {
        if (!problem.TryPlan())
        {
            return false;
        }

        LoadSystem(curvature: 0);
        Inertia? inertia = problem.Factor(shift: 0);
        IsFlat = inertia is not { Flat: 0, Negative: <= 0 };
        return inertia?.Negative <= 0 || problem.Factor(Level)?.Negative <= 0;
    }

    /// <summary>
    /// Writes the multipliers that balance the current gradient best, leaving out inequalities for as long as some get the wrong sign.
    /// False if the solve is interrupted.
    /// </summary>
    public bool TryFitMultipliers(double* multipliers)
    {
        int n = problem.Variables;
        Elements.Copy(current.G, residual, n);
        Elements.Clear(residual + n, problem.Rows);
        for (int round = 0, changes = 1; changes > 0 && round <= mostCorrections; round++)
        {
            LoadSystem(curvature: 1);
            if (problem.Factor(shift: 0, usesHessian: false) is null)
            {
                return false;
            }

            problem.System.Solve(residual, correction);
            changes = 0;
            for (int k = 0; k < problem.Rows; k++)
            {
                multipliers[k] = -correction[n + k];
                bool isWrong = problem.IsInequality(k) && multipliers[k] > 0;
                held[n + k] |= (sbyte)(isWrong ? 1 : 0);
                changes += isWrong ? 1 : 0;
            }
        }

        return true;
    }

    /// <summary>False if it gives up. Unless the solve is interrupted, the current point is then no use.</summary>
    public bool TryStep()
    {
        int lastChanges = int.MaxValue;
        for (int round = 0; IsConvex(); round++)
        {
            SolveModel();
            int changes = CorrectSet();
            if (changes == 0)
            {
                return TryMove();
            }

            if (round == mostCorrections || (round > 1 && changes > lastChanges))
            {
                break;
            }

            lastChanges = changes;
        }

        return false;
    }

    private void LoadSystem(double curvature)
    {
        for (int i = 0; i < Size; i++)
        {
            problem.System.Diagonal[i] = i < problem.Variables ? curvature : 0;
            problem.System.IsHeld[i] = held[i] != 0;
        }
    }

    /// <summary>Leaves the step, and after it the model's gradient of the Lagrangian and its constraints.</summary>
    private void SolveModel()
    {
        int n = problem.Variables;
        for (int j = 0; j < n; j++)
        {
            step[j] = held[j] == 0 ? 0 : BoundOf(j) - current.X[j];
        }

        for (int k = 0; k < problem.Rows; k++)
        {
            step[n + k] = held[n + k] == 0 ? current.Y[k] : 0;
        }

        Predict();
        problem.System.Solve(residual, correction);
        Elements.AddScaled(step, -1, correction, Size);
        Predict();
    }

    private double BoundOf(int variable) => (held[variable] > 0 ? problem.Lower : problem.Upper)[variable];

    /// <summary>The step holds the change in x, and the whole multipliers.</summary>
    private void Predict()
    {
        Elements.Copy(current.G, residual, problem.Variables);
        Elements.Copy(current.C, residual + problem.Variables, problem.Rows);
        problem.Pattern.AddProduct(problem.Matrix, step, residual);
    }

    private int CorrectSet()
    {
        int n = problem.Variables;
        double dualNoise =
            Rounding * Elements.Larger(Elements.Largest(current.G, n), Elements.Largest(step + n, problem.Rows));
        double primalNoise = Rounding * Elements.Largest(step, n);
        int changes = 0;
        for (int j = 0; j < n; j++)
        {
            double moved = current.X[j] + step[j];
            int side =
                held[j] != 0 ? (held[j] * residual[j] < -dualNoise && !problem.IsFixed(j) ? 0 : held[j])
                : moved < problem.Lower[j] - primalNoise ? 1
                : moved > problem.Upper[j] + primalNoise ? -1
                : 0;
            changes += side == held[j] ? 0 : 1;
            held[j] = (sbyte)side;
        }

        for (int i = n; i < Size; i++)
        {
            if (held[i] == 0 ? problem.IsInequality(i - n) && step[i] > dualNoise : residual[i] < -primalNoise - 1e-15)
            {
                held[i] ^= 1;
                changes++;
            }
        }

        return changes;
    }

    private bool TryMove()
    {
        int n = problem.Variables;
        double length = Elements.Largest(step, n);
        if (!(length <= SlowestRate * lastLength) || (length == 0 && lastLength == 0))
        {
            return false;
        }

        for (int j = 0; j < n; j++)
        {
            current.X[j] =
                held[j] != 0 ? BoundOf(j) : Math.Clamp(current.X[j] + step[j], problem.Lower[j], problem.Upper[j]);
        }

        for (int k = 0; k < problem.Rows; k++)
        {
            current.Y[k] = problem.IsInequality(k) ? Math.Min(step[n + k], 0) : step[n + k];
        }

        (lastLength, HasMoved) = (length, true);
        return IsSound = double.IsFinite(length) && problem.TryEvaluate(current) && problem.TryDifferentiate(current);
    }
}
