namespace HpcCG.Accuracy;

/// <summary>What the curvature around a point says of it.</summary>
internal enum Assessment
{
    /// <summary>The minimum is still some way off.</summary>
    Inaccurate,

    /// <summary>The variables have about five digits, but f could be measurably lower.</summary>
    Close,

    /// <summary>Rounding hides whatever fall in f is left.</summary>
    AtRoundingLimit,

    /// <summary>The variables are accurate, but the gradient may be too rough to trust, as at a kink.</summary>
    Accurate,

    /// <summary>The variables are accurate, and f cannot be measurably lower.</summary>
    Exact,
}

/// <summary>What has been measured at a point where a solve with no tolerance could end.</summary>
/// <param name="Assessment">What its curvature says.</param>
internal readonly record struct PointFacts(Assessment Assessment)
{
    public bool HasSmallGradient { get; init; }

    /// <summary>Whether the method can make no progress.</summary>
    public bool IsStuck { get; init; }

    /// <summary>Whether a gradient that is not small may yet be all rounding.</summary>
    public bool IsRoundingPlausible { get; init; }

    /// <summary>Whether the whole Hessian was seen.</summary>
    public bool HasWholeHessian { get; init; }

    /// <summary>Whether the method is the default. One that was chosen by name takes only its own steps.</summary>
    public bool IsDefaultMethod { get; init; }

    /// <summary>Whether so many tests have found f hardly lower that more are unlikely to help.</summary>
    public bool IsExhausted { get; init; }

    /// <summary>Whether an earlier test has found the solve inaccurate.</summary>
    public bool WasInaccurate { get; init; }
}

/// <summary>Ways to improve on a point, in the order in which they are tried.</summary>
[Flags]
internal enum Remedies
{
    None = 0,

    /// <summary>Put the variables that are heading for zero there.</summary>
    Zeros = 1,

    /// <summary>Take the step that the curvature predicts.</summary>
    PredictedStep = 2,

    /// <summary>Look for a way down from a saddle or a plateau.</summary>
    Escape = 4,

    /// <summary>Give the method the scale of each variable.</summary>
    Rescale = 8,
}

/// <summary>What comes of a test of accuracy.</summary>
internal enum Outcome
{
    Accept,
    AcceptAtRoundingLimit,

    /// <summary>The line's last trial is a better point.</summary>
    Move,

    /// <summary>The line's last trial is the same point, with its vanishing variables set to zero.</summary>
    Polish,

    /// <summary>The method has been given the scale of each variable.</summary>
    Rescaled,
    Reject,
}

/// <summary>What to try at a point, and what stands if none of it helps.</summary>
internal readonly record struct Verdict(Remedies Remedies, Outcome Otherwise);

/// <summary>Judges a point from the facts alone.</summary>
internal static class AccuracyRules
{
    public static Verdict Judge(in PointFacts point)
    {
        Outcome outcome =
            point.HasSmallGradient && point.Assessment >= Assessment.Accurate ? Outcome.Accept
            : point.IsStuck && IsAtRoundingLimit(point) ? Outcome.AcceptAtRoundingLimit
            : Outcome.Reject;
        Remedies zeros = point.Assessment < Assessment.Accurate ? Remedies.Zeros : Remedies.None;
        return new Verdict(zeros | Steps(point, outcome) | Rescaling(point, outcome), outcome);
    }

    private static bool IsAtRoundingLimit(in PointFacts point) =>
        point.Assessment switch
        {
            Assessment.Exact => point.IsRoundingPlausible || (point.IsDefaultMethod && point.HasWholeHessian),
            Assessment.AtRoundingLimit => point.IsRoundingPlausible || point.HasSmallGradient,
            Assessment.Close => point.HasSmallGradient,
            _ => false,
        };

    private static Remedies Steps(in PointFacts point, Outcome outcome)
    {
        if (!point.IsDefaultMethod || point.IsExhausted)
        {
            return Remedies.None;
        }

        bool isShort = point.Assessment < Assessment.Accurate || (point.IsStuck && !point.HasSmallGradient);
        bool mayBeTrapped = outcome == Outcome.Accept || point.IsStuck || point.HasWholeHessian;
        return (isShort ? Remedies.PredictedStep : Remedies.None) | (mayBeTrapped ? Remedies.Escape : Remedies.None);
    }

    /// <summary>One inaccurate point is usual. A second suggests that the gradient's size means little, as in unequal units.</summary>
    private static Remedies Rescaling(in PointFacts point, Outcome outcome)
    {
        bool isDue = point.IsStuck || (point.Assessment == Assessment.Inaccurate && point.WasInaccurate);
        return outcome == Outcome.Reject && isDue && !point.IsExhausted ? Remedies.Rescale : Remedies.None;
    }
}
