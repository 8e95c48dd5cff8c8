using HpcCG.Directions;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Accuracy;

/// <summary>
/// Linear conjugate gradients with the Hessian at the point under test, over the variables that are free to move, and with
/// the method's own preconditioner. The solution only grows from step to step (Steihaug, 1983).
/// </summary>
internal sealed unsafe class KrylovSolve(Prober prober, MethodChoice choice)
{
    private readonly HessianProducts products = new(prober);

    /// <summary>1 for a free variable and 0 for the others. Null without bounds.</summary>
    private double* freedom;
    private double* work;
    private double largestCurvature;

    public double* Solution { get; private set; }

    /// <summary>The caller writes the right-hand side here.</summary>
    public double* Residual { get; private set; }

    /// <summary>The latest direction: after a step that failed, one along which f does not curve upwards.</summary>
    public double* Direction { get; private set; }

    /// <summary>r.Mr, for the residual r and the preconditioner M.</summary>
    public double ResidualSize { get; private set; }

    /// <summary>Twice the fall in f that the residual would leave, if it lay along the stiffest direction met.</summary>
    public double ResidualEnergy => ResidualSize / largestCurvature;

    /// <summary>That along the latest direction. It is NaN if it could not be taken.</summary>
    public double Curvature { get; private set; }

    public int Steps { get; private set; }

    private Engine Engine => prober.Engine;

    public void Reset() => Solution = null;

    /// <summary>False if there is no room for its vectors.</summary>
    public bool TryReserve()
    {
        if (Solution is not null)
        {
            return true;
        }

        try
        {
            Residual = prober.Memory.Lend();
            Direction = prober.Memory.Lend();
            work = prober.Memory.Lend();
            freedom = prober.Variables.IsBounded ? prober.Memory.Lend() : null;
            Solution = prober.Memory.Lend();
            return true;
        }
        catch (OutOfMemoryException) when (!prober.Objective.IsCollective)
        {
            return false;
        }
    }

    /// <param name="meanDiagonal">About the mean of the Hessian's diagonal.</param>
    /// <param name="mayLeaveBounds">Whether a variable that only rests on a bound, with no force on it, counts as free.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Begin(double meanDiagonal, bool mayLeaveBounds)
    {
        for (int i = 0; freedom is not null && i < prober.Variables.Length; i++)
        {
            freedom[i] = (mayLeaveBounds ? prober.IsPressed(i) : prober.IsHeld(i)) ? 0 : 1;
        }

        products.Begin(meanDiagonal);
        largestCurvature = 0;
        Steps = 0;
        Engine.Pass.Loops.Run(new Clear(Solution));
        Engine.Pass.Loops.Run(new Scale(Direction, 1, Precondition()));
    }

    /// <summary>False if the curvature along the direction is not positive.</summary>
    public bool TryStep()
    {
        Steps++;
        Curvature = products.Multiply(Direction, work);
        if (!(Curvature is > 0 and < double.PositiveInfinity))
        {
            return false;
        }

        double before = ResidualSize;
        largestCurvature = Math.Max(largestCurvature, Curvature / before);
        Engine.Pass.Loops.Run(new AddScaled(Solution, Solution, before / Curvature, Direction));
        Engine.Pass.Loops.Run(new AddScaled(Residual, Residual, -before / Curvature, work));
        double* scaled = Precondition();
        Engine.Sweep(new AddScaled(Direction, scaled, ResidualSize / before, Direction));
        return true;
    }

    private double* Precondition()
    {
        Restrict(Residual);
        double* scaled = Residual;
        if (choice.Current.TryPrecondition(Residual, work))
        {
            Restrict(scaled = work);
        }

        ResidualSize = Engine.Dot(Residual, scaled);
        return scaled;
    }

    private void Restrict(double* vector)
    {
        if (freedom is not null)
        {
            Engine.Pass.Loops.Run(new MultiplyElements(vector, vector, freedom));
        }
    }
}
