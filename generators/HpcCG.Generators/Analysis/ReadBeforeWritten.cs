using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>Definite assignment, as C# judges it.</summary>
internal static class ReadBeforeWritten
{
    /// <summary>Those of the variables that some path reads before it has assigned them.</summary>
    public static HashSet<Variable> Find(Procedure procedure, IEnumerable<Variable> variables)
    {
        HashSet<Variable> found = [];
        Visit(
            [.. procedure.Body, .. procedure.Results.Select(result => new Perform(result, null!))],
            [.. variables],
            found
        );
        return found;
    }

    /// <summary>Returns the variables that may still be unassigned after the block.</summary>
    private static HashSet<Variable> Visit(List<Statement> block, HashSet<Variable> before, HashSet<Variable> found)
    {
        HashSet<Variable> unassigned = [.. before];
        foreach (Statement statement in block)
        {
            unassigned = statement is While loop ? Visit(loop.Header, unassigned, found) : unassigned;
            found.UnionWith(statement.Expressions.SelectMany(Walk.Variables).Where(unassigned.Contains));
            switch (statement)
            {
                case Assign assignment:
                    unassigned.Remove(assignment.Target);
                    break;
                case If branch:
                    unassigned =
                    [
                        .. Visit(branch.Then, unassigned, found),
                        .. Visit(branch.Otherwise, unassigned, found),
                    ];
                    break;
                case While repeated:
                    Visit(repeated.Body, unassigned, found);
                    break;
                case Throw:
                    unassigned.Clear();
                    break;
            }
        }

        return unassigned;
    }
}
