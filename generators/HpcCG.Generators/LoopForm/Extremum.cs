using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>A running minimum or maximum, by a function or by a branch.</summary>
/// <param name="Value">What the loop carries.</param>
/// <param name="Candidate">What each iteration offers.</param>
/// <param name="Takes">When the candidate replaces the head.</param>
/// <param name="Next">The operation that gives the next value.</param>
internal sealed record Extremum(Carried Value, Node Candidate, Node Takes, Node Next)
{
    public bool TakesTies => Takes.Op == Op.LessOrEqual || Takes is { Op: Op.Not, Args: [{ Op: Op.Less }] };

    public static Extremum? Of(Graph graph, Usage usage, Carried value)
    {
        Node? next = usage.DefinitionOf(value.Next);
        if (
            value.Head is not { } head
            || next is not { Kind: Kind.Real, Args: [.., var first, var second] }
            || (first == head) == (second == head)
        )
        {
            return null;
        }

        Node candidate = first == head ? second : first;
        Node? takes = next switch
        {
            { Op: Op.Function, Text: "Max" or "MaxNumber" } => graph.Compare(
                first == head ? Op.Less : Op.LessOrEqual,
                head,
                candidate
            ),
            { Op: Op.Function, Text: "Min" or "MinNumber" } => graph.Compare(
                first == head ? Op.Less : Op.LessOrEqual,
                candidate,
                head
            ),
            { Op: Op.Select }
                when usage.DefinitionOf(next[0]) is { Op: Op.Less or Op.LessOrEqual } test
                    && test.Args.Contains(head)
                    && test.Args.Contains(candidate) => first == head ? graph.Not(test) : test,
            _ => null,
        };
        return takes is null ? null : new(value, candidate, takes, next);
    }
}
