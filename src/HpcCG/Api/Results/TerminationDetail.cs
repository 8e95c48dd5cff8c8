namespace HpcCG.Results;

/// <summary>What the solver saw that explains an ending.</summary>
internal enum Cause
{
    None,
    BadValue,
    BadGradient,

    /// <summary>The value rose where the gradient said that it would fall.</summary>
    GradientDisagrees,

    /// <summary>The generated code does not compute what the user's method does.</summary>
    KernelsDisagree,

    /// <summary>The search ran into values that are not finite.</summary>
    DomainEdge,
    Rounding,

    /// <summary>A variable has no effect.</summary>
    Plateau,
    Exception,
}

/// <summary>The cause of an ending, with the variable or the disagreement that it concerns.</summary>
internal readonly record struct TerminationDetail(Cause Cause, int Variable = 0, string? Disagreement = null)
{
    /// <summary>Whether the gradient was generated, and so cannot have been left unwritten.</summary>
    public bool IsGenerated { get; init; }
}
