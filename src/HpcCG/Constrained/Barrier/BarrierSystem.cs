using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// Newton's equations for a barrier problem. The added variables are eliminated into the diagonal of their constraints, and the Hessian
/// is shifted until the step is that to a minimum (Wächter and Biegler, 2006, section 3.1).
/// </summary>
internal sealed unsafe class BarrierSystem(MatrixResources resources, BarrierProblem barrier)
{
    private const double FirstShift = 1e-4;

    private const double LeastShift = 1e-20;

    private const double GreatestShift = 1e40;

    /// <summary>What keeps dependent constraints apart.</summary>
    private const double RowShift = 1e-8;

    private readonly VectorPool memory = new(resources);
    private double* right;
    private double* solution;
    private double lastShift;

    /// <summary>The diagonal that the next factor adds to the Hessian, for every variable.</summary>
    public double* Curvature { get; private set; }

    /// <summary>Whether the last factor needed a shift.</summary>
    public bool IsShifted { get; private set; }

    private ScaledProblem Problem => barrier.Problem;

    public void Begin()
    {
        memory.Reclaim();
        Curvature = memory.Take(barrier.Length);
        right = memory.Take(Problem.Variables + Problem.Rows);
        solution = memory.Take(Problem.Variables + Problem.Rows);
        (lastShift, IsShifted) = (0, true);
    }

    /// <summary>Factors it with the identity for a Hessian, so that its solutions are those of least squares.</summary>
    public bool TryFactorForProjection()
    {
        new Span<double>(Curvature, barrier.Length).Fill(1);
        return TryLoad() && Problem.Factor(shift: 0, usesHessian: false) is not null;
    }

    /// <summary>False if no shift will do, or the solve is interrupted.</summary>
    public bool TryFactor()
    {
        bool areRowsShifted = false;
        for (double shift = TryLoad() ? 0 : double.NaN; shift < GreatestShift && Problem.Factor(shift) is { } inertia;)
        {
            if (inertia.Negative < 0 && !areRowsShifted)
            {
                areRowsShifted = true;
                ShiftRows();
            }
            else if (inertia.Negative > 0 || (inertia.Flat > 0 && shift == 0))
            {
                shift = NextShift(shift);
            }
            else
            {
                IsShifted = shift > 0;
                lastShift = IsShifted ? shift : lastShift;
                return true;
            }
        }

        return false;
    }

    /// <summary>The step that would bring a gradient of the Lagrangian and the equations' residuals to zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(double* gradient, double* residuals, double* step, double* multiplierStep)
    {
        (int n, int m) = (Problem.Variables, Problem.Rows);
        ReadOnlySpan<Added> added = barrier.Added.Span;
        for (int j = 0; j < n; j++)
        {
            right[j] = -gradient[j];
        }

        for (int k = 0; k < m; k++)
        {
            right[n + k] = -residuals[k];
        }

        for (int e = 0; e < added.Length; e++)
        {
            right[n + added[e].Row] += added[e].Sign * gradient[n + e] / Curvature[n + e];
        }

        Problem.System.Solve(right, solution);
        Elements.Copy(solution, step, n);
        Elements.Copy(solution + n, multiplierStep, m);
        for (int e = 0; e < added.Length; e++)
        {
            step[n + e] = -(gradient[n + e] + (added[e].Sign * multiplierStep[added[e].Row])) / Curvature[n + e];
        }
    }

    private double NextShift(double shift) =>
        shift > 0 ? shift * (lastShift == 0 || shift > 1e5 * lastShift ? 100 : 8)
        : lastShift == 0 ? FirstShift
        : Math.Max(LeastShift, lastShift / 3);

    private void ShiftRows()
    {
        for (int k = 0; k < Problem.Rows; k++)
        {
            Problem.System.Diagonal[Problem.Variables + k] -= RowShift;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private bool TryLoad()
    {
        if (!Problem.TryPlan())
        {
            return false;
        }

        (int n, KktSystem system) = (Problem.Variables, Problem.System);
        for (int i = 0; i < n + Problem.Rows; i++)
        {
            system.Diagonal[i] = i < n ? Curvature[i] : 0;
            system.IsHeld[i] = i < n && Problem.IsFixed(i);
        }

        for (int e = 0; e < barrier.Added.Count; e++)
        {
            system.Diagonal[n + barrier.Added[e].Row] -= 1 / Curvature[n + e];
        }

        return true;
    }
}
