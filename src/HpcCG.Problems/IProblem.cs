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
    /// <summary>A problem of one size, which is that of its start.</summary>
    /// <exception cref="ArgumentException">The start is empty.</exception>
    public ProblemInfo(string id, IReadOnlyList<double> start)
        : this(id, Sizes.Exactly(start.Count), Start.At(start)) { }

    /// <summary>The least value of each variable, or a pattern that repeats. Empty for none.</summary>
    public IReadOnlyList<double> LowerBounds { get; init; } = [];

    /// <summary>The greatest value of each variable, likewise.</summary>
    public IReadOnlyList<double> UpperBounds { get; init; } = [];

    /// <summary>The number of its constraints other than bounds. Its objective gives them by <see cref="IConstrained"/>.</summary>
    public int ConstraintCount { get; init; }

    /// <summary>Figures that judge an answer, such as its error against a known truth. Each becomes a column of a benchmark.</summary>
    public IReadOnlyList<SolutionMeasure> Measures { get; init; } = [];

    /// <summary>How a point looks, for a problem whose answer is an image. A benchmark's report then shows the answers.</summary>
    public Func<double[], GreyImage>? Draw { get; init; }

    /// <summary>Images to show beside the answers, such as the original and the data.</summary>
    public IReadOnlyList<(string Name, GreyImage Image)> Images { get; init; } = [];

    /// <summary>Its least value for n variables, or null for a size at which that is not known.</summary>
    public Func<double, double?> Minimum { get; init; } = _ => null;

    /// <summary>Whether <see cref="Minimum"/> is only the local one that the standard start tends to lead to.</summary>
    public bool IsMinimumLocal { get; init; }

    /// <summary>Whether it falls without limit somewhere.</summary>
    public bool IsUnbounded { get; init; }

    /// <summary>Whether its definition was inferred, as no printed one was found.</summary>
    public bool IsReconstructed { get; init; }
}
