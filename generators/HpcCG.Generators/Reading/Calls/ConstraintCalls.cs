using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Reading;

/// <summary>
/// The argument of <c>Constrain</c> that takes the constraints. It is no data, so it cannot reach code that is not read.
/// </summary>
/// <param name="Sum">Their terms of the Lagrangian so far.</param>
/// <param name="Count">How many there have been.</param>
internal sealed record ConstraintList(Variable Sum, Variable Count) : Value;

/// <summary>Reads the methods of <c>Constraints</c>.</summary>
internal static class ConstraintCalls
{
    public static Value Read(KnownCall call, BlockBuilder blocks)
    {
        Graph graph = call.Graph;
        if (call.Operation.Instance is null || call.Value(0) is not ConstraintList list)
        {
            throw Refusals.Unsupported(call.Operation, "only the Constraints that Constrain is given can take one");
        }

        // The slopes are for objectives that are written by hand.
        if (call.Method.Name == "Slope")
        {
            return new Nothing();
        }

        int sign = call.Method.Name switch
        {
            "AtMost" => 1,
            "AtLeast" => -1,
            "Equal" => 0,
            _ => throw Refusals.Unsupported(call.Operation, "a constraint is Equal, AtLeast or AtMost"),
        };
        Node difference = graph.Subtract(call.Number(1), call.Number(2));
        Node term = new Lagrangian(graph).TermOf(graph.Read(list.Count), difference, sign);
        blocks.Emit(new Assign(list.Sum, graph.Add(graph.Read(list.Sum), term)));
        blocks.Increment(list.Count);
        return new Nothing();
    }
}
