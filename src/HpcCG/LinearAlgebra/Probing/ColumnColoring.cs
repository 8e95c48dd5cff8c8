using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HpcCG.LinearAlgebra;

/// <summary>Gives each column of a sparse matrix the first colour that no column has with which it shares a row.</summary>
internal sealed class ColumnColoring(MatrixResources resources)
{
    private readonly PinnedList<int> colors = resources.NewList<int>();

    /// <summary>For each colour, the last column that could not have it.</summary>
    private readonly PinnedList<int> barred = resources.NewList<int>();

    /// <summary>The entries of each column, as a list: its last, and for each entry its row and the one before it.</summary>
    private readonly PinnedList<int> lastEntries = resources.NewList<int>();
    private readonly PinnedList<(int Row, int Before)> entries = resources.NewList<(int, int)>();

    public int Count => barred.Count;

    public int this[int column] => colors[column];

    /// <param name="starts">Where each row starts among the elements, and where the last ends.</param>
    /// <param name="elements">Those of each row, by rising column.</param>
    /// <param name="columns">How many there are.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Color(ReadOnlySpan<int> starts, ReadOnlySpan<RowElement> elements, int columns)
    {
        ListByColumns(starts, elements, columns);
        colors.Resize(columns);
        barred.Count = 0;
        for (int column = 0; column < columns; column++)
        {
            for (int entry = lastEntries[column]; entry >= 0; entry = entries[entry].Before)
            {
                foreach (RowElement earlier in elements[starts[entries[entry].Row]..entry])
                {
                    barred[colors[earlier.Index]] = column;
                }
            }

            colors[column] = barred.Span.IndexOfAnyExcept(column);
            if (colors[column] < 0)
            {
                colors[column] = Count;
                barred.Add(column);
            }
        }
    }

    private void ListByColumns(ReadOnlySpan<int> starts, ReadOnlySpan<RowElement> elements, int columns)
    {
        lastEntries.Resize(columns);
        lastEntries.Span.Fill(-1);
        entries.Resize(elements.Length);
        for (int row = 0; row + 1 < starts.Length; row++)
        {
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                entries[entry] = (row, lastEntries[elements[entry].Index]);
                lastEntries[elements[entry].Index] = entry;
            }
        }
    }
}
