using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>An objective as one expression, with every array replaced by what was written to it.</summary>
/// <param name="Value">The expression. It has opaque nodes wherever there is no such form.</param>
/// <param name="Checks">Effects that the value and gradient passes must run first.</param>
/// <param name="Throws">When the user's method throws.</param>
/// <param name="FaultsDependOnPoint">Whether the method may throw at one point and not at another.</param>
internal sealed record ClosedForm(Node Value, Node[] Checks, Node Throws, bool FaultsDependOnPoint)
{
    /// <summary>Whether it stands for the objective. If not, it is zero, and the loop form does all the work.</summary>
    public bool IsComplete { get; private init; } = true;

    /// <summary>All of f, with opaque nodes for what only the loop form can compute. Null if even that cannot be said.</summary>
    public Node? Outline { get; private init; }

    public static ClosedForm Of(Graph graph, Procedure procedure)
    {
        // A closed form cannot tell for sure where the method throws.
        if (procedure.Mutation is not null || procedure.CatchesExceptions)
        {
            return None(graph);
        }

        (SymbolicEvaluator evaluator, Node result) = Unrolling.Evaluate(graph, procedure);
        Node outline = SquaredNorms.Simplify(graph, result);
        Node throws = graph.Compare(Op.Less, graph.Zero, evaluator.Throws);
        ClosedForm form = new(outline, [.. evaluator.Effects.Distinct()], throws, evaluator.FaultsDependOnPoint)
        {
            Outline = outline,
        };
        return evaluator.Effects.Append(result).Append(evaluator.Throws).Any(node => node.HasOpaque)
            ? form.Decline(graph)
            : form;
    }

    public static ClosedForm None(Graph graph) =>
        new(graph.Zero, [], graph.False, FaultsDependOnPoint: true) { IsComplete = false };

    public ClosedForm Decline(Graph graph) => None(graph) with { Outline = Outline };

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
}
