using HpcCG.Arguments;
using HpcCG.Parameters;

namespace HpcCG;

/// <summary>Turns <see cref="MinimizeOptions.Fixed"/> into equal bounds, at the values that each start gives.</summary>
internal sealed class FixedParameters
{
    private readonly MinimizeOptions given;

    public FixedParameters(MinimizeOptions given, int dimension)
    {
        this.given = given;
        Options = given with
        {
            Fixed = [],
            LowerBounds = new double[dimension],
            UpperBounds = new double[dimension],
            HasMovingBounds = true,
        };
    }

    /// <summary>The options to solve with. <see cref="Hold"/> writes their bounds.</summary>
    public MinimizeOptions Options { get; }

    public void Hold(IReadOnlyList<string>? names, ReadOnlySpan<double> x)
    {
        (double[] lower, double[] upper) = (Options.Lower!, Options.Upper!);
        for (int i = 0; i < x.Length; i++)
        {
            lower[i] = given.Lower?[i] ?? double.NegativeInfinity;
            upper[i] = given.Upper?[i] ?? double.PositiveInfinity;
        }

        for (int k = 0; k < given.Fixed.Count; k++)
        {
            int i = ParameterNames.IndexOf(names ?? throw NoNames(), given.Fixed[k], nameof(given.Fixed));
            lower[i] = upper[i] = x[i];
        }
    }

    /// <summary>Options that came from <see cref="Options"/>, with the caller's own bounds and names again.</summary>
    public MinimizeOptions Restore(MinimizeOptions options) =>
        options with
        {
            Fixed = given.Fixed,
            LowerBounds = given.Lower,
            UpperBounds = given.Upper,
            HasMovingBounds = false,
        };

    private static ArgumentException NoNames() =>
        Require.Bad(
            nameof(MinimizeOptions.Fixed),
            $"Fixed takes names, and these variables have none. Make them a record, or fix one by equal bounds."
        );
}
