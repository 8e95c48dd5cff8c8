using System.Globalization;
using HpcCG.Harness;
using HpcCG.Harness.Sif;

namespace HpcCG.Tests.Sif;

/// <summary>What two other decoders give for a CUTEst problem: its counts, and f, |g| and |c| at two points.</summary>
internal sealed record ReferenceRow(string Name, string Classification, int[] Counts, double[] Values)
{
    private const double Tolerance = 1e-9;

    private static readonly string[] ValueNames = ["f0", "gnorm0", "cnorm0", "f1", "gnorm1", "cnorm1"];

    public static ReferenceRow[] ReadAll(string path) =>
        [
            .. File.ReadLines(path)
                .Skip(1)
                .Select(line => line.Split(','))
                .Select(f => new ReferenceRow(
                    f[0],
                    f[1],
                    [.. f[2..6].Select(text => (int)Number(text))],
                    [.. f[6..12].Select(Number)]
                )),
        ];

    public IEnumerable<string> DifferencesInCounts(SifFolder folder)
    {
        SifEntry entry = folder.Entry(Name);
        var problem = entry.Decoded;
        int equalities = problem
            .ConstraintLowerBounds.Zip(problem.ConstraintUpperBounds)
            .Count(c => c.First == c.Second);
        int bounded = problem
            .LowerBounds.Zip(problem.UpperBounds)
            .Count(b => double.IsFinite(b.First) || double.IsFinite(b.Second));
        int[] counts = [problem.Start.Count, equalities, problem.ConstraintLowerBounds.Count - equalities, bounded];
        if (!counts.SequenceEqual(Counts) || entry.Source.File.Classification != Classification)
        {
            yield return $"{Name}: {entry.Source.File.Classification} {string.Join(' ', counts)}, and not {Classification} {string.Join(' ', Counts)}";
        }
    }

    /// <summary>By the generated gradient, and the generated code of the constraints.</summary>
    public IEnumerable<string> DifferencesInValues(SifFolder folder)
    {
        SifEntry entry = folder.Entry(Name);
        var problem = entry.Decoded;
        double[] values =
        [
            .. At(entry, [.. problem.Start]),
            .. At(entry, [.. problem.Start.Select((x, i) => x + (0.01 * Math.Sin(i + 1)))]),
        ];
        foreach (int k in Enumerable.Range(0, values.Length).Where(k => !Agree(values[k], Values[k])))
        {
            yield return $"{Name}: {ValueNames[k]} is {values[k]}, and not {Values[k]}";
        }
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Relative, but for sums that cancel to nothing, which are held to the rounding of terms near 1.</summary>
    private static bool Agree(double ours, double theirs) =>
        ours.Equals(theirs) || Math.Abs(ours - theirs) <= (Tolerance * Math.Abs(theirs)) + 1e-14;

    private static double[] At(SifEntry entry, double[] x)
    {
        double[] gradient = new double[x.Length];
        double f = entry.Problem.ValueAndGradient(x, gradient);
        return [f, Math.Sqrt(gradient.Sum(g => g * g)), Math.Sqrt(entry.ConstraintsAt(x).Sum(c => c * c))];
    }
}
