using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopForm;

/// <summary>
/// Bounds integers over the iterations of a nest, by putting an end of its range for each counter. That is right
/// wherever the <see cref="Conditions"/> hold, which are that no bound wraps, and that each stride has its apparent sign.
/// </summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="isVarying">Whether a name changes inside the nest.</param>
internal sealed class Bounds(Graph graph, Func<Node, bool> isVarying)
{
    /// <summary>Constants below this cannot wrap when a few are added.</summary>
    private const int LargestConstant = 1 << 27;

    private readonly HashSet<Node> conditions = [];

    public IEnumerable<Node> Conditions => conditions.Where(condition => !condition.IsTrue);

    /// <summary>What an integer gains when the counter gains one, or null if that changes with the counter.</summary>
    public static Node? Stride(Graph graph, Node integer, Node counter) =>
        graph.Subtract(integer.Substitute(graph, counter, graph.Offset(counter, 1)), integer) is var stride
        && !stride.Names.Contains(counter)
        && Walk.Reachable([integer], node => node.Op is Op.Linear or Op.Product)
            .All(node => node.Op is Op.Linear or Op.Product or Op.Variable || !node.Names.Contains(counter))
            ? stride
            : null;

    public static bool HasSmallConstants(Node integer) =>
        integer.Op != Op.Linear
        || integer.Coefficients.Append(integer.Integer).All(c => Math.Abs((long)c) <= LargestConstant);

    /// <summary>1 or -1 if the integer looks to have that sign, on the understanding that its variables are sizes. Otherwise 0.</summary>
    public static int ApparentSign(Node integer) =>
        integer.Op switch
        {
            Op.Constant => Math.Sign(integer.Integer),
            Op.Linear => integer.Coefficients.Select(c => Math.Sign(c)).Distinct().ToList() is [var only] ? only : 0,
            _ => 1,
        };

    /// <summary>Conditions on names that do not vary, which imply this one in every iteration of the loops. Null if none are found.</summary>
    public static Node[]? Everywhere(Graph graph, Node condition, IReadOnlyList<For> loops, Func<Node, bool> isVarying)
    {
        if (!condition.Names.Any(isVarying))
        {
            return [condition];
        }

        if (MarginsOf(graph, condition) is not var (margins, operands))
        {
            return null;
        }

        Bounds bounds = new(graph, isVarying);
        Node?[] lowest = [.. margins.Select(margin => bounds.Lowest(margin, loops))];
        return
            lowest.All(margin => margin is not null && !graph.NonNegative(margin).IsFalse)
            && operands.All(operand => bounds.RequireExact(operand, loops))
            ? [.. bounds.Conditions, .. lowest.Select(margin => graph.NonNegative(margin!))]
            : null;
    }

    /// <summary>A test of integers holds where its margins are not negative and its operands do not wrap.</summary>
    public static (Node[] Margins, Node[] Operands)? MarginsOf(Graph graph, Node test)
    {
        Node Margin(Node smaller, Node larger) => graph.Offset(graph.Subtract(larger, smaller), -1);
        return test switch
        {
            { Op: Op.InRange or Op.Within, Args: [var index, var length] } => (
                [index, Margin(index, length)],
                [length]
            ),
            { Op: Op.Less, Args: [{ Kind: Kind.Int } a, var b] } => ([Margin(a, b)], [a, b]),
            { Op: Op.Not, Args: [{ Op: Op.Less, Args: [{ Kind: Kind.Int } a, var b] }] } => (
                [graph.Subtract(a, b)],
                [a, b]
            ),
            { Op: Op.NonNegative } => (test.Args, []),
            { Op: Op.IsExact } => ([], test.Args),
            { Op: Op.Likely or Op.AwayFromEnds } => MarginsOf(graph, test[0]),
            _ => null,
        };
    }

    public Node? Highest(Node integer, IReadOnlyList<For> loops) =>
        Lowest(graph.Negate(integer), loops) is { } lowest ? graph.Negate(lowest) : null;

    /// <summary>The least value over these loops, given with the innermost first. Null if other names that vary remain in it.</summary>
    public Node? Lowest(Node integer, IReadOnlyList<For> loops) =>
        Eliminate(integer, Narrow(loops)) is { } lowest && !lowest.Names.Any(isVarying) ? lowest : null;

    /// <summary>Adds the condition that one integer is always below another, if that looks to hold.</summary>
    public bool AssumeBelow(Node a, Node b, IReadOnlyList<For> loops)
    {
        Bounds trial = new(graph, isVarying);
        Node? gap = trial.Lowest(graph.Subtract(b, a), loops);
        bool holds =
            gap is not null && ApparentSign(gap) > 0 && trial.Require(graph.NonNegative(graph.Offset(gap, -1)));
        conditions.UnionWith(holds ? trial.conditions : []);
        return holds;
    }

    /// <summary>Adds the condition that an integer never wraps.</summary>
    public bool RequireExact(Node integer, IReadOnlyList<For> loops) => RequireExactIn(integer, Narrow(loops));

    /// <summary>Leaves out the iterations at either end in which an inner loop is plainly empty, as in a triangle.</summary>
    private For[] Narrow(IReadOnlyList<For> loops)
    {
        List<For> narrowed = [];
        foreach (For loop in loops)
        {
            For range = loop;
            foreach (For inner in narrowed)
            {
                Node trips = graph.Subtract(inner.To, inner.From);
                int Lack(Node end) =>
                    trips.Substitute(graph, loop.Counter, end)
                        is { IsConstant: true, Integer: <= 0 and > -LargestConstant } few
                        ? 1 - few.Integer
                        : 0;
                range = Stride(graph, trips, loop.Counter) switch
                {
                    { } up when up.Is(1) => range with { From = graph.Offset(range.From, Lack(range.From)) },
                    { } down when down.Is(-1) => range with
                    {
                        To = graph.Offset(range.To, -Lack(graph.Offset(range.To, -1))),
                    },
                    _ => range,
                };
            }

            narrowed.Add(range);
        }

        return [.. narrowed];
    }

    private Node? Eliminate(Node integer, For[] loops)
    {
        if (!HasSmallConstants(integer))
        {
            return null;
        }

        if (loops is not [var loop, ..])
        {
            return integer;
        }

        For[] outer = [.. loops.Skip(1)];
        if (!integer.Names.Contains(loop.Counter))
        {
            return Eliminate(integer, outer);
        }

        if (Stride(graph, integer, loop.Counter) is not { } stride || ApparentSign(stride) is not (not 0 and var sign))
        {
            return null;
        }

        Node? magnitude = Eliminate(graph.Multiply(graph.Int(sign), stride), outer);
        bool isSound =
            magnitude is not null
            && Require(graph.NonNegative(magnitude))
            && RequireExactIn(sign > 0 ? loop.From : loop.To, outer);
        return isSound
            ? Eliminate(
                integer.Substitute(graph, loop.Counter, sign > 0 ? loop.From : graph.Offset(loop.To, -1)),
                outer
            )
            : null;
    }

    private bool RequireExactIn(Node integer, For[] loops) =>
        graph.IsExact(integer).IsTrue
        || (
            Eliminate(integer, loops) is { } lowest
            && Eliminate(graph.Negate(integer), loops) is { } highest
            && Require(graph.IsExact(lowest))
            && Require(graph.IsExact(graph.Negate(highest)))
        );

    private bool Require(Node condition)
    {
        if (condition.IsFalse || condition.Names.Any(isVarying))
        {
            return false;
        }

        conditions.Add(condition);
        return true;
    }
}
