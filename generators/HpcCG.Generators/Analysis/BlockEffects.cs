using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>What a block of a procedure reads, and what it changes for the rest. An array counts as one variable.</summary>
internal sealed class BlockEffects(Procedure procedure)
{
    private readonly ScratchUse scratch = new(procedure);
    private readonly ILookup<Variable, Assign> assignments = Statement
        .Flatten(procedure.Body)
        .OfType<Assign>()
        .ToLookup(assignment => assignment.Target);

    private HashSet<Variable> Live => field ??= FindLive();

    public bool Any(List<Statement> block) => Writes(block).Any() || Statement.Flatten(block).Any(s => s is Throw);

    /// <summary>The variables and arrays that it changes, but for its own: each is first assigned where its life starts.</summary>
    public IEnumerable<Variable> Writes(List<Statement> block)
    {
        HashSet<Statement> inside = [.. Statement.Flatten(block)];
        return Targets(inside).Distinct().Where(target => !assignments[target].All(inside.Contains));
    }

    /// <summary>What these very statements write, without those inside them.</summary>
    public IEnumerable<Variable> Targets(IEnumerable<Statement> statements) =>
        statements.SelectMany(statement =>
            statement switch
            {
                Assign assignment => [assignment.Target],
                Store store => scratch.ArraysOf(store.Element),
                _ => [],
            }
        );

    public IEnumerable<Variable> Reads(IEnumerable<Node> expressions) =>
        Walk.Reachable(expressions, node => node.IsMutable)
            .SelectMany(node =>
                node.Op == Op.Variable ? [node.Variable!]
                : node.IsLoadOf(Arrays.Scratch) ? scratch.ArraysOf(node)
                : []
            );

    /// <summary>Whether the procedure's result may depend on it.</summary>
    public bool IsLive(Variable variable) => Live.Contains(variable);

    private HashSet<Variable> FindLive() => [.. Statement.Assigned(DeadCode.Remove(procedure).Body)];
}
