namespace HpcCG;

/// <summary>A point where solves ended.</summary>
/// <param name="X">The point.</param>
/// <param name="Result">The lowest of the solves that ended there.</param>
/// <param name="Starts">How many starts led there.</param>
public sealed record Minimum(IReadOnlyList<double> X, MinimizeResult Result, int Starts);

/// <summary>What solves from many starts found.</summary>
/// <param name="Best">The lowest of the minima; or if no solve converged, the lowest point, whose result says why not.</param>
/// <param name="Minima">The distinct points where solves converged, the lowest first.</param>
/// <param name="Failures">The starts that did not converge.</param>
public sealed record ManyStartsResult(Minimum Best, IReadOnlyList<Minimum> Minima, int Failures);
