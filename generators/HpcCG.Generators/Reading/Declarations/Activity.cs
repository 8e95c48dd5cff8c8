using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Reading;

/// <summary>Finds the variables that have a derivative, and refuses a method that hides one in foreign code.</summary>
internal static class Activity
{
    public static Procedure Resolve(
        Graph graph,
        Procedure procedure,
        List<(Node Value, Finding Otherwise)> mustBePassive,
        List<(Node Value, Finding Otherwise)> warnings,
        List<Finding> refusals
    )
    {
        HashSet<Variable> active = FindActive(procedure);
        Variable Mark(Variable variable) => active.Contains(variable) ? variable with { IsActive = true } : variable;
        Rewriter marker = new(
            graph,
            (inner, node) =>
                node.Op == Op.Variable ? graph.Read(Mark(node.Variable!))
                : node is { Op: Op.Function, Text: MathFunctions.WithSlope } && !inner.Rewrite(node[1]).IsActive
                    ? inner.Rewrite(node[0])
                : node.IsMutable ? null
                : node
        );
        IEnumerable<Finding> Broken(List<(Node Value, Finding Otherwise)> demands) =>
            demands
                .Where(demand => marker.Rewrite(demand.Value).IsActive)
                .Select(demand => demand.Otherwise)
                .Distinct();

        refusals.AddRange(Broken(mustBePassive));
        return procedure.Map(marker.Rewrite, Mark) with { Warnings = [.. Broken(warnings)] };
    }

    private static HashSet<Variable> FindActive(Procedure procedure)
    {
        Assign[] assignments =
        [
            .. Statement.Flatten(procedure.Body).OfType<Assign>().Where(a => a.Target.Kind == Kind.Real),
        ];
        ILookup<Variable, Variable> feeds = assignments
            .SelectMany(a => DifferentiableSources(a.Value).Select(source => (source, a.Target)))
            .ToLookup(edge => edge.source, edge => edge.Target);
        return Walk.Closure(
            assignments.Where(a => a.Value.IsActive).Select(a => a.Target),
            variable => feeds[variable]
        );
    }

    private static IEnumerable<Variable> DifferentiableSources(Node value) =>
        Walk.Reachable(
                [value],
                node =>
                    node.Kind == Kind.Real && !(node.Op == Op.Function && MathFunctions.Get(node.Text).Partials is null)
            )
            .Where(node => node is { Op: Op.Variable, Kind: Kind.Real })
            .Select(node => node.Variable!);
}
