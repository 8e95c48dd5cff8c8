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

    /// <summary>The gradient jumps at the point.</summary>
    Kink,

    /// <summary>f falls without limit at a finite point.</summary>
    Pole,

    /// <summary>f levels off while a variable grows without limit.</summary>
    Runaway,

    /// <summary>f levels off while its valley narrows without limit.</summary>
    Pinch,
    Exception,

    /// <summary>No multipliers balance the gradient, as the constraints' gradients vanish or are parallel.</summary>
    Degenerate,
}

/// <summary>The cause of an ending, with the variable or the disagreement that it concerns.</summary>
internal readonly record struct TerminationDetail(Cause Cause, int Variable = 0, string? Disagreement = null)
{
    /// <summary>Whether the gradient was generated, and so cannot have been left unwritten.</summary>
    public bool IsGenerated { get; init; }

    /// <summary>The text and place of the worst constraint, if one is violated. Its number stands for the variable.</summary>
    public string? Constraint { get; init; }

    /// <summary>What the last test of accuracy left open.</summary>
    public Doubt Doubt { get; init; }
}

internal enum DoubtKind
{
    None,

    /// <summary>A Newton step would still move a variable.</summary>
    LongStep,

    /// <summary>The Newton step was short as far as it was taken.</summary>
    Unfinished,

    /// <summary>f is level, within rounding, along some direction.</summary>
    Singular,

    /// <summary>Only the diagonal was looked at.</summary>
    DiagonalOnly,
}

/// <summary>Why a point is not known to be accurate; and for a long step, which variable it would move, and how far.</summary>
internal readonly record struct Doubt(DoubtKind Kind, int Variable = 0, float Distance = 0);
