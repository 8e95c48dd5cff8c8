using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>What may depend on x at each statement. A variable that is used again may do so at one statement and not at another.</summary>
internal sealed class ActiveValues
{
    private readonly ScratchUse scratch;
    private readonly HashSet<Variable> reassigned;

    /// <summary>The arrays, and the variables that are assigned once, that may depend on x.</summary>
    private readonly HashSet<Variable> always = [];

    /// <summary>The reassigned variables that may depend on x, among those that each statement reads.</summary>
    private readonly Dictionary<Statement, Variable[]> read = [];

    /// <summary>Those that may do so at the end of each loop's body.</summary>
    private readonly Dictionary<While, HashSet<Variable>> carried = [];
    private readonly HashSet<Variable> atEnd;

    public ActiveValues(Procedure procedure)
    {
        scratch = new ScratchUse(procedure);
        reassigned =
        [
            .. from assignment in Statement.Flatten(procedure.Body).OfType<Assign>()
            where assignment is { Target.Kind: Kind.Real } and not Declare
            group assignment by assignment.Target into assignments
            where assignments.Count() > 1
            select assignments.Key,
        ];
        int known;
        do
        {
            known = Count;
            Follow(procedure.Body, atEnd = []);
        } while (Count > known);
    }

    private int Count => always.Count + carried.Values.Sum(variables => variables.Count);

    /// <summary>The test of a value in this statement, or with none in the procedure's results.</summary>
    public Func<Node, bool> At(Statement? statement) =>
        value => MayBeActive(value, statement is null ? atEnd : read[statement]);

    private bool MayBeActive(Node value, ICollection<Variable> now) =>
        scratch.MayBeActive(value, source => always.Contains(source) || now.Contains(source));

    private void Follow(List<Statement> block, HashSet<Variable> now)
    {
        foreach (Statement statement in block)
        {
            if (statement is While loop)
            {
                FollowLoop(loop, now);
                continue;
            }

            NoteReads(statement, now);
            if (statement is If branch)
            {
                HashSet<Variable> otherwise = [.. now];
                Follow(branch.Then, now);
                Follow(branch.Otherwise, otherwise);
                now.UnionWith(otherwise);
            }
            else if (statement is Store store && MayBeActive(store.Value, now))
            {
                always.UnionWith(scratch.ArraysOf(store.Element));
            }
            else if (statement is Assign { Target.Kind: Kind.Real } assignment)
            {
                FollowAssignment(assignment, now);
            }
        }
    }

    private void FollowAssignment(Assign assignment, HashSet<Variable> now)
    {
        if (MayBeActive(assignment.Value, now))
        {
            (reassigned.Contains(assignment.Target) ? now : always).Add(assignment.Target);
        }
        else
        {
            now.Remove(assignment.Target);
        }
    }

    private void FollowLoop(While loop, HashSet<Variable> now)
    {
        HashSet<Variable> fromBody = carried.TryGetValue(loop, out HashSet<Variable>? known)
            ? known
            : carried[loop] = [];
        now.UnionWith(fromBody);
        Follow(loop.Header, now);
        NoteReads(loop, now);
        HashSet<Variable> inBody = [.. now];
        Follow(loop.Body, inBody);
        fromBody.UnionWith(inBody);
    }

    private void NoteReads(Statement statement, HashSet<Variable> now) =>
        read[statement] = [.. statement.Expressions.SelectMany(Walk.Variables).Where(now.Contains)];
}
