namespace HpcCG.Problems;

/// <summary>An objective that describes itself. Implementing this is all it takes to join the <see cref="Catalog"/>.</summary>
public interface IProblem : IObjective
{
    /// <summary>Its name, sizes, start and minimum.</summary>
    ProblemInfo Info { get; }
}

/// <summary>What is known of a test function.</summary>
/// <param name="Id">Its name on the command line and in suites.</param>
/// <param name="Sizes">The numbers of variables that it allows.</param>
/// <param name="Start">Its standard start.</param>
public sealed record ProblemInfo(string Id, Sizes Sizes, Start Start)
{
    /// <summary>Its least value for n variables, or null for a size at which that is not known.</summary>
    public Func<double, double?> Minimum { get; init; } = _ => null;

    /// <summary>Whether <see cref="Minimum"/> is only the local one that the standard start tends to lead to.</summary>
    public bool IsMinimumLocal { get; init; }

    /// <summary>Whether it falls without limit somewhere.</summary>
    public bool IsUnbounded { get; init; }

    /// <summary>Whether its definition was inferred, as no printed one was found.</summary>
    public bool IsReconstructed { get; init; }
}
