using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// The graph folds a constant zero away, and its sign with it. That sign chooses the side of the cut of <c>Atan2</c>, and so of a
/// complex logarithm or power. So the zeros that can reach such a place become values that nothing folds.
/// </summary>
internal static class SignedZeros
{
    public static Procedure Keep(Graph graph, Procedure procedure)
    {
        Statement[] statements = [.. Statement.Flatten(procedure.Body)];
        Node[] signs =
        [
            .. Walk.Reachable(statements.SelectMany(statement => statement.Expressions))
                .Where(node => node is { Op: Op.Function, Text: "Atan2" or "CopySign" })
                .Select(node => node[node.Text == "Atan2" ? 0 : 1]),
        ];
        if (signs.Length == 0)
        {
            return procedure;
        }

        BlockEffects effects = new(procedure);
        ILookup<Variable, Node> values = statements
            .SelectMany(statement => effects.Targets([statement]).Select(target => (target, Value: ValueOf(statement))))
            .Where(write => write.Value.Kind == Kind.Real)
            .ToLookup(write => write.target, write => write.Value);
        HashSet<Variable> sources = Walk.Closure(effects.Reads(signs), source => effects.Reads(values[source]));
        Node zero = graph.SignedZero;
        bool IsKept(Statement statement) =>
            statement is not Declare
            && ValueOf(statement) == graph.Zero
            && effects.Targets([statement]).Any(sources.Contains);
        graph.KeepsSignsOfZero = true;
        return procedure.Replace(statement =>
            statement switch
            {
                Store s when IsKept(s) => new Store(s.Element, zero, s.Site),
                Assign s when IsKept(s) => new Assign(s.Target, zero),
                _ => statement,
            }
        );
    }

    private static Node ValueOf(Statement write) => write.Expressions.Last();
}
