using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Finds the variables that are only scaled and added into the result. Nothing waits for the terms of such a total,
/// so a loop can compute them on the way back, and need not run on the way forward.
/// </summary>
internal static class AdditiveValues
{
    public static HashSet<Node> Find(Graph graph, Usage usage, IEnumerable<Node> useful)
    {
        HashSet<Node> additive = [.. useful.Where(name => name.Op == Op.Variable), graph.Totals];
        bool Passes(Instruction reader, Node name) =>
            reader is Assignment assignment
            && additive.Contains(assignment.Output)
            && IsLinearIn(assignment.Value, name);

        for (Stack<Node> pending = new(additive); pending.Count > 0;)
        {
            Node name = pending.Pop();
            if (!usage.Readers(name).All(reader => Passes(reader, name)) && additive.Remove(name))
            {
                usage.Writers(name).SelectMany(Traversal.Read).ToList().ForEach(pending.Push);
            }
        }

        return additive;
    }

    private static bool IsLinearIn(Node value, Node name) =>
        value.Op switch
        {
            Op.Variable or Op.Add or Op.Subtract or Op.Negate or Op.Select => true,
            Op.Multiply => !value[0].IsActive || !value[1].IsActive,
            Op.Divide => value[0] == name && !value[1].IsActive,
            _ => false,
        };
}
