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

    public TerminationDetail OfFailure(Cause cause) =>
        Blame(cause, cause == Cause.BadGradient ? IndexOfLargestGradient() : 0);

    /// <summary>Holds the point that the solve is about to return to the user's own method. Null if they agree.</summary>
    public TerminationDetail? OfAnswer() =>
        new KernelCheck(context).CompareValue(current.Value) is { } disagreement
            ? new TerminationDetail(Cause.KernelsDisagree, Disagreement: disagreement)
            : null;

    private TerminationDetail Blame(Cause cause, int variable) =>
        FindDisagreement() is { } disagreement
            ? new TerminationDetail(Cause.KernelsDisagree, Disagreement: disagreement)
            : new TerminationDetail(cause, variable) { IsGenerated = context.Objective.IsGenerated };

    private int IndexOfLargestGradient()
    {
        int index = 0;
        while (index < context.Variables.Length - 1 && Math.Abs(context.Engine.G[index]) != current.LargestGradient)
        {
            index++;
        }

        return index;
    }
}
