using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

/// <summary>An objective as an expression, plus whatever part of it must be run step by step.</summary>
/// <param name="Value">The part that is an expression.</param>
/// <param name="Checks">Effects that the value and gradient passes must run first.</param>
/// <param name="Throws">When the user's method throws.</param>
/// <param name="Remainder">The part that is not an expression, if any.</param>
/// <param name="Reasons">Why there is a remainder.</param>
/// <param name="FaultsDependOnPoint">Whether the method may throw at one point and not at another.</param>
internal sealed record ClosedForm(
    Node Value,
    Node[] Checks,
    Node Throws,
    Procedure? Remainder,
    Finding[] Reasons,
    bool FaultsDependOnPoint
)
{
    /// <summary>All of f, with opaque nodes for what only the remainder can compute. Null if even that cannot be said.</summary>
    public Node? Outline { get; private init; }

    public static ClosedForm Of(Graph graph, Procedure procedure)
    {
        procedure = SignedZeros.Keep(graph, SpecialCases.Mark(graph, procedure));
        if (procedure.Mutation is { } call)
        {
            Finding reason = new(
                Descriptors.NotVectorised,
                call,
                "this call may change an object, so the method must run as it is written"
            );
            return new(
                graph.Zero,
                [],
                graph.False,
                DeadCode.Remove(procedure, []),
                [reason],
                FaultsDependOnPoint: true
            );
        }

        (SymbolicEvaluator evaluator, Node result) = Unrolling.Evaluate(graph, procedure);
        Node outline = SquaredNorms.Simplify(graph, result);
        Node[] everything = [result, evaluator.Throws, .. evaluator.Effects];
        if (!everything.Any(node => node.HasOpaque))
        {
            return new(
                outline,
                [.. evaluator.Effects.Distinct()],
                graph.Compare(Op.Less, graph.Zero, evaluator.Throws),
                null,
                [],
                evaluator.FaultsDependOnPoint
            )
            {
                Outline = outline,
            };
        }

        Dictionary<Node, Node> separable = SeparableSums(graph, result, evaluator);
        HashSet<(While, Variable)> moved =
        [
            .. evaluator.OutermostSums.Where(s => separable.ContainsKey(s.Sum)).Select(s => (s.Loop, s.Total)),
        ];
        Node value = graph.Total(separable.Select(sum => graph.Multiply(sum.Value, sum.Key)));
        return new(
            value,
            [],
            graph.False,
            DeadCode.Remove(SteadyValues.Propagate(graph, DeadCode.Remove(procedure, moved)), []),
            Explain(graph, everything, Descriptors.NotVectorised),
            FaultsDependOnPoint: true
        )
        {
            Outline = outline,
        };
    }

    /// <summary>One finding for each place that made something opaque.</summary>
    public static Finding[] Explain(
        Graph graph,
        IEnumerable<Node> roots,
        Microsoft.CodeAnalysis.DiagnosticDescriptor descriptor
    ) =>
        [
            .. Walk.Reachable(roots, node => node.HasOpaque)
                .Where(node => node.Op == Op.Opaque)
                .GroupBy(graph.SiteOf)
                .Select(place => new Finding(
                    descriptor,
                    place.Key,
                    place.OrderByDescending(node => node.Text[0] == '\'').First().Text
                )),
        ];

    /// <summary>The plain sums that are only scaled and added to the result, each with its factor.</summary>
    private static Dictionary<Node, Node> SeparableSums(Graph graph, Node result, SymbolicEvaluator evaluator)
    {
        Dictionary<Node, Node> factors = new() { [result] = graph.One };
        List<Node> tangled = [evaluator.Throws, .. evaluator.Effects, .. evaluator.Pinned];
        Dictionary<Node, Node> sums = [];
        foreach (Node node in Walk.Reachable([result]).AsEnumerable().Reverse().Where(factors.ContainsKey))
        {
            if (
                node is { Op: Op.Sum, HasOpaque: false, IsActive: true }
                && evaluator.OutermostSums.Any(s => s.Sum == node)
            )
            {
                sums[node] = factors[node];
                tangled.AddRange(node.Args);
            }
            else if (LinearParts(graph, node) is { } parts)
            {
                tangled.AddRange(parts.Select(p => p.Factor));
                foreach (var p in parts)
                {
                    factors[p.Part] = graph.Add(
                        factors.TryGetValue(p.Part, out Node? earlier) ? earlier : graph.Zero,
                        graph.Multiply(factors[node], p.Factor)
                    );
                }
            }
            else
            {
                tangled.Add(node);
            }
        }

        foreach (var node in Walk.Reachable(tangled, node => node.HasSum))
        {
            sums.Remove(node);
        }

        return sums;
    }

    private static (Node Part, Node Factor)[]? LinearParts(Graph graph, Node node) =>
        node.Op switch
        {
            Op.Add => [(node[0], graph.One), (node[1], graph.One)],
            Op.Subtract => [(node[0], graph.One), (node[1], graph.Real(-1))],
            Op.Negate => [(node[0], graph.Real(-1))],
            Op.Multiply when IsFactor(node[0]) => [(node[1], node[0])],
            Op.Multiply when IsFactor(node[1]) => [(node[0], node[1])],
            Op.Divide when IsFactor(node[1]) => [(node[0], graph.Divide(graph.One, node[1]))],
            _ => null,
        };

    private static bool IsFactor(Node node) => node is { DependsOnPoint: false, HasOpaque: false };
}
