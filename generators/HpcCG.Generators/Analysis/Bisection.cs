using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// Finds a loop that steers a number by comparisons alone, as bisection and a golden-section search do. The number follows x,
/// but no arithmetic leads to it from x, so its derivative comes out as zero.
/// </summary>
internal static class Bisection
{
    public static bool IsIn(Procedure procedure)
    {
        Statement[] statements = [.. Statement.Flatten(procedure.Body)];
        Branches branches = new(statements, new Definitions(statements));
        return branches.Loops.Any(loop => Steers(loop, branches));
    }

    private static bool Steers(While loop, Branches branches)
    {
        Statement[] statements = [.. Statement.Flatten(loop.Children)];
        Definitions inside = new(statements);
        IEnumerable<Node> Inputs(Node node) =>
            node.Op == Op.Variable ? inside.Of(node.Variable!)
            : node.Op == Op.Load ? []
            : node.Args.Where(arg => arg.Kind == Kind.Real);
        bool BringsInPoint(Node node) => node.IsActive && !Inputs(node).Any();

        // It is made from its own last value and from nothing of x, and is then compared with something of x.
        bool IsSteered(Assign assignment, HashSet<Node> compared) =>
            assignment is { Target.Kind: Kind.Real } and not Declare
            && compared.Any(node => node.Variable == assignment.Target)
            && Walk.Closure([assignment.Value], Inputs) is var sources
            && sources.Any(node => node.Variable == assignment.Target)
            && !sources.Any(BringsInPoint);
        return statements
            .OfType<If>()
            .Any(branch =>
                Walk.Closure(branches.ComparisonsIn(branch.Condition).Select(part => part.Comparison), Inputs)
                    is var compared
                && compared.Any(BringsInPoint)
                && Statement.Flatten(branch.Children).OfType<Assign>().Any(step => IsSteered(step, compared))
            );
    }
}
