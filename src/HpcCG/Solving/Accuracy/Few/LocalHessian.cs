using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.Accuracy;

/// <summary>The whole Hessian at the point under test: the generated one, or differences of the gradient.</summary>
internal sealed unsafe class LocalHessian(Prober prober)
{
    /// <summary>About the root of the rounding, where a forward difference is most accurate.</summary>
    private const double RelativeStep = 1e-7;

    /// <summary>Where the step of a variable at zero starts to grow from, as its units are unknown.</summary>
    private const double ShortestStep = 1e-18;

    /// <summary>As a fraction of a variable's reach. Beyond it, a difference is no longer local.</summary>
    private const double LongestStep = 1e-3;

    /// <summary>Up to this size, differences cost about as much as a pass of the generated Hessian.</summary>
    private const int MostVariablesToProbe = 8;

    private double* elements;
    private double* steps;

    /// <summary>The largest H[i, i] x[i]^2 of a variable that no bound holds.</summary>
    public double Stiffness { get; private set; }

    private int Length => prober.Variables.Length;

    private double* X => prober.X;

    public double this[int i, int j] => elements[(i * Length) + j];

    public double Reach(int i) => Math.Max(Math.Abs(X[i]), 1);

    // A variable that presses on a bound has no row, and is not flat.
    public bool IsFlat(int i) =>
        !prober.IsPressed(i)
        && Math.Abs(this[i, i]) * Reach(i) * Reach(i) <= Tolerances.NoEffect * Math.Abs(prober.Value);

    public bool IsFixed(int i) => prober.IsHeld(i) && !(this[i, i] < 0);

    public void Reserve()
    {
        elements = prober.Memory.Lend((Length + 1) * Length);
        steps = elements + (Length * Length);
    }

    /// <summary>Takes the generated Hessian, or one that a Jacobian guides. False where there is none, or it saves little or may mislead.</summary>
    public bool TryGenerate()
    {
        SolveContext context = prober.Context;
        if (context.Objective.HasJacobian)
        {
            return !context.Objective.Ties.HasMetTie && new ConjugateProbe(prober).TryMeasure(elements) && TryAdopt();
        }

        bool isSuitable =
            context.Objective.Shape.HasExactEntries && !context.Objective.Ties.HasMetTie && prober.HasSmallGradient;
        if (Length <= MostVariablesToProbe || !isSuitable || prober.MustStop)
        {
            return false;
        }

        DenseMatrix exact = context.Matrices.Exact;
        exact.Clear(Length);
        context.Curvature.Assemble(exact, isExact: true);
        exact.Complete();
        for (int i = 0; i < Length; i++)
        {
            for (int j = 0; j < Length; j++)
            {
                elements[(i * Length) + j] = exact[i, j];
            }
        }

        return TryAdopt();
    }

    /// <summary>Takes the stiffness of a whole matrix, and tells whether that matrix can be used.</summary>
    private bool TryAdopt()
    {
        Stiffness = 0;
        for (int i = 0; i < Length; i++)
        {
            NoteStiffness(i);
        }

        return Hardware.MagnitudeOf(elements, Length * Length).IsFinite;
    }

    /// <summary>A variable near zero tells nothing of its own scale, so its step grows until the change stands clear of rounding.</summary>
    public void Probe()
    {
        Stiffness = 0;
        for (int i = 0; i < Length; i++)
        {
            steps[i] = X[i] == 0 ? ShortestStep : RelativeStep * X[i];
            TakeRow(i, weight: 1);
            NoteStiffness(i);
        }

        double rounding =
            (Tolerances.NegligibleFall * Math.Abs(prober.Value)) + (Tolerances.ProbedStiffness * Stiffness);
        for (int i = 0; i < Length; i++)
        {
            double longest = LongestStep * Reach(i);
            while (
                Math.Abs(this[i, i]) * steps[i] * steps[i] <= rounding
                && Math.Abs(steps[i]) < longest
                && !prober.MustStop
            )
            {
                steps[i] = Math.CopySign(Math.Clamp(1e3 * Math.Abs(steps[i]), ShortestStep, longest), steps[i]);
                TakeRow(i, weight: 1);
            }
        }
    }

    /// <summary>Central differences bear a longer step, and so less rounding.</summary>
    public void Refine()
    {
        for (int i = 0; i < Length; i++)
        {
            steps[i] = Math.CopySign(Math.Min(30 * Math.Abs(steps[i]), LongestStep * Reach(i)), steps[i]);
            if (!IsFixed(i) && TakeRow(i, weight: 1))
            {
                steps[i] = -steps[i];
                TakeRow(i, weight: 0.5);
            }
        }
    }

    /// <summary>Blends one variable's differences into its row. Outside the domain it tries the other side.</summary>
    private bool TakeRow(int i, double weight)
    {
        double step = ProbeVariable(i, steps[i]);
        step = step == 0 ? ProbeVariable(i, -steps[i]) : step;
        double* row = elements + (i * Length);
        for (int j = 0; j < Length; j++)
        {
            double difference = step == 0 ? 0 : prober.Change(j) / step;
            row[j] = weight == 1 ? difference : double.Lerp(row[j], difference, weight);
        }

        return step != 0;
    }

    /// <summary>The step as it was rounded, or zero if there is no such point.</summary>
    private double ProbeVariable(int i, double step)
    {
        step = X[i] + prober.Variables.Box.Reflect(X[i], step, i) - X[i];
        prober.D.Clear();
        prober.D[i] = step;
        return step != 0 && prober.Probe() ? step : 0;
    }

    private void NoteStiffness(int i) =>
        Stiffness = prober.IsHeld(i) ? Stiffness : Math.Max(Stiffness, Math.Abs(this[i, i]) * X[i] * X[i]);
}
