using System.Globalization;

namespace HpcCG.Problems;

/// <summary>A starting point for any number of variables.</summary>
/// <param name="description">How it is shown.</param>
/// <param name="element">Its element i of n, counting from 1 as the literature does.</param>
public sealed class Start(string description, Func<int, int, double> element)
{
    /// <summary>1, 2, ..., n.</summary>
    public static Start Index { get; } = new("index", (i, _) => i);

    /// <summary>A pattern, repeated.</summary>
    public static Start Repeat(params double[] pattern) =>
        new(
            string.Join(';', pattern.Select(value => value.ToString(CultureInfo.InvariantCulture))),
            (i, _) => pattern[(i - 1) % pattern.Length]
        );

    /// <summary>One point.</summary>
    /// <exception cref="ArgumentException">It has no elements.</exception>
    public static Start At(IReadOnlyList<double> point) =>
        point.Count > 0
            ? new("given", (i, _) => point[(i - 1) % point.Count])
            : throw new ArgumentException("A start needs at least one number.", nameof(point));

    /// <summary>This start with 0.1 sin(i) added to element i, which breaks the symmetry between blocks.</summary>
    public Start Probe() => new("probe", (i, n) => element(i, n) + (0.1 * Math.Sin(i)));

    /// <summary>The point itself.</summary>
    public double[] Create(int n)
    {
        double[] x = GC.AllocateUninitializedArray<double>(n);
        for (int i = 0; i < n; i++)
        {
            x[i] = element(i + 1, n);
        }

        return x;
    }

    /// <inheritdoc/>
    public override string ToString() => description;
}
