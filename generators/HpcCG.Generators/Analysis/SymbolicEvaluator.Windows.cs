using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

// Arrays that a loop changes. Where it uses one regularly, it carries a few elements in place of the whole.
internal sealed partial class SymbolicEvaluator
{
    private LoopBody OpenWindows(LoopBody body, Iteration probe, LoopRange range)
    {
        Substitution counters = new(
            graph,
            range.Starts.ToDictionary(counter => probe.Start[counter.Key], counter => counter.Value)
        );
        List<Window> windows = [];
        foreach (Variable array in body.Changed.Where(scratch.Holds))
        {
            Access[] accesses =
            [
                .. probe
                    .Accesses.Where(access => access.Array == array)
                    .Select(access => access with { Index = counters.Apply(access.Index) }),
            ];
            if (
                accesses.All(access => probe.IsFixed(access.Index))
                && Window.Find(graph, Level, range, array, values[array]!, accesses) is { } window
            )
            {
                windows.Add(window);
            }
        }

        Node first = range.Step == 1 ? range.From : graph.Offset(range.To, -1);
        foreach (Window window in windows)
        {
            foreach ((Variable cell, Node index) in window.Cells)
            {
                values[cell] = scratch.At(window.Entry, AtIndex(index, first, graph.True));
            }
        }

        IEnumerable<Variable> cells = windows.SelectMany(window => window.Cells).Select(cell => cell.Value);
        return body with
        {
            Changed = [.. body.Changed.Except(windows.Select(window => window.Array)), .. cells],
            Windows = [.. windows],
        };
    }

    private void CopyCellsToArray(Window window) =>
        values[window.Array] = window.Cells.Aggregate(
            window.Entry,
            (contents, cell) => scratch.With(contents, cell.Index, values[cell.Value]!)
        );

    private void CopyArrayToCells(Window window)
    {
        foreach ((Variable cell, Node index) in window.Cells)
        {
            values[cell] = scratch.At(values[window.Array]!, graph.Offset(index, window.Advance));
        }
    }

    /// <summary>After the loop, each element that a moving window passed holds what its own iteration wrote.</summary>
    private void CloseWindow(While loop, Window window, Iteration iteration, LoopRange range)
    {
        if (window.Written is not { } written)
        {
            CopyCellsToArray(window);
            return;
        }

        (int stride, Node offset) = graph.AsAffine(written, Level)!.Value;
        loops.Enter(range.From, range.To);
        Node[] fields =
        [
            .. Enumerable
                .Range(0, Math.Abs(stride))
                .Select(field => scratch.At(iteration.Next[window.Array], graph.Offset(written, field))),
        ];
        loops.Leave();

        // A read would run an element's inner loops even beyond the break, where the user's code never did.
        if (
            range.To.HasSum
            && Walk.Reachable(fields, node => node.VariesWith(Level))
                .Any(node => node.IsPlainSum && node.VariesWith(Level))
        )
        {
            values[window.Array] = UnknownContents(loop);
            return;
        }

        Node position = graph.Subtract(graph.Position, offset);
        Node writer = stride > 1 ? records.Record(position, stride) : graph.Multiply(graph.Int(stride), position);
        Node wasWritten = graph.InRange(graph.Subtract(writer, range.From), graph.Subtract(range.To, range.From));
        Node value = records.Choose(position, [.. fields.Select(field => AtIndex(field, writer, wasWritten))]);
        values[window.Array] = graph.Select(wasWritten, value, stride > 1 ? UnknownContents(loop) : window.Entry);
    }
}
