using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// An array that a loop fills a few neighbouring elements at a time, as in <c>r[2 * i]</c> and <c>r[2 * i + 1]</c>.
/// Those elements are a record. A position is known only once it can be taken apart into a record and a field.
/// </summary>
internal sealed class Records(Graph graph, OpenLoops loops)
{
    // Neither is ever printed: where one stays, so does an unknown value.
    private const string RecordOf = "RecordOf({0}, {1})";
    private const string FieldOf = "FieldOf({0}, {1})";

    public Node Record(Node position, int fields) => graph.Code(Kind.Int, "", RecordOf, position, graph.Int(fields));

    /// <summary>The one of a record's fields that stands at a position.</summary>
    public Node Choose(Node position, Node[] fields)
    {
        Node field = graph.Code(Kind.Int, "", FieldOf, position, graph.Int(fields.Length));
        return Enumerable
            .Range(1, fields.Length - 1)
            .Aggregate(
                fields[0],
                (other, k) => graph.Select(graph.Compare(Op.Equal, field, graph.Int(k)), fields[k], other)
            );
    }

    /// <summary>The record, the field or the test on an index that a node stands for, where that is certain.</summary>
    public Node Decide(Node node) =>
        node is { Op: Op.Code, Text: RecordOf or FieldOf }
        && graph.DivideTerms(node[0], node[1].Integer) is var (record, field)
            ? (node.Text == RecordOf ? record : graph.Int(field))
            : loops.Decide(node);

    /// <summary>A sum over every element of some records, as a sum over the records. Null if anything stays unknown.</summary>
    public (Node Count, Node Term)? Regroup(LoopRange range, Node term)
    {
        int level = loops.Depth;
        List<Node> parts = term.HasOpaque ? Walk.Reachable([term], node => node.VariesWith(level)) : [];

        // A recurrence is differentiated one step to an iteration.
        if (
            parts.Find(node => node is { Op: Op.Code, Text: RecordOf })?[1].Integer is not { } fields
            || parts.Any(node => node.IsLoadOfHistory)
            || graph.DivideTerms(range.Count, fields) is not (var count, 0)
        )
        {
            return null;
        }

        Node index = graph.Index(level);
        Node first = graph.Add(range.From, graph.Multiply(graph.Int(fields), index));
        loops.Enter(graph.Int(0), count);
        Node sum = Enumerable
            .Range(0, fields)
            .Select(field => Substitution.Apply(graph, term, index, graph.Offset(first, field), Decide))
            .Aggregate(graph.Add);
        loops.Leave();
        return sum.HasOpaque ? null : (count, sum);
    }
}
