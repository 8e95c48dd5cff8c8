namespace HpcCG.Harness.Naming;

/// <summary>An objective with a description from elsewhere. A solve must be given the objective itself, or it would not be fused.</summary>
/// <param name="make">Makes the objective, when it is first needed.</param>
/// <param name="info">The description.</param>
internal sealed class WrappedProblem(Func<IObjective> make, ProblemInfo info) : IProblem
{
    private readonly Lazy<IObjective> objective = new(make);

    public IObjective Objective => objective.Value;

    /// <summary>A hash of the file that it is from, if it is from one.</summary>
    public string? Fingerprint { get; init; }

    public static bool IsFromSifFile(IProblem problem) => problem is WrappedProblem { Fingerprint: not null };

    public ProblemInfo Info => info;

    public double Value(ReadOnlySpan<double> x) => Objective.Value(x);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        Objective.ValueAndGradient(x, gradient);
}
