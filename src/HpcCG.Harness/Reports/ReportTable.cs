namespace HpcCG.Harness;

/// <summary>A table of text.</summary>
/// <param name="Name">The name of its LaTeX file.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Caption">What it shows.</param>
/// <param name="Headings">The heading of each column.</param>
/// <param name="Rows">The cells.</param>
public sealed record ReportTable(
    string Name,
    string Title,
    string Caption,
    IReadOnlyList<string> Headings,
    IReadOnlyList<string[]> Rows
)
{
    /// <summary>Headings that each span several columns, from the left.</summary>
    public IReadOnlyList<(string Name, int Columns)> Groups { get; init; } = [];

    /// <summary>The cells to set in bold.</summary>
    public IReadOnlySet<(int Row, int Column)> Best { get; init; } = new HashSet<(int, int)>();

    /// <summary>Whether a column holds numbers, and so is set to the right.</summary>
    public bool IsNumeric(int column) =>
        Headings[column] is not ("start" or "method" or "problem")
        && Rows.Take(200)
            .All(row =>
                row[column]
                    is ""
                        or "–"
                        or "F"
                        or "failed"
                        or "NaN"
                        or [(>= '0' and <= '9') or '-', ..]
                        and { Length: < 20 }
            );
}
