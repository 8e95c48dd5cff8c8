using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>A variable that one constraint alone has, with a coefficient of 1 or -1, and that must be at least zero.</summary>
internal readonly record struct Added(int Row, double Sign);

/// <summary>A finite bound, and what the barrier method knows of it.</summary>
internal struct Bound
{
    public int Variable;

    /// <summary>1 for a lower bound, and -1 for an upper.</summary>
    public double Sign;
    public double Value;

    /// <summary>A slight pull towards a bound with none opposite, so that the barrier cannot push its variable away for ever.</summary>
    public double Damping;

    /// <summary>How far inside it the current point is.</summary>
    public double Gap;
    public double Multiplier;

    public readonly unsafe double GapAt(double* x) => Sign * (x[Variable] - Value);
}

/// <summary>The problem with equations and bounds alone: each inequality has a slack that is subtracted from it.</summary>
internal unsafe class BarrierProblem(MatrixResources resources, ScaledProblem problem)
{
    private const double Damping = 1e-5;

    /// <summary>A slack whose multiplier is larger is being squeezed from both sides.</summary>
    private const double Squeezed = 1e6;

    /// <summary>The multipliers of such a pair then stay near the reciprocal of this.</summary>
    private const double LooseningShare = 1e-3;

    private bool isLoose;
    private int slackCount;

    public ScaledProblem Problem => problem;

    /// <summary>They follow the problem's own variables, the slacks first.</summary>
    public PinnedList<Added> Added { get; } = resources.NewList<Added>();

    public PinnedList<Bound> Bounds { get; } = resources.NewList<Bound>();

    public int Length => problem.Variables + Added.Count;

    /// <summary>That of f in the Lagrangian.</summary>
    public virtual double Weight => 1;

    /// <summary>
    /// By how much each inequality is loosened. Two that leave no room between them would otherwise have multipliers that
    /// grow without limit. It falls with mu (Hinder and Ye, 2018).
    /// </summary>
    private double Loosening { get; set; }

    public void Follow(double mu) => Loosening = isLoose ? LooseningShare * mu : 0;

    /// <summary>Begins to loosen the inequalities if they need it, and tells whether it has just done so.</summary>
    public bool TryLoosen()
    {
        bool wasLoose = isLoose;
        for (int e = 0; e < slackCount; e++)
        {
            isLoose |= Bounds[Bounds.Count - Added.Count + e].Multiplier > Squeezed;
        }

        return isLoose != wasLoose;
    }

    public virtual void Begin()
    {
        Added.Count = Bounds.Count = 0;
        isLoose = false;
        for (int j = 0; j < problem.Variables; j++)
        {
            (double lower, double upper) = (problem.Lower[j], problem.Upper[j]);
            if (lower < upper)
            {
                AddBound(j, 1, lower, upper);
                AddBound(j, -1, upper, lower);
            }
        }

        for (int k = 0; k < problem.Rows; k++)
        {
            if (problem.IsInequality(k))
            {
                Add(k, sign: -1);
            }
        }

        slackCount = Weight == 0 ? 0 : Added.Count;
    }

    public virtual double ValueAt(Point point, double mu) => point.F;

    public virtual void WriteGradient(Point point, double mu, double* gradient)
    {
        Elements.Copy(point.G, gradient, problem.Variables);
        Elements.Clear(gradient + problem.Variables, Added.Count);
    }

    /// <summary>Writes the diagonal of any curvature that the problem's matrix lacks.</summary>
    public virtual void WriteCurvature(double mu, double* diagonal) => Elements.Clear(diagonal, Length);

    /// <summary>
    /// Raises each slack to the value of its inequality (Byrd, Hribar and Nocedal, 1999). That lowers both the violation
    /// and the barrier.
    /// </summary>
    public void ResetSlacks(Point point)
    {
        double* slacks = point.X + problem.Variables;
        for (int e = 0; e < slackCount; e++)
        {
            slacks[e] = Elements.Larger(slacks[e], point.C[Added[e].Row] + Loosening);
        }
    }

    /// <summary>Gives each inequality the multiplier of its slack's bound, which it has at an answer, and which has the right sign.</summary>
    public void MatchSlacks(Point point)
    {
        for (int e = 0; e < slackCount; e++)
        {
            point.Y[Added[e].Row] = -Bounds[Bounds.Count - Added.Count + e].Multiplier;
        }
    }

    /// <summary>The bounds whose gaps and multipliers are within a factor of ten of each other.</summary>
    public int CountUndecided()
    {
        int count = 0;
        foreach (ref Bound bound in Bounds.Span)
        {
            count += bound.Multiplier / bound.Gap is > 0.1 and < 10 ? 1 : 0;
        }

        return count;
    }

    /// <summary>Writes the residual of each equation, and returns the sum of their magnitudes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double WriteResiduals(Point point, double* residuals)
    {
        Elements.Copy(point.C, residuals, problem.Rows);
        double* added = point.X + problem.Variables;
        foreach ((int row, double sign) in Added.Span)
        {
            residuals[row] += (sign * *added++) + Loosening;
        }

        double sum = 0;
        for (int k = 0; k < problem.Rows; k++)
        {
            sum += Math.Abs(residuals[k]);
        }

        return sum;
    }

    /// <summary>The value, less mu times the logarithm of each gap.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double BarrierAt(Point point, double mu)
    {
        (double logarithm, double product, double pull) = (0, 1, 0);
        foreach (ref Bound bound in Bounds.Span)
        {
            double gap = bound.GapAt(point.X);
            pull += bound.Damping * gap;
            product *= gap;
            if (product is < 1e-100 or > 1e100)
            {
                (logarithm, product) = (logarithm + Math.Log(product), 1);
            }
        }

        return ValueAt(point, mu) + (Bounds.Count == 0 ? 0 : mu * (pull - logarithm - Math.Log(product)));
    }

    protected void Add(int row, double sign)
    {
        AddBound(Length, 1, 0, double.PositiveInfinity);
        Added.Add(new Added(row, sign));
    }

    private void AddBound(int variable, double sign, double value, double opposite)
    {
        if (double.IsFinite(value))
        {
            Bounds.Add(
                new Bound
                {
                    Variable = variable,
                    Sign = sign,
                    Value = value,
                    Damping = double.IsFinite(opposite) ? 0 : Damping,
                }
            );
        }
    }
}
