using OxyPlot;
using PdfSharp.Drawing;
using PdfSharp.Pdf;

namespace HpcCG.Harness.Reports;

/// <summary>Lets OxyPlot draw on a PDF page, in one font that the file embeds.</summary>
internal sealed class PdfCanvas(XGraphics page) : ClippingRenderContext
{
    /// <summary>PDFsharp's fonts are shared, and not safe for threads.</summary>
    private static readonly Lock OneAtATime = new();
    private static readonly Lazy<XGlyphTypeface> Typeface = new(LoadTypeface);

    public static byte[] Render(IPlotModel model, OxySize size, double pointsPerUnit)
    {
        lock (OneAtATime)
        {
            using PdfDocument document = new();
            PdfPage sheet = document.AddPage();
            sheet.Width = XUnit.FromPoint(size.Width * pointsPerUnit);
            sheet.Height = XUnit.FromPoint(size.Height * pointsPerUnit);
            using (var graphics = XGraphics.FromPdfPage(sheet))
            {
                graphics.ScaleTransform(pointsPerUnit);
                model.Update(updateData: true);
                model.Render(
                    new PdfCanvas(graphics) { RendersToScreen = false },
                    new OxyRect(0, 0, size.Width, size.Height)
                );
            }

            using MemoryStream stream = new();
            document.Save(stream);
            return stream.ToArray();
        }
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        if (string.IsNullOrEmpty(text))
        {
            return OxySize.Empty;
        }

        string[] lines = text.Split('\n');
        return new(
            lines.Max(line => page.MeasureString(line, FontOf(fontSize)).Width),
            TextEstimator.LineSpacing * fontSize * lines.Length
        );
    }

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        if (points.Count > 1 && PenOf(stroke, thickness, dashArray) is { } pen)
        {
            page.DrawLines(pen, PointsOf(points));
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        XPen? pen = PenOf(stroke, thickness, dashArray);
        XBrush? brush = fill.IsVisible() ? new XSolidBrush(ColourOf(fill)) : null;
        if (points.Count > 1 && (pen is not null || brush is not null))
        {
            page.DrawPolygon(pen, brush, PointsOf(points), XFillMode.Winding);
        }
    }

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize
    )
    {
        XGraphicsState before = page.Save();
        page.TranslateTransform(p.X, p.Y);
        page.RotateTransform(rotation);

        // Both alignments run from -1 to 1.
        double top = -MeasureText(text, fontFamily, fontSize, fontWeight).Height * ((int)verticalAlignment + 1) / 2;
        foreach ((int k, string line) in (text ?? "").Split('\n').Index())
        {
            double left =
                -MeasureText(line, fontFamily, fontSize, fontWeight).Width * ((int)horizontalAlignment + 1) / 2;
            page.DrawString(
                line,
                FontOf(fontSize),
                new XSolidBrush(ColourOf(fill)),
                left,
                top + (fontSize * ((k * TextEstimator.LineSpacing) + 0.92))
            );
        }

        page.Restore(before);
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
        page.Save();
        page.IntersectClip(
            new XRect(clippingRectangle.Left, clippingRectangle.Top, clippingRectangle.Width, clippingRectangle.Height)
        );
    }

    protected override void ResetClip() => page.Restore();

    private static XGlyphTypeface LoadTypeface()
    {
        using Stream font = typeof(PdfCanvas).Assembly.GetManifestResourceStream("font.ttf")!;
        byte[] bytes = new byte[font.Length];
        font.ReadExactly(bytes);
        return new XGlyphTypeface(XFontSource.GetOrCreateFrom(bytes));
    }

    private static XFont FontOf(double size) => new(Typeface.Value, size, new XPdfFontOptions(PdfFontEncoding.Unicode));

    private static XColor ColourOf(OxyColor colour) => XColor.FromArgb(colour.A, colour.R, colour.G, colour.B);

    private static XPoint[] PointsOf(IList<ScreenPoint> points) =>
        [.. points.Select(point => new XPoint(point.X, point.Y))];

    private static XPen? PenOf(OxyColor colour, double thickness, double[]? dashes)
    {
        if (!colour.IsVisible() || thickness <= 0)
        {
            return null;
        }

        XPen pen = new(ColourOf(colour), thickness) { LineJoin = XLineJoin.Round };
        if (dashes is not null)
        {
            pen.DashPattern = dashes;
        }

        return pen;
    }
}
