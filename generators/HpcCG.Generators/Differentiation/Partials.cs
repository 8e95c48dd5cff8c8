using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>The derivative of one operation by one of its arguments, and when that argument is the one in use.</summary>
internal readonly record struct Partial(Node Argument, Node Factor, Node When);

/// <summary>The local rules that reverse and forward differentiation share.</summary>
internal static class Partials
{
    public static IEnumerable<Partial> Of(Graph g, Node node) =>
        All(g, node).Where(partial => partial.Argument.IsActive);

    /// <summary>Whether it returns one of its arguments.</summary>
    public static bool IsChoice(Node node) =>
        node.Op == Op.Select || (node.Op == Op.Function && MathFunctions.Get(node.Text).PicksFirst is not null);

    /// <summary>Whether its derivatives by its arguments are constant, but for a choice between them.</summary>
    public static bool IsLinear(Node node) =>
        node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate or Op.Select => true,
            Op.Multiply => !node[0].IsActive || !node[1].IsActive,
            Op.Divide => !node[1].IsActive,
            _ => false,
        };

    /// <summary>Whether its derivative by its first argument can be infinite where its value is not.</summary>
    public static bool IsSteep(Node node) =>
        node.Op == Op.Function
        && (MathFunctions.Get(node.Text).IsSingular is not null || (node.Text == "Sqrt" && HasRoot(node[0])));

    /// <summary>By every argument, whether it has a derivative or not.</summary>
    public static Partial[] All(Graph g, Node node)
    {
        Partial By(int argument, Node factor) => new(node[argument], factor, g.True);
        Partial[] Either(Node condition, Node first, Node second) =>
            [new(first, g.One, condition), new(second, g.One, g.Not(condition))];

        return node.Op switch
        {
            Op.Add => [By(0, g.One), By(1, g.One)],
            Op.Subtract when node[0] == node[1] => [],
            Op.Subtract => [By(0, g.One), By(1, g.Real(-1))],
            Op.Negate => [By(0, g.Real(-1))],
            Op.Multiply when node[0] == node[1] => [By(0, g.Scale(2, node[0]))],
            Op.Multiply => [By(0, node[1]), By(1, node[0])],
            Op.Divide => OfQuotient(g, node),
            Op.Select => Either(node[0], node[1], node[2]),
            Op.Function when MathFunctions.Get(node.Text).PicksFirst is { } picksFirst => Either(
                picksFirst(g, node),
                node[0],
                node[1]
            ),
            Op.Function =>
            [
                .. MathFunctions
                    .Get(node.Text)
                    .Partials!(g, node)
                    .Select((factor, k) => new Partial(node[k], factor, Counts(g, node, k))),
            ],
            _ => throw new InvalidOperationException($"{node.Op} has no derivative rule."),
        };
    }

    private static Partial[] OfQuotient(Graph g, Node quotient)
    {
        Node reciprocal = g.Divide(g.One, quotient[1]);
        Node isFinite =
            quotient[1].IsActive && Extremes.MayBeInfinite(quotient[1])
                ? g.Not(g.Compare(Op.Equal, reciprocal, g.Zero))
                : g.True;
        return
        [
            new(quotient[0], reciprocal, g.True),
            new(quotient[1], g.Negate(g.Multiply(quotient, reciprocal)), isFinite),
        ];
    }

    /// <summary>
    /// Whether an argument's derivative counts. It does not where the function has levelled off at an infinite argument,
    /// nor where it is singular at an argument that cannot move: either would give zero times infinity.
    /// </summary>
    private static Node Counts(Graph g, Node call, int k)
    {
        MathFunction function = MathFunctions.Get(call.Text);
        Node argument = call[k];
        if (!argument.IsActive)
        {
            return g.True;
        }

        Node isFinite =
            !function.LevelsOff || !Extremes.MayBeInfinite(argument) ? g.True
            : call.Text == "Exp" ? g.Not(g.Compare(Op.Equal, call, g.Zero))
            : g.Not(g.Compare(Op.Equal, g.Function("Abs", argument), g.Real(double.PositiveInfinity)));
        return k == 0 && IsSteep(call) ? g.And(isFinite, g.Not(Extremes.IsHeldConstant(g, argument))) : isFinite;
    }

    // The derivative of one root of zero is finite, and that of two is not.
    private static bool HasRoot(Node value) =>
        Walk.Reachable([value], node => node.IsActive && node.Op != Op.Sum)
            .Any(node => node is { Text: "Sqrt", IsActive: true });
}
