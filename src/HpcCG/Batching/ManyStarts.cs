using HpcCG.Arguments;

namespace HpcCG.Batching;

/// <summary>Spreads starts over a box, and tells the minima that they lead to apart.</summary>
internal sealed class ManyStarts
{
    /// <summary>Points within this fraction of the box in every variable are one minimum.</summary>
    private const double SameMinimum = 1e-3;

    /// <summary>Where no start converges, one that violates its constraints by less than this is judged by f.</summary>
    private const double Feasible = 1e-8;

    private readonly double[] lower;
    private readonly double[] upper;

    public ManyStarts(double[] lower, double[] upper)
    {
        if (lower.Length == 0 || lower.Length != upper.Length)
        {
            throw Require.Bad(
                nameof(upper),
                $"The box needs as many upper ends as lower ones, and at least one. It has {upper.Length} and {lower.Length}."
            );
        }

        for (int i = 0; i < lower.Length; i++)
        {
            if (!(upper[i] - lower[i] is >= 0 and < double.PositiveInfinity))
            {
                throw Require.Bad(
                    nameof(upper),
                    $"The box must be finite and not empty, but variable {i} runs from {lower[i]} to {upper[i]}."
                );
            }
        }

        this.lower = lower;
        this.upper = upper;
    }

    /// <summary>A Latin hypercube: each variable has one start in each of as many equal intervals (McKay, Beckman and Conover, 1979).</summary>
    public double[] Draw(int starts, int seed)
    {
        Random random = new(seed);
        double[] points = new double[Require.InRange(starts, 1, Array.MaxLength / lower.Length) * lower.Length];
        int[] intervals = [.. Enumerable.Range(0, starts)];
        for (int i = 0; i < lower.Length; i++)
        {
            random.Shuffle(intervals);
            for (int start = 0; start < starts; start++)
            {
                points[(start * lower.Length) + i] = double.Lerp(
                    lower[i],
                    upper[i],
                    (intervals[start] + random.NextDouble()) / starts
                );
            }
        }

        return points;
    }

    public ManyStartsResult Collect(double[] points, MinimizeResult[] results)
    {
        Minimum[] ends =
        [
            .. points
                .Chunk(lower.Length)
                .Zip(results, (x, result) => new Minimum(x, result, 1))
                .OrderBy(end => double.IsNaN(end.Result.Value))
                .ThenBy(end => end.Result.Converged || end.Result.Violation < Feasible ? 0 : end.Result.Violation)
                .ThenBy(end => end.Result.Value),
        ];
        List<Minimum> minima = [];
        foreach (Minimum end in ends.Where(end => end.Result.Converged))
        {
            int known = minima.FindLastIndex(minimum => AreSame(minimum.X, end.X));
            if (known < 0)
            {
                minima.Add(end);
            }
            else
            {
                minima[known] = minima[known] with { Starts = minima[known].Starts + 1 };
            }
        }

        return new ManyStartsResult(
            minima.Count > 0 ? minima[0] : ends[0],
            minima,
            results.Count(result => !result.Converged)
        );
    }

    /// <summary>A wide box would merge small minima, so their own sizes count too.</summary>
    private bool AreSame(IReadOnlyList<double> a, IReadOnlyList<double> b)
    {
        for (int i = 0; i < lower.Length; i++)
        {
            double width = upper[i] - lower[i];
            if (Math.Abs(a[i] - b[i]) > SameMinimum * Math.Min(width, Math.Abs(a[i]) + (SameMinimum * width)))
            {
                return false;
            }
        }

        return true;
    }
}
