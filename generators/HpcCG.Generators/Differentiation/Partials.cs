using HpcCG.Generators.Model;

namespace HpcCG.Generators.Differentiation;

/// <summary>The derivative of one operation by one of its arguments, and when that argument is the one in use.</summary>
internal readonly record struct Partial(Node Argument, Node Factor, Node When);

/// <summary>The local rules that reverse and forward differentiation share.</summary>
internal static class Partials
{
    public static IEnumerable<Partial> Of(Graph g, Node node) => All(g, node).Where(partial => partial.Argument.IsActive);

    private static Partial[] All(Graph g, Node node)
    {
        Partial By(int argument, Node factor) => new(node[argument], factor, g.True);
        Partial[] Either(Node condition, Node first, Node second) => [new(first, g.One, condition), new(second, g.One, g.Not(condition))];

        return node.Op switch
        {
            Op.Add => [By(0, g.One), By(1, g.One)],
            Op.Subtract => [By(0, g.One), By(1, g.Real(-1))],
            Op.Negate => [By(0, g.Real(-1))],
            Op.Multiply when node[0] == node[1] => [By(0, g.Scale(2, node[0]))],
            Op.Multiply => [By(0, node[1]), By(1, node[0])],
            Op.Divide => [By(0, g.Divide(g.One, node[1])), By(1, g.Negate(g.Multiply(node, g.Divide(g.One, node[1]))))],
            Op.Select => Either(node[0], node[1], node[2]),
            Op.Function when MathFunctions.Get(node.Text).PicksFirst is { } picksFirst => Either(picksFirst(g, node), node[0], node[1]),
            Op.Function => [.. MathFunctions.Get(node.Text).Partials!(g, node).Select((factor, k) => By(k, factor))],
            _ => throw new InvalidOperationException($"{node.Op} has no derivative rule."),
        };
    }
}
