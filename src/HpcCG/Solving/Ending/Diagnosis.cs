using HpcCG.Evaluation;
using HpcCG.Results;

namespace HpcCG.Ending;

/// <summary>Fills in the detail of an ending: the variable that it concerns, or that the kernels are at fault.</summary>
internal readonly unsafe struct Diagnosis(SolveContext context, Iterate current)
{
    public static int FirstNonFinite(double* vector, int length)
    {
        int index = 0;
        while (index < length - 1 && double.IsFinite(vector[index]))
        {
            index++;
        }

        return index;
    }

    /// <summary>How the generated kernels differ from the user's own method here, in words, or null.</summary>
    public string? FindDisagreement() =>
        context.Objective.IsGenerated ? new KernelCheck(context).CompareValueAndSlope(current.Value) : null;

    public TerminationDetail OfStart() =>
        Blame(
            double.IsFinite(current.Value) ? Cause.BadGradient : Cause.BadValue,
            FirstNonFinite(context.Engine.G, context.Variables.Length)
        );

    /// <summary>The largest |g[i] x[i]|: how far f moves when a variable moves by its own size.</summary>
    public double Sensitivity
    {
        get
        {
            context.Engine.MoveToAcceptedPoint();
            double largest = 0;
            for (int i = 0; i < context.Variables.Length; i++)
            {
                largest = Math.Max(largest, Math.Abs(context.Engine.G[i] * context.Engine.X[i]));
            }

            return context.Variables.Ranks.Max(largest);
        }
    }

    /// <summary>At a pole one rounding changes f entirely, so the kernels cannot be compared there.</summary>
    public TerminationDetail OfFailure(Cause cause, int kinkedVariable = 0) =>
        cause switch
        {
            Cause.Pole or Cause.Pinch => new TerminationDetail(cause, IndexOfLargest(context.Engine.G)),
            Cause.Runaway => new TerminationDetail(cause, IndexOfLargest(context.Engine.X)),
            Cause.BadGradient => Blame(cause, IndexOfLargest(context.Engine.G)),
            _ => Blame(cause, cause == Cause.Kink ? kinkedVariable : 0),
        };

    /// <summary>Holds the point that the solve is about to return to the user's own method. Null if they agree.</summary>
    public TerminationDetail? OfAnswer() =>
        new KernelCheck(context).CompareValue(current.Value) is { } disagreement
            ? new TerminationDetail(Cause.KernelsDisagree, Disagreement: disagreement)
            : null;

    private TerminationDetail Blame(Cause cause, int variable) =>
        FindDisagreement() is { } disagreement
            ? new TerminationDetail(Cause.KernelsDisagree, Disagreement: disagreement)
            : new TerminationDetail(cause, variable) { IsGenerated = context.Objective.IsGenerated };

    private int IndexOfLargest(double* vector)
    {
        int index = 0;
        for (int i = 1; i < context.Variables.Length; i++)
        {
            index = Math.Abs(vector[i]) > Math.Abs(vector[index]) ? i : index;
        }

        return index;
    }
}
