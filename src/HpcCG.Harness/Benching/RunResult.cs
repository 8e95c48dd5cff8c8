namespace HpcCG.Harness;

/// <summary>One method on one case. In results from elsewhere, whatever was not given is null.</summary>
/// <param name="Case">The case.</param>
/// <param name="Method">The method, as it was named.</param>
/// <param name="Status">How the solver said that it ended, or <c>Error</c>.</param>
/// <param name="Converged">Whether the gradient, taken afresh at the returned point, met the tolerance.</param>
public sealed record RunResult(BenchCase Case, string Method, string Status, bool Converged)
{
    private readonly NamedValues measures = new([]);

    /// <summary>The steps taken.</summary>
    public double? Iterations { get; init; }

    /// <summary>The points evaluated, the start included.</summary>
    public double? Evaluations { get; init; }

    /// <summary>The points at which the gradient was taken too.</summary>
    public double? Gradients { get; init; }

    /// <summary>The searches that took their first step from higher derivatives along the line, which no evaluation counts.</summary>
    public double? Curvatures { get; init; }

    /// <summary>The problem's own measures of the returned point, by name.</summary>
    public IReadOnlyDictionary<string, double> Measures
    {
        get => measures;
        init => measures = new NamedValues(value);
    }

    /// <summary>The sweeps over the variables.</summary>
    public double? Passes { get; init; }

    /// <summary>The time of the fastest of its repeats.</summary>
    public double? Seconds { get; init; }

    /// <summary>The value at the returned point.</summary>
    public double? Value { get; init; }

    /// <summary>The norm of the gradient there.</summary>
    public double? GradientNorm { get; init; }

    /// <summary>The restarts and safeguard resets together.</summary>
    public double? Restarts { get; init; }

    /// <summary>How many of <see cref="Restarts"/> were resets, forced by a direction that was unusable.</summary>
    public double? Resets { get; init; }

    /// <summary>For an error, its message.</summary>
    public string Note { get; init; } = "";

    /// <summary>Compared by content, as the rest of a result is.</summary>
    private sealed class NamedValues(IEnumerable<KeyValuePair<string, double>> values)
        : OrderedDictionary<string, double>(values)
    {
        public override bool Equals(object? obj) => obj is NamedValues other && this.SequenceEqual(other);

        public override int GetHashCode() => Count;
    }
}
