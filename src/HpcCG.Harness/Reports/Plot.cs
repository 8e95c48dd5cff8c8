using System.Text;
using HpcCG.Harness.Input;

namespace HpcCG.Harness.Reports;

/// <summary>A named line.</summary>
/// <param name="Name">Its name in the legend.</param>
/// <param name="Points">Its points, in order.</param>
public sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Points);

/// <summary>Lines that can be told apart in grey: each has its own dashes and marker as well as its own colour.</summary>
/// <param name="Title">The title.</param>
/// <param name="XTitle">What runs along.</param>
/// <param name="YTitle">What runs up.</param>
/// <param name="Curves">The lines.</param>
public sealed record Plot(string Title, string XTitle, string YTitle, IReadOnlyList<Curve> Curves)
{
    internal static readonly string[] Extensions = [".svg", ".pdf", ".tex", ".csv"];

    /// <summary>The palette of Okabe and Ito, less its yellow.</summary>
    internal static readonly string[] Colours = ["000000", "0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9"];

    private const int MarkersOnALine = 7;
    private const int MostPoints = 2000;

    /// <summary>The base of a logarithmic x axis, or null for a linear one.</summary>
    public double? LogBaseX { get; init; }

    /// <summary>Whether the y axis is logarithmic. Points that are not positive are then left out.</summary>
    public bool IsLogY { get; init; }

    /// <summary>Whether y is a share, from 0 to 1.</summary>
    public bool IsShare { get; init; }

    /// <summary>A complete SVG document.</summary>
    public string ToSvg() => Drawing.ToSvg(this);

    /// <summary>Saves it as its extension says: .svg, .pdf, .tex for pgfplots, or .csv for its points.</summary>
    /// <exception cref="InputException">The extension is another.</exception>
    public void Save(string path)
    {
        byte[] content = FormatOf(path) switch
        {
            ".pdf" => Drawing.ToPdf(this),
            ".tex" => Encoding.UTF8.GetBytes(PgfPlot.Write(this)),
            ".csv" => Encoding.UTF8.GetBytes(ToCsv()),
            _ => Encoding.UTF8.GetBytes(ToSvg()),
        };
        File.WriteAllBytes(path, content);
    }

    internal static string FormatOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is var extension
        && (extension.Length == 0 || Extensions.Contains(extension))
            ? extension
            : throw new InputException($"Cannot write '{path}': a plot is saved as .svg, .pdf, .tex or .csv.");

    /// <summary>The points that can be drawn. A long line is thinned, but a profile keeps every step.</summary>
    internal (double X, double Y)[] Drawn(Curve curve)
    {
        (double X, double Y)[] all = [.. curve.Points.Where(p => double.IsFinite(p.Y) && (p.Y > 0 || !IsLogY))];
        int stride = IsShare ? 1 : 1 + (all.Length / MostPoints);
        return [.. all.Where((_, i) => i % stride == 0 || i == all.Length - 1)];
    }

    /// <summary>Where line k has markers. They are staggered, so that equal lines do not hide each other's.</summary>
    internal IEnumerable<(double X, double Y)> Marked(int k)
    {
        (double X, double Y)[] points = Drawn(Curves[k]);
        for (int marker = 0; marker < MarkersOnALine && points.Length > 0; marker++)
        {
            double along = (marker + ((k + 0.5) / Curves.Count)) / MarkersOnALine;
            double x = LogBaseX is null
                ? double.Lerp(points[0].X, points[^1].X, along)
                : points[0].X * Math.Pow(points[^1].X / points[0].X, along);
            yield return IsShare
                ? (x, points.LastOrDefault(p => p.X <= x, points[0]).Y)
                : points[(int)(along * points.Length)];
        }
    }

    private string ToCsv()
    {
        IEnumerable<string> rows =
            from curve in Curves
            from point in curve.Points
            select CsvText.Line([CsvText.Shield(curve.Name), Numbers.Format(point.X), Numbers.Format(point.Y)]);
        return "curve,x,y\n" + string.Concat(rows);
    }
}
