using System.Globalization;
using System.Text;
using HpcCG.Arguments;
using HpcCG.Results;

namespace HpcCG.Statistics;

/// <summary>An uncertainty as text, with each number rounded to the second digit of its standard error.</summary>
internal static class FitReport
{
    /// <summary>Every pair of six parameters.</summary>
    private const int MostCorrelations = 15;

    public static string Describe(ConfidenceInterval interval) =>
        double.IsNaN(interval.StandardError)
            ? $"{Round(interval.Estimate, double.NaN)}, with no standard error"
            : $"{Round(interval.Estimate, interval.StandardError)} ± {Round(interval.StandardError, interval.StandardError)} ({Heading(interval.Level)} {Ends(interval)})";

    public static string Write(Uncertainty errors, double level)
    {
        StringBuilder text = new();
        text.Append(Require.Text($"{errors.Basis}: f = {errors.Value:G6}"));
        text.AppendLine(
            errors.DegreesOfFreedom is { } degrees ? $", with {Messages.Count(degrees, "degree")} of freedom." : "."
        );
        AppendTable(
            text,
            ["Parameter", "Estimate", "Std. error", Heading(level)],
            errors.Names.Select((_, i) => Row(errors, errors.Interval(i, level), i))
        );
        AppendCorrelations(text, errors);
        return text.AppendLine().Append(errors.Message).ToString();
    }

    private static string[] Row(Uncertainty errors, ConfidenceInterval interval, int i)
    {
        string estimate = Round(interval.Estimate, interval.StandardError);
        string whyNone =
            errors.Fixed.Contains(i) ? "fixed"
            : errors.OnBound.Contains(i) ? "on a bound"
            : errors.Undetermined.Contains(i) ? "undetermined"
            : "none";
        return double.IsNaN(interval.StandardError)
            ? [errors.Names[i], estimate, whyNone, ""]
            : [errors.Names[i], estimate, Round(interval.StandardError, interval.StandardError), Ends(interval)];
    }

    private static void AppendCorrelations(StringBuilder text, Uncertainty errors)
    {
        string[][] pairs =
        [
            .. from i in Enumerable.Range(0, errors.Names.Count)
            from j in Enumerable.Range(i + 1, errors.Names.Count - i - 1)
            let correlation = Math.Round(errors.Correlation[i, j], 3) + 0
            where !double.IsNaN(correlation)
            orderby Math.Abs(correlation) descending
            select new[] { $"{errors.Names[i]}, {errors.Names[j]}", Require.Text($"{correlation:F3}") },
        ];
        if (pairs.Length > 0)
        {
            AppendTable(text, ["Pair", "Correlation"], pairs.Take(MostCorrelations));
        }

        if (pairs.Length > MostCorrelations)
        {
            text.AppendLine(Require.Text($"The other {pairs.Length - MostCorrelations} pairs are no more correlated."));
        }
    }

    /// <summary>Names go to the left of their column, and numbers to the right.</summary>
    private static void AppendTable(StringBuilder text, string[] headings, IEnumerable<string[]> body)
    {
        string[][] rows = [headings, .. body];
        int[] widths = [.. headings.Select((_, column) => rows.Max(row => row[column].Length))];
        text.AppendLine();
        foreach (string[] row in rows)
        {
            IEnumerable<string> cells = row.Select(
                (cell, k) => k == 0 ? cell.PadRight(widths[k]) : cell.PadLeft(widths[k])
            );
            text.AppendLine(string.Join("   ", cells).TrimEnd());
        }
    }

    private static string Heading(double level) => Require.Text($"{100 * level:G10}% interval");

    private static string Ends(ConfidenceInterval interval) =>
        $"{Round(interval.Lower, interval.StandardError)} to {Round(interval.Upper, interval.StandardError)}";

    /// <summary>Without an exponent, unless that would take many zeros.</summary>
    private static string Round(double number, double error)
    {
        if (!double.IsNormal(error) || !double.IsFinite(number))
        {
            return number.ToString("G6", CultureInfo.InvariantCulture);
        }

        int lastDigit = (int)Math.Floor(Math.Log10(error)) - 1;
        int firstDigit = (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(number), error)));
        int digits = Math.Min(firstDigit - lastDigit, 15);
        string format = firstDigit is > -6 and < 9
            ? Require.Text($"F{Math.Max(0, digits - firstDigit)}")
            : $"0.{new string('0', digits)}e0";
        return number.ToString(format, CultureInfo.InvariantCulture);
    }
}
