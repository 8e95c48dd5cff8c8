using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Where a table lies in the loop form, or the history of each variable of a recurrence.</summary>
/// <param name="Rows">The buffer of each, and its start there.</param>
/// <param name="Length">The elements of each.</param>
internal sealed record Table((Node Buffer, Node Start)[] Rows, Node Length)
{
    /// <summary>The one in a span of the caller's, which keeps a recurrence's histories one after another.</summary>
    public static Table In(Graph graph, Node loop, string span)
    {
        int count = loop.IsRecurrence ? new Recurrence(graph, loop).Count : 1;

        Node buffer = graph.ExternalBuffer(graph.NameOf(loop) ?? "table", span, loop.DependsOnPoint);
        Node length = graph.Quotient(graph.Code(Kind.Int, "", $"{span}.Length"), graph.Int(count));
        return new([.. Enumerable.Range(0, count).Select(k => (buffer, graph.Multiply(graph.Int(k), length)))], length);
    }

    public Node At(Graph graph, int row, Node position) =>
        graph.At(Rows[row].Buffer, graph.Add(Rows[row].Start, position));
}
