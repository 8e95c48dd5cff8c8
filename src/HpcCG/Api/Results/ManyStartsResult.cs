using HpcCG.Arguments;
using HpcCG.Results;

namespace HpcCG;

/// <summary>A point where solves ended.</summary>
/// <param name="X">The point.</param>
/// <param name="Result">The lowest of the solves that ended there.</param>
/// <param name="Starts">How many starts led there.</param>
public sealed record Minimum(IReadOnlyList<double> X, MinimizeResult Result, int Starts)
{
    /// <summary>The value, the point and the number of starts, on one line.</summary>
    public override string ToString() =>
        Require.Text(
            $"f = {Result.Value:G10} at {Messages.List(X, Result.Names)}, from {Messages.Count(Starts, "start")}"
        );
}

/// <summary>What solves from many starts found.</summary>
/// <param name="Best">The lowest of the minima; or if no solve converged, the lowest point, whose result says why not.</param>
/// <param name="Minima">The distinct points where solves converged, the lowest first.</param>
/// <param name="Failures">The starts that did not converge.</param>
public sealed record ManyStartsResult(Minimum Best, IReadOnlyList<Minimum> Minima, int Failures)
{
    /// <summary>A line for each minimum, and one for any failures.</summary>
    public override string ToString() =>
        Minima.Count == 0
            ? $"No start converged. The lowest ended with {Best}. {Best.Result.Message}"
            : string.Join(Environment.NewLine, Minima)
                + (Failures == 0 ? "" : $"{Environment.NewLine}{Messages.Count(Failures, "start")} did not converge.");
}
