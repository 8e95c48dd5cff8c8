using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>Sets a matrix solver up with the Hessian at the current point, less the variables that bounds hold, and counts what that costs.</summary>
internal sealed unsafe class HessianSolver(SolveContext context) : IQuadraticModel
{
    /// <summary>An interior-point step needs only a digit, as the next makes up its error.</summary>
    private const double RemainderSquared = 1e-2;
    private const int MostInnerIterations = 10;

    private (bool IsExact, double Shift) form;
    private double* direction;
    private double* work;

    public MatrixSolver Solver { get; set; } = null!;

    public ActiveSet ActiveSet { get; } = new(context);

    /// <summary>The counted cost of all that it has done in this solve.</summary>
    public double Spent { get; private set; }

    /// <summary>Counts the steps of <see cref="TryWriteBoundedStep"/>.</summary>
    public int BoundedSteps { get; private set; }

    /// <summary>Whether the solver holds a matrix that it can solve with.</summary>
    public bool IsPrepared { get; private set; }

    public void Begin()
    {
        ActiveSet.Begin();
        direction = null;
        Spent = 0;
        IsPrepared = false;
    }

    /// <summary>False if the matrix is indefinite, or the deadline has passed.</summary>
    /// <param name="isExact">Whether to add the curvature of the residuals.</param>
    /// <param name="shift">The fraction by which to enlarge the diagonal.</param>
    public bool TryPrepare(bool isExact, double shift)
    {
        ActiveSet.Take();
        form = (isExact, shift);
        IsPrepared = false;
        return IsPrepared = TryPrepare(ActiveSet.Held, extra: null);
    }

    /// <summary>See <see cref="PreconditionerState.TryWriteBoundedStep"/>. It uses the form of the matrix that last served.</summary>
    public bool TryWriteBoundedStep()
    {
        if (!ActiveSet.IsUnsettled)
        {
            return false;
        }

        // Plain iterations would have to find those bounds too, so that is no mark against the matrix.
        double spent = Spent;
        IsPrepared = false;
        bool isWritten = ActiveSet.TryWriteStep(this);
        Spent = spent;
        BoundedSteps++;
        return isWritten;
    }

    public void Solve(double* right, double* result)
    {
        context.Engine.Passes++;
        Spent += Solver.SolveCost;
        Solver.Solve(right, result);
    }

    public bool TryPrepare(byte* isolated, double* extra)
    {
        if (context.Deadline.HasPassed)
        {
            return false;
        }

        Spent += Solver.SetUpCost + context.Curvature.ProbingCost;
        Solver.Clear(isolated);
        context.Curvature.Assemble(Solver, form.IsExact);
        return Solver.TryPrepare(form.Shift, extra);
    }

    void IQuadraticModel.Solve(double* right, double* result)
    {
        if (Solver is Multigrid cycle)
        {
            SolveIteratively(cycle, right, result);
            return;
        }

        Solve(right, result);
        context.Engine.Sweep(new Clear(right));
    }

    /// <summary>Conjugate gradients, preconditioned by the cycle.</summary>
    private void SolveIteratively(Multigrid cycle, double* remainder, double* result)
    {
        Engine engine = context.Engine;
        work = direction is null ? context.Memory.Lend() : work;
        direction = direction is null ? context.Memory.Lend() : direction;
        engine.Sweep(new Clear(result));
        Solve(remainder, direction);
        double size = engine.Dot(remainder, direction);
        double enough = RemainderSquared * size;
        for (int k = 0; k < MostInnerIterations && size > enough && !context.Deadline.HasPassed; k++)
        {
            cycle.Multiply(direction, work);
            double length = size / engine.Dot(direction, work);
            engine.Sweep(new AddScaled(result, result, length, direction));
            engine.Sweep(new AddScaled(remainder, remainder, -length, work));
            Solve(remainder, work);
            (double before, size) = (size, engine.Dot(remainder, work));
            engine.Sweep(new AddScaled(direction, work, size / before, direction));
        }
    }
}
