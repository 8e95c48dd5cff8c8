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
    private double toBeat;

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
    /// <param name="lastReached">What the last restoration reached. This one must do better, or the two phases could take turns for ever.</param>
    public bool TryBegin(double lastReached)
    {
        method.Reserve();
        toBeat = (1 - Gain) * Math.Min(main.Merit.Violation, lastReached);
        main.Filter.Add(main.Merit);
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

        CopyToMain();
        Merit merit = new(
            main.Barrier.WriteResiduals(main.Current, main.Residuals),
            main.Barrier.BarrierAt(main.Current, main.Mu)
        );
        return merit.Violation <= toBeat && main.Filter.Accepts(merit) ? Restored.Yes
            : method.Error <= Stationary || method.IsExhausted ? Restored.AtMinimum
            : Restored.NotYet;
    }

    /// <summary>Hands the point back to the main method. False if the solve is interrupted.</summary>
    /// <param name="clearsFilter">Whether the point is one that the main method's filter refuses.</param>
    public bool TryEnd(bool clearsFilter)
    {
        if (clearsFilter)
        {
            main.Filter.Clear();
        }

        CopyToMain();
        foreach (ref Bound bound in main.Barrier.Bounds.Span)
        {
            bound.Multiplier = main.Mu / bound.GapAt(main.Current.X);
        }

        return main.TryResume(main.Mu, estimates: true);
    }

    private void CopyToMain()
    {
        main.Current.CopyFrom(Current, Problem);
        Elements.Copy(Current.X, main.Current.X, main.Barrier.Length);
        main.Barrier.ResetSlacks(main.Current);
    }
}
