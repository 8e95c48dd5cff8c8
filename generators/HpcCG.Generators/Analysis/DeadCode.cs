using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

/// <summary>Removes the statements that cannot affect a procedure's result.</summary>
internal sealed class DeadCode
{
    private readonly HashSet<Variable> needed;
    private readonly HashSet<(While, Variable)> moved;

    private readonly bool keepsCalls;

    private DeadCode(Procedure procedure, HashSet<(While, Variable)> moved)
    {
        needed = [.. procedure.Results.SelectMany(Walk.Variables)];
        this.moved = moved;
        keepsCalls = procedure.Mutation is not null;
    }

    /// <summary>The procedure without its dead code, and without the totals that the given loops no longer add to.</summary>
    public static Procedure Remove(Procedure procedure, HashSet<(While, Variable)> moved)
    {
        DeadCode pass = new(procedure, moved);
        while (true)
        {
            int before = pass.needed.Count;
            List<Statement> body = pass.Keep(procedure.Body, outermost: null);
            if (pass.needed.Count == before)
            {
                return procedure with { Body = body };
            }
        }
    }

    // Backwards, so that most needs are known by the time that their assignments are met.
    private List<Statement> Keep(List<Statement> block, While? outermost)
    {
        List<Statement> kept = [];
        foreach (Statement statement in Enumerable.Reverse(block))
        {
            if (statement is If { Condition.IsConstant: true } certain)
            {
                kept.AddRange(
                    Enumerable.Reverse(Keep(certain.Condition.IsTrue ? certain.Then : certain.Otherwise, outermost))
                );
            }
            else if (Keep(statement, outermost) is { } live)
            {
                needed.UnionWith(live.Expressions.SelectMany(Walk.Variables));
                kept.Add(live);
            }
        }

        kept.Reverse();
        return kept;
    }

    private Statement? Keep(Statement statement, While? outermost)
    {
        Statement? pruned = statement switch
        {
            Declare => null,
            Assign { Value.HasCall: true } when keepsCalls => statement,
            Assign s => needed.Contains(s.Target) && !moved.Contains((outermost!, s.Target)) ? s : null,
            If s => new If(s.Condition, Keep(s.Then, outermost), Keep(s.Otherwise, outermost)),
            While s => new While(Keep(s.Header, outermost ?? s), s.Condition, Keep(s.Body, outermost ?? s), s.Site),
            _ => statement,
        };
        return pruned is If or While && !pruned.Children.Any() ? null : pruned;
    }
}
