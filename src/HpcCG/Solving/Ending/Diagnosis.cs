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
    private string? FindDisagreement() =>
        context.Objective.IsGenerated ? new KernelCheck(context).CompareValueAndSlope(current.Value) : null;

    /// <summary>Throws if the kernels do not mean what the user's method does at the start.</summary>
    public void CheckStart()
    {
        if (context.Objective.Shape.MayReadWrittenData)
        {
            new KernelCheck(context).CheckWrittenData();
        }

        if (current.IsFinite && FindDisagreement() is { } disagreement)
        {
            throw new InvalidOperationException(disagreement);
        }
    }

    public TerminationDetail OfStart() =>
        Blame(
            double.IsFinite(current.Value) ? Cause.BadGradient : Cause.BadValue,
            FirstNonFinite(context.Engine.G, context.Variables.Length)
        );

    /// <summary>At a pole one rounding changes f entirely, so the kernels cannot be compared there.</summary>
    public TerminationDetail OfFailure(Cause cause, int kinkedVariable = 0) =>
        cause switch
        {
            Cause.Pole or Cause.Pinch => new TerminationDetail(cause, OwnIfLargest(context.Engine.G)),
            Cause.Runaway => new TerminationDetail(cause, OwnIfLargest(context.Engine.X)),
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

    private int OwnIfLargest(double* vector)
    {
        int index = IndexOfLargest(vector);
        return context.Variables.Ranks.Claim(index, context.Variables.Length > 0 ? Math.Abs(vector[index]) : -1);
    }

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
