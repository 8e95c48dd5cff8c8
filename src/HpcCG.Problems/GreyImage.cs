namespace HpcCG.Problems;

/// <summary>A grey image.</summary>
/// <param name="Width">The pixels in a row.</param>
/// <param name="Pixels">The rows from the top, with 0 for black and 255 for white.</param>
public sealed record GreyImage(int Width, IReadOnlyList<double> Pixels);
