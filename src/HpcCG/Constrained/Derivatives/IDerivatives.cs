namespace HpcCG.Constrained;

/// <summary>What became of a request for second derivatives.</summary>
internal enum Differentiation
{
    Done,

    /// <summary>They are as they were at the last request.</summary>
    Unchanged,

    /// <summary>They are too many to hold, cannot be had at this point, or a limit was met.</summary>
    Failed,
}

/// <summary>Gives the Hessian of a Lagrangian and the Jacobian of its constraints, in the user's units.</summary>
internal unsafe interface IDerivatives
{
    /// <summary>One for each entry of the pattern, which a request may enlarge.</summary>
    double* Values { get; }

    /// <param name="mayReuse">Whether the last solve's pattern may stand, if it holds all of this one's.</param>
    void Begin(bool mayReuse);

    Differentiation Take(double* x, double weight, double* multipliers);
}
