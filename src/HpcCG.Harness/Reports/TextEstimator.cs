using OxyPlot;

namespace HpcCG.Harness.Reports;

/// <summary>Sizes text generously for a plot's layout. The library's own guess is narrower than a browser draws it, and clips legends.</summary>
internal sealed class TextEstimator : ClippingRenderContext
{
    /// <summary>In font sizes. A plot's height is planned with it, so whatever draws the text must use it too.</summary>
    public const double LineSpacing = 1.15;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(
            fontSize * (0.3 + (text ?? "").Split('\n').Max(line => line.Sum(WidthOf))),
            LineSpacing * fontSize * (1 + (text ?? "").Count('\n'))
        );

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    { }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    { }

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
    { }

    protected override void ResetClip() { }

    protected override void SetClip(OxyRect clippingRectangle) { }

    private static double WidthOf(char c) =>
        c is > '\u2e7f' or 'W' or 'M' or '@' ? 1
        : char.IsUpper(c) || c is 'm' or 'w' ? 0.8
        : 0.56;
}
