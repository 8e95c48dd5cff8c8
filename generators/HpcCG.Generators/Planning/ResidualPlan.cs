using HpcCG.Generators.Analysis;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>What the standard errors of a least-squares fit need to know of f, which should be a rising function g of a sum of squares S.</summary>
internal sealed record ResidualPlan
{
    /// <summary>S g'(S); the number of terms that are no squares; and the effects that add 2 g'(S) J'J d to the gradient. Or null.</summary>
    public Node[]? Roots { get; private init; }

    /// <summary>Without those: the power of S that f is taken for, or zero if it is plainly no such thing.</summary>
    public double Power { get; private init; } = 1;

    /// <param name="graph">The objective's graph.</param>
    /// <param name="form">The objective.</param>
    /// <param name="entries">Its whole Hessian, if that is generated.</param>
    /// <param name="mayWrite">Whether it is small enough for one more method.</param>
    public static ResidualPlan Of(Graph graph, ClosedForm form, HessianEntries? entries, bool mayWrite)
    {
        if (form.Outline is not { } value)
        {
            return new();
        }

        var transform = Transform.Of(graph, value);
        ResidualFinder finder = new(graph, differentiates: mayWrite);
        Terms terms = finder.Find(transform.Argument, transform.Slope);
        bool hasOnlySquares = terms.Others.IsZero && !finder.HasOffset;
        bool isQuadratic = !transform.Argument.HasOpaque && Series.DegreeOf(transform.Argument) == 2;
        if (
            hasOnlySquares
            && !finder.HasMagnitudes
            && transform.Argument == value
            && entries is { IsLeastSquares: true }
        )
        {
            return new();
        }

        // A quadratic may be a sum of squares that has been multiplied out.
        if (isQuadratic && !terms.Others.IsZero)
        {
            return new() { Power = transform.Power };
        }

        if (!mayWrite || finder.HasUnseenTerms || terms.Linear.IsZero)
        {
            return new() { Power = hasOnlySquares ? transform.Power : 0 };
        }

        Node[] effects = Schedule.Combine(graph, Reverse.Of(graph, terms.Linear).Scatters(graph));
        return new() { Roots = Tabulation.Apply(graph, [terms.Squares, terms.Others, .. effects]) };
    }

    /// <summary>f as a function of one value: a root, a power, a logarithm or an exponential, with any factors and offsets.</summary>
    /// <param name="Argument">That value; f itself if there is no such function.</param>
    /// <param name="Slope">The derivative of f by it.</param>
    /// <param name="Power">The power of it that f is a multiple of, or zero.</param>
    private sealed record Transform(Node Argument, Node Slope, double Power)
    {
        public static Transform Of(Graph graph, Node value)
        {
            Transform found = new(value, graph.One, 1);
            for (Transform last = found; last.Step(graph, out bool isCurved) is { } next; last = next)
            {
                found = isCurved ? next : found;
            }

            return found;
        }

        private Transform? Step(Graph graph, out bool isCurved)
        {
            Node node = Argument is { Op: Op.Function, Text: "Hypot" }
                ? graph.Function("Sqrt", SquaredNorms.Square(graph, Argument))
                : Argument;
            Node[] moving = [.. node.Args.Where(arg => arg.Kind == Kind.Real && SquaredNorms.Moves(arg)).Distinct()];
            isCurved = moving.Length == 1 && IsCurved(node, moving[0]);
            if (moving is not [var inner] || !(isCurved || IsLinear(node, inner)))
            {
                return null;
            }

            Node factor = Partials.Of(graph, node).Select(partial => partial.Factor).FirstOrDefault() ?? graph.One;
            return new Transform(inner, graph.Multiply(Slope, factor), Power * PowerOf(node, inner));
        }

        private static bool IsLinear(Node node, Node inner) =>
            node.Op is Op.Add or Op.Subtract or Op.Negate or Op.Select
            || (node.Op == Op.Multiply && node[0] != node[1])
            || (node.Op == Op.Divide && inner != node[1]);

        /// <summary>The square of a value that may be negative is that of a residual, and no function of a sum.</summary>
        private static bool IsCurved(Node node, Node inner) =>
            node switch
            {
                { Op: Op.Multiply } => node[0] == node[1] && inner.HasSum && SquaredNorms.IsNeverNegative(inner),
                { Op: Op.Divide } => inner != node[0] && IsSum(inner),
                { Op: Op.Function, Text: "Sqrt" or "Cbrt" or "Log" or "Log2" or "Log10" } => true,
                { Op: Op.Function, Text: "Pow" or "Exp" } => inner == node[0] && IsSum(inner),
                _ => false,
            };

        private static bool IsSum(Node node) => node.HasSum || node.HasOpaque || SquaredNorms.IsNeverNegative(node);

        private static double PowerOf(Node node, Node inner) =>
            node switch
            {
                { Op: Op.Add or Op.Subtract } => 0,
                { Op: Op.Multiply } when node[0] == node[1] => 2,
                { Op: Op.Divide } when inner == node[1] => -1,
                { Op: not Op.Function } => 1,
                { Text: "Sqrt" } => 0.5,
                { Text: "Cbrt" } => 1.0 / 3,
                { Text: "Pow" } when node[1].IsConstant => node[1].Number,
                _ => 0,
            };
    }
}
