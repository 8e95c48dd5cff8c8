using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>How a result may move as a value grows.</summary>
[Flags]
internal enum Trend
{
    None = 0,
    Rises = 1,
    Falls = 2,
    Either = Rises | Falls,
}

/// <summary>
/// Finds how the Lagrangian moves with each name of its program. A factor from the data, and a divisor, are taken to be
/// positive. The runtime finds out where they were not.
/// </summary>
internal sealed class Monotonicity
{
    private readonly Usage usage;
    private readonly Dictionary<Node, Trend> trends = [];
    private readonly Stack<Node> changed = new();

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    /// <param name="usage">Its names.</param>
    public Monotonicity(Graph graph, Block program, Usage usage)
    {
        this.usage = usage;
        Add(graph.Totals, Trend.Rises);

        // Nothing can be said of what a comparison, an index or a call does with a number.
        foreach (Instruction instruction in program.Flatten().Where(i => i is not Assignment { Output.IsActive: true }))
        {
            foreach (Node name in instruction.Read().Where(name => name.IsActive))
            {
                Add(name, Trend.Either);
            }
        }

        while (changed.Count > 0)
        {
            Node name = changed.Pop();
            foreach (Assignment assignment in usage.Writers(name).OfType<Assignment>())
            {
                PassOn(assignment.Value, trends[name]);
            }
        }
    }

    public Trend Of(Node name) => trends.TryGetValue(name, out Trend trend) ? trend : Trend.None;

    private static Trend Times(Trend a, Trend b) =>
        a == Trend.Either || b == Trend.Either ? Trend.Either
        : a == b ? Trend.Rises
        : Trend.Falls;

    private void Add(Node name, Trend trend)
    {
        if (name.IsActive && (Of(name) | trend) != Of(name))
        {
            trends[name] = Of(name) | trend;
            changed.Push(name);
        }
    }

    private void PassOn(Node value, Trend trend)
    {
        if (value.Op is Op.Variable or Op.Load)
        {
            Add(value.Op == Op.Load ? value[0] : value, trend);
            return;
        }

        for (int k = 0; k < value.Args.Length; k++)
        {
            if (value[k].Op == Op.Variable)
            {
                Add(value[k], Times(trend, TrendIn(value, k)));
            }
        }
    }

    /// <summary>How an operation moves with one of its arguments.</summary>
    private Trend TrendIn(Node operation, int argument) =>
        operation switch
        {
            { Op: Op.Add or Op.Select } => Trend.Rises,
            { Op: Op.Subtract } => argument == 0 ? Trend.Rises : Trend.Falls,
            { Op: Op.Negate } => Trend.Falls,
            { Op: Op.Multiply } or { Op: Op.Function, Text: MathFunctions.Chain } => SignOf(operation[1 - argument]),
            { Op: Op.Divide } when argument == 0 => operation[1].IsActive ? Trend.Rises : SignOf(operation[1]),
            { Op: Op.Function, Text: "Sqrt" or "Exp" or "Log" or "Log2" or "Log10" } => Trend.Rises,
            _ => Kinks.IsMaximum(operation) || Kinks.IsMinimum(operation) ? Trend.Rises : Trend.Either,
        };

    private Trend SignOf(Node factor) =>
        (factor.Op == Op.Variable ? usage.DefinitionOf(factor) ?? factor : factor) switch
        {
            { IsConstant: true } constant => constant.Number < 0 ? Trend.Falls : Trend.Rises,
            { Op: Op.Function, Text: MathFunctions.Multiplier } mark => mark[1].IsZero ? Trend.Either : SignOf(mark[1]),
            { Op: Op.Function, Text: "Exp" or "Sqrt" } => Trend.Rises,
            { Op: Op.Negate } negation => Times(Trend.Falls, SignOf(negation[0])),
            { Op: Op.Multiply or Op.Divide } product => Times(SignOf(product[0]), SignOf(product[1])),
            var other => other.IsActive ? Trend.Either : Trend.Rises,
        };
}
