using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>Removes the statements that cannot affect a procedure's result.</summary>
internal sealed class DeadCode
{
    private readonly HashSet<Variable> needed;
    private readonly bool keepsCalls;

    private DeadCode(Procedure procedure)
    {
        needed = [.. procedure.Results.SelectMany(Walk.Variables)];
        keepsCalls = procedure.Mutation is not null;
    }

    public static Procedure Remove(Procedure procedure)
    {
        DeadCode pass = new(procedure);
        while (true)
        {
            int before = pass.needed.Count;
            List<Statement> body = pass.Keep(procedure.Body);
            if (pass.needed.Count == before)
            {
                return procedure with { Body = body };
            }
        }
    }

    // Backwards, so that most needs are known by the time that their assignments are met.
    private List<Statement> Keep(List<Statement> block)
    {
        List<Statement> kept = [];
        foreach (Statement statement in Enumerable.Reverse(block))
        {
            if (statement is If { Condition.IsConstant: true } certain)
            {
                kept.AddRange(Enumerable.Reverse(Keep(certain.Condition.IsTrue ? certain.Then : certain.Otherwise)));
            }
            else if (Keep(statement) is { } live)
            {
                needed.UnionWith(live.Expressions.SelectMany(Walk.Variables));
                kept.Add(live);
            }
        }

        kept.Reverse();
        return kept;
    }

    private Statement? Keep(Statement statement)
    {
        Statement? pruned = statement switch
        {
            Declare => null,
            Assign { Value.HasCall: true } when keepsCalls => statement,
            Assign s => needed.Contains(s.Target) ? s : null,
            If s => new If(s.Condition, Keep(s.Then), Keep(s.Otherwise)),
            While s => new While(Keep(s.Header), s.Condition, Keep(s.Body), s.Site),
            _ => statement,
        };
        return pruned is If or While && !pruned.Children.Any() ? null : pruned;
    }
}
