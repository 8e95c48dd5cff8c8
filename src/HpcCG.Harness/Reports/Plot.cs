using System.Xml;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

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
    private const int MarkersOnALine = 7;
    private const int MostPoints = 2000;

    // The palette of Okabe and Ito, less its yellow. The three lengths are coprime, so no two of 140 lines look alike.
    private static readonly string[] Colours =
    [
        "#000000",
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
    ];
    private static readonly double[]?[] Dashes = [null, [6, 3], [1, 2], [7, 2, 1, 2]];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
        MarkerType.Cross,
    ];

    /// <summary>The base of a logarithmic x axis, or null for a linear one.</summary>
    public double? LogBaseX { get; init; }

    /// <summary>Whether the y axis is logarithmic. Points that are not positive are then left out.</summary>
    public bool IsLogY { get; init; }

    /// <summary>Whether y is a share, from 0 to 1.</summary>
    public bool IsShare { get; init; }

    /// <summary>A complete SVG document.</summary>
    public string ToSvg()
    {
        PlotModel model = new()
        {
            Title = Text(Title),
            TitleFontSize = 15,
            DefaultFont = "Arial",
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
        };
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightTop,
                LegendSymbolLength = 40,
                LegendLineSpacing = 4,
            }
        );
        model.Axes.Add(
            Style(
                LogBaseX is { } radix
                    ? new LogarithmicAxis
                    {
                        Base = radix,
                        MinimumPadding = 0,
                        MaximumPadding = 0,
                    }
                    : new LinearAxis(),
                AxisPosition.Bottom,
                XTitle
            )
        );
        model.Axes.Add(
            Style(
                IsLogY ? new LogarithmicAxis { StringFormat = "0e0" }
                    : IsShare
                        ? new LinearAxis
                        {
                            Minimum = 0,
                            Maximum = 1.03,
                            MajorStep = 0.2,
                        }
                    : new LinearAxis(),
                AxisPosition.Left,
                YTitle
            )
        );
        foreach ((int k, Curve curve) in Curves.Index())
        {
            AddCurve(model, curve, k);
        }

        int longest = Curves.Select(curve => Text(curve.Name).Length).DefaultIfEmpty().Max();
        string svg = SvgExporter.ExportToString(
            model,
            680 + (7 * longest),
            Math.Max(420, 80 + (21 * Curves.Count)),
            isDocument: false,
            new TextEstimator()
        );
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];
    }

    private static Axis Style(Axis axis, AxisPosition position, string title)
    {
        axis.Position = position;
        axis.Title = Text(title);
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.Parse("#E6E6E6");
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = 8;
        return axis;
    }

    // The library would set what follows "^{" or "_{" as mathematics.
    private static string Text(string name) =>
        string.Concat(name.Select(c => XmlConvert.IsXmlChar(c) && !char.IsControl(c) ? c : ' ').Take(70))
            .Replace("^{", "^ {")
            .Replace("_{", "_ {");

    private void AddCurve(PlotModel model, Curve curve, int k)
    {
        DataPoint[] all =
        [
            .. curve
                .Points.Where(p => double.IsFinite(p.Y) && (p.Y > 0 || !IsLogY))
                .Select(p => new DataPoint(p.X, p.Y)),
        ];
        DataPoint[] points = [.. all.Where((_, i) => i % (1 + (all.Length / MostPoints)) == 0 || i == all.Length - 1)];
        OxyColor colour = OxyColor.Parse(Colours[k % Colours.Length]);
        double[]? dashes = Dashes[k % Dashes.Length];
        model.Series.Add(
            new LineSeries
            {
                ItemsSource = points,
                Color = colour,
                Dashes = dashes,
                StrokeThickness = 1.6,
                MinimumSegmentLength = 0.5,
            }
        );

        // A second series carries the legend and a few markers, staggered so that equal lines do not hide each other's.
        IEnumerable<DataPoint> marked = Enumerable
            .Range(0, points.Length == 0 ? 0 : MarkersOnALine)
            .Select(m => points[(int)((m + ((k + 0.5) / Curves.Count)) / MarkersOnALine * points.Length)]);
        model.Series.Add(
            new LineSeries
            {
                Title = Text(curve.Name),
                ItemsSource = marked.SelectMany(point => new[] { point, DataPoint.Undefined }).ToArray(),
                Color = colour,
                Dashes = dashes,
                StrokeThickness = 1.6,
                MarkerType = Markers[k % Markers.Length],
                MarkerSize = 3.5,
                MarkerStroke = colour,
                MarkerFill = k / Markers.Length % 2 == 0 ? colour : OxyColors.White,
            }
        );
    }
}
