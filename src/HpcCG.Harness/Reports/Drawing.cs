using System.Xml;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HpcCG.Harness.Reports;

/// <summary>Draws a plot with OxyPlot.</summary>
internal sealed class Drawing(Plot plot, Func<string, string> spell)
{
    // The numbers of colours, dashes and markers are coprime, so no two of 140 lines look alike.
    private static readonly double[]?[] Dashes = [null, [6, 3], [1, 2], [7, 2, 1, 2]];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
        MarkerType.Cross,
    ];

    /// <summary>The layout is that of a journal's column, 252 points wide, in which the text comes out at 8 points.</summary>
    private const double Width = 400;
    private const double ColumnPoints = 252;
    private const double FontSize = 13;
    private const double WidestText = 295;
    private const int LongestText = 90;
    private const double SymbolLength = 34;

    private double Height => 302 + (FontSize * Text(plot.Title).Count('\n')) + HeightOfLegend();

    public static string ToSvg(Plot plot)
    {
        Drawing drawing = new(plot, text => text);
        string svg = SvgExporter.ExportToString(
            drawing.CreateModel(),
            Width,
            drawing.Height,
            isDocument: false,
            new TextEstimator(),
            // Converters such as librsvg ignore the baselines that would otherwise place the text.
            useVerticalTextAlignmentWorkaround: true
        );
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];
    }

    public static byte[] ToPdf(Plot plot)
    {
        Drawing drawing = new(plot, Symbols.SpellForFont);
        return PdfCanvas.Render(drawing.CreateModel(), new OxySize(Width, drawing.Height), ColumnPoints / Width);
    }

    /// <summary>Plain numbers where all are of an everyday size, and else powers of ten.</summary>
    private static Func<double, string> LogLabels(IEnumerable<double> values)
    {
        static string Power(double value)
        {
            string[] parts = Invariant($"{value:0.#e0}").Split('e');
            string exponent = string.Concat(parts[1].Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));
            return $"{(parts[0] == "1" ? "" : parts[0] + "×")}10{exponent}";
        }

        return values.All(value => value is >= 0.001 and <= 20_000) ? value => Invariant($"{value:0.#####}") : Power;
    }

    /// <summary>Its entries flow in rows, as wide as the axes.</summary>
    private double HeightOfLegend()
    {
        const double widthOfRow = Width - 70;
        List<double> rowHeights = [];
        double filled = double.PositiveInfinity;
        foreach (
            OxySize name in plot.Curves.Select(curve =>
                new TextEstimator().MeasureText(Text(curve.Name), "", FontSize, 0)
            )
        )
        {
            double width = name.Width + SymbolLength + 16;
            if ((filled += width) > widthOfRow)
            {
                rowHeights.Add(0);
                filled = width;
            }

            rowHeights[^1] = Math.Max(rowHeights[^1], name.Height + 3);
        }

        return rowHeights.Sum();
    }

    private PlotModel CreateModel()
    {
        PlotModel model = new()
        {
            Title = Text(plot.Title),
            TitleFontSize = FontSize + 1,
            TitleFontWeight = FontWeights.Normal,
            TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
            DefaultFontSize = FontSize,
            Padding = new OxyThickness(4, 4, 16, 2),
            DefaultFont = "Arial",
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
        };
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomLeft,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendFontSize = FontSize,
                LegendSymbolLength = SymbolLength,
                LegendLineSpacing = 3,
                LegendItemSpacing = 12,
                LegendMargin = 4,
                LegendPadding = 2,
            }
        );
        model.Axes.Add(Style(CreateXAxis(), AxisPosition.Bottom, plot.XTitle));
        model.Axes.Add(Style(CreateYAxis(), AxisPosition.Left, plot.YTitle));
        for (int k = 0; k < plot.Curves.Count; k++)
        {
            AddCurve(model, k);
        }

        return model;
    }

    private Axis CreateXAxis()
    {
        IEnumerable<double> along = plot.Curves.SelectMany(plot.Drawn).Select(point => point.X);
        Axis axis = plot.LogBaseX is { } radix
            ? new LogarithmicAxis
            {
                Base = radix,
                LabelFormatter = radix == 10 ? LogLabels(along) : value => Invariant($"{value:G8}"),
            }
            : new LinearAxis();
        if (plot.IsShare)
        {
            axis.MinimumPadding = 0;
            axis.MaximumPadding = 0;
        }

        if (plot is { IsShare: false, LogBaseX: not null })
        {
            // With room for more ticks than decades, the library puts them at odd numbers. It drops one on the very edge.
            axis.IntervalLength = Math.Max(
                axis.IntervalLength,
                Width / (1 + Math.Log10(along.DefaultIfEmpty(1).Max() / along.DefaultIfEmpty(1).Min()))
            );
            axis.MinimumPadding = axis.MaximumPadding = 0.02;
        }

        return axis;
    }

    private Axis CreateYAxis() =>
        plot.IsLogY
            ? new LogarithmicAxis
            {
                LabelFormatter = LogLabels(plot.Curves.SelectMany(plot.Drawn).Select(point => point.Y)),
                MinimumPadding = 0.03,
                MaximumPadding = 0.03,
                IntervalLength = 36,
            }
        : plot.IsShare
            ? new LinearAxis
            {
                Minimum = 0,
                Maximum = 1.03,
                MajorStep = 0.2,
            }
        : new LinearAxis
        {
            IntervalLength = 36,
            MinimumPadding = 0.04,
            MaximumPadding = 0.04,
        };

    private Axis Style(Axis axis, AxisPosition position, string title)
    {
        axis.Position = position;
        axis.Title = Text(title);
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.Parse("#E6E6E6");
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = 8;
        return axis;
    }

    /// <summary>The library would set what follows "^{" or "_{" as mathematics.</summary>
    private string Text(string name) =>
        Wrap(
            string.Concat(
                    spell(name).Select(c => XmlConvert.IsXmlChar(c) && !char.IsControl(c) ? c : ' ').Take(LongestText)
                )
                .Replace("^{", "^ {")
                .Replace("_{", "_ {")
        );

    private static string Wrap(string text)
    {
        TextEstimator estimator = new();
        int fits = Enumerable
            .Range(1, text.Length)
            .Count(length => estimator.MeasureText(text[..length], "", FontSize, 0).Width <= WidestText);
        if (fits == text.Length)
        {
            return text;
        }

        int gap = text.LastIndexOfAny([' ', '@', ',', ':'], fits - 1) + 1;
        int cut = gap > fits / 2 ? gap : fits;
        return $"{text[..cut].TrimEnd()}\n{Wrap(text[cut..].TrimStart())}";
    }

    private void AddCurve(PlotModel model, int k)
    {
        var colour = OxyColor.Parse("#" + Plot.Colours[k % Plot.Colours.Length]);
        double[]? dashes = Dashes[k % Dashes.Length];
        model.Series.Add(
            new LineSeries
            {
                ItemsSource = plot.Drawn(plot.Curves[k]).Select(p => new DataPoint(p.X, p.Y)).ToArray(),
                Color = colour,
                Dashes = dashes,
                StrokeThickness = 1.6,
                MinimumSegmentLength = plot.IsShare ? 0 : 0.5,
            }
        );

        // A second series carries the legend and the few markers.
        model.Series.Add(
            new LineSeries
            {
                Title = Text(plot.Curves[k].Name),
                ItemsSource = plot.Marked(k)
                    .SelectMany(p => new[] { new DataPoint(p.X, p.Y), DataPoint.Undefined })
                    .ToArray(),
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
