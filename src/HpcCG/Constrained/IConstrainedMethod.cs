using HpcCG.Results;

namespace HpcCG.Constrained;

/// <summary>How a method stands after its start, or after an iteration.</summary>
internal readonly record struct Verdict(MinimizeStatus Status, Cause Cause = Cause.None)
{
    public bool IsRunning => Status == MinimizeStatus.Running;
}

/// <summary>A method that honours constraints.</summary>
internal interface IConstrainedMethod
{
    string Name { get; }

    Reason Reason { get; }

    /// <summary>Where it is. After a verdict that speaks of a point, this is that point.</summary>
    Answer Latest { get; }

    /// <summary>Whether the last call of <see cref="Iterate"/> gave it another point.</summary>
    bool HasMoved { get; }

    double StepLength { get; }

    /// <summary>Takes one iteration at most.</summary>
    Verdict Iterate();
}
