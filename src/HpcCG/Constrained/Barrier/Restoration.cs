using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>How the search for a less infeasible point stands.</summary>
internal enum Restored
{
    NotYet,

    /// <summary>The main method can go on from here.</summary>
    Yes,

    /// <summary>The violation is at a local minimum.</summary>
    AtMinimum,

    /// <summary>No step was found.</summary>
    Stuck,
}

/// <summary>The phase that only lowers the violation, for when the main method finds no acceptable step.</summary>
internal sealed unsafe class Restoration
{
    /// <summary>The share of its violation that the main method must lose.</summary>
    private const double Gain = 0.1;

    private const double Stationary = 1e-8;

    private readonly BarrierMethod main;
    private readonly RestorationProblem elastic;
    private readonly BarrierMethod method;
    private Merit toBeat;

    public Restoration(MatrixResources resources, BarrierMethod main)
    {
        this.main = main;
        elastic = new RestorationProblem(resources, main.Barrier.Problem);
        method = new BarrierMethod(resources, elastic);
    }

    public Point Current => method.Current;

    public double StepLength => method.StepLength;

    private ScaledProblem Problem => elastic.Problem;

    /// <summary>False if the solve is interrupted.</summary>
    public bool TryBegin()
    {
        method.Reserve();
        toBeat = main.Merit;
        main.Filter.Add(toBeat);
        Current.CopyFrom(main.Current, Problem);
        Elements.Copy(main.Current.X, Current.X, main.Barrier.Length);
        double mu = Math.Max(main.Mu, Elements.Largest(main.Residuals, Problem.Rows));
        elastic.CentreOn(Current, main.Residuals, mu);
        for (int b = 0; b < elastic.Bounds.Count; b++)
        {
            ref Bound bound = ref elastic.Bounds[b];
            bound.Multiplier =
                b < main.Barrier.Bounds.Count
                    ? Math.Min(RestorationProblem.Cost, main.Barrier.Bounds[b].Multiplier)
                    : mu / bound.GapAt(Current.X);
        }

        bool hasBegun = method.TryResume(mu, estimates: false);
        method.BeginFilter();
        return hasBegun;
    }

    public Restored Iterate()
    {
        if (!method.TryStep())
        {
            return method.Error <= Math.Sqrt(Stationary) ? Restored.AtMinimum : Restored.Stuck;
        }

        Merit merit = new(main.Barrier.WriteResiduals(Current, main.Residuals), main.Barrier.BarrierAt(Current, main.Mu));
        return merit.Violation <= (1 - Gain) * toBeat.Violation && main.Filter.Accepts(merit) ? Restored.Yes
            : method.Error <= Stationary || method.IsExhausted ? Restored.AtMinimum
            : Restored.NotYet;
    }

    /// <summary>Hands the point back to the main method. False if the solve is interrupted.</summary>
    public bool TryEnd()
    {
        main.Current.CopyFrom(Current, Problem);
        Elements.Copy(Current.X, main.Current.X, main.Barrier.Length);
        foreach (ref Bound bound in main.Barrier.Bounds.Span)
        {
            bound.Multiplier = main.Mu / bound.GapAt(Current.X);
        }

        return main.TryResume(main.Mu, estimates: true);
    }
}
