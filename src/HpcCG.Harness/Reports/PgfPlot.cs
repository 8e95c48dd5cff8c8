using System.Text;

namespace HpcCG.Harness.Reports;

/// <summary>A plot as a pgfplots picture, with its points inside, so that it takes the fonts of the paper.</summary>
internal static class PgfPlot
{
    private static readonly string[] Dashes = ["solid", "dashed", "densely dotted", "dashdotted"];
    private static readonly string[] Markers = ["*", "square*", "triangle*", "diamond*", "x"];

    public static string Write(Plot plot)
    {
        StringBuilder text = new("% Needs \\usepackage{pgfplots}.\n\\begin{tikzpicture}\n");
        foreach ((int k, string colour) in Plot.Colours.Index())
        {
            text.Append(Invariant($"\\definecolor{{curve{k}}}{{HTML}}{{{colour}}}\n"));
        }

        text.Append("\\begin{axis}[\n  ").AppendJoin(",\n  ", AxisOptions(plot)).Append("\n]\n");
        foreach ((int k, Curve curve) in plot.Curves.Index().Where(entry => plot.Drawn(entry.Item).Length > 0))
        {
            string line = $"curve{k % Plot.Colours.Length}, thick, {Dashes[k % Dashes.Length]}";
            string marks = $"mark={Markers[k % Markers.Length]}, mark size=1.5pt, mark options=solid";
            text.Append(
                Invariant($"\\addplot[{line}, forget plot] coordinates {{\n{Coordinates(plot.Drawn(curve))}}};\n")
            );
            text.Append(
                Invariant(
                    $"\\addplot[{line}, {marks}, only marks, forget plot] coordinates {{\n{Coordinates(plot.Marked(k))}}};\n"
                )
            );
            text.Append(
                Invariant($"\\addlegendimage{{{line}, {marks}}}\n\\addlegendentry{{{Latex.Escape(curve.Name)}}}\n")
            );
        }

        return text.Append("\\end{axis}\n\\end{tikzpicture}\n").ToString();
    }

    private static IEnumerable<string> AxisOptions(Plot plot)
    {
        yield return $"title={{{Latex.Escape(plot.Title)}}}";
        yield return $"xlabel={{{Latex.Escape(plot.XTitle)}}}";
        yield return $"ylabel={{{Latex.Escape(plot.YTitle)}}}";
        yield return "width=10cm, height=7cm, grid=major, grid style={black!10}, legend pos=outer north east, legend cell align=left";
        if (plot.LogBaseX is { } radix)
        {
            yield return Invariant($"xmode=log, log basis x={radix}");
        }

        if (plot.IsLogY)
        {
            yield return "ymode=log";
        }

        if (plot.IsShare)
        {
            yield return "ymin=0, ymax=1.03, enlarge x limits=false";
        }
    }

    private static string Coordinates(IEnumerable<(double X, double Y)> points) =>
        string.Concat(
            points
                .Select(p => Invariant($"({p.X:g7},{p.Y:g7})"))
                .Chunk(6)
                .Select(line => $"  {string.Join(' ', line)}\n")
        );
}
