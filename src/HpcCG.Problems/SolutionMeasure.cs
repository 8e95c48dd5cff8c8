namespace HpcCG.Problems;

/// <summary>A figure that judges an answer.</summary>
/// <param name="Name">The heading of its column.</param>
/// <param name="Of">The figure for a point.</param>
public sealed record SolutionMeasure(string Name, Func<double[], double> Of);
