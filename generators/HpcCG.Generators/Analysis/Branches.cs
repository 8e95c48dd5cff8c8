using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>What hangs on each branch of a procedure, in which jumps have become flags.</summary>
internal sealed class Branches(Statement[] statements, Definitions definitions)
{
    public If[] All { get; } = [.. statements.OfType<If>().Where(branch => !branch.Condition.IsConstant)];

    public While[] Loops { get; } = [.. statements.OfType<While>()];

    /// <summary>The numbers that a block computes.</summary>
    public static Node[] NumbersIn(IEnumerable<Statement> block) =>
        [
            .. Statement
                .Flatten(block)
                .Where(statement => statement is not Declare)
                .SelectMany(statement => statement.Expressions)
                .Where(expression => expression.Kind == Kind.Real),
        ];

    /// <summary>The comparisons of numbers in a condition, each with whether it helps the condition to hold.</summary>
    public IEnumerable<(Node Comparison, bool Helps)> ComparisonsIn(Node condition) =>
        from part in Walk.Closure([(Node: condition, Helps: true)], PartsOf)
        where part.Node.Op is Op.Less or Op.LessOrEqual && part.Node[0].Kind == Kind.Real
        select part;

    /// <summary>What one arm computes. That includes what the other arm's jump would skip.</summary>
    public Node[] Arm(If branch, bool isThen)
    {
        (List<Statement> own, List<Statement> other) = isThen
            ? (branch.Then, branch.Otherwise)
            : (branch.Otherwise, branch.Then);
        Variable[] unset = [.. Flags(other, isSet: true).Except(Flags(own, isSet: true)), .. Flags(own, isSet: false)];
        IEnumerable<Statement> skippable = All.Skip(Array.IndexOf(All, branch) + 1)
            .Where(later => unset.Any(flag => Skips(later, flag)))
            .SelectMany(later => later.Then);
        return NumbersIn(own.Concat(skippable));
    }

    /// <summary>The innermost loop that the branch may end, or null.</summary>
    public While? LoopEndedBy(If branch)
    {
        Variable[] flags = [.. Flags(branch.Children, isSet: true)];
        bool IsEnded(While loop) =>
            Walk.Closure([(Node: loop.Condition, Helps: true)], PartsOf)
                .Any(part => flags.Contains(part.Node.Variable));
        return Loops.LastOrDefault(loop => IsEnded(loop) && Statement.Flatten(loop.Body).Contains(branch));
    }

    private static IEnumerable<Variable> Flags(IEnumerable<Statement> block, bool isSet) =>
        from assignment in Statement.Flatten(block).OfType<Assign>()
        where assignment is not Declare && (isSet ? assignment.Value.IsTrue : assignment.Value.IsFalse)
        select assignment.Target;

    private static bool Skips(If branch, Variable flag) =>
        Graph.Conjuncts(branch.Condition).Any(test => test.Op == Op.Not && test[0].Variable == flag);

    /// <summary>An equality of integers is entered for the sake of <c>Sign(k) == 0</c>.</summary>
    private IEnumerable<(Node Node, bool Helps)> PartsOf((Node Node, bool Helps) whole)
    {
        IEnumerable<Node> parts = whole.Node switch
        {
            { Op: Op.Not or Op.And or Op.Or or Op.Select } or { Op: Op.Equal, Args: [{ Kind: Kind.Int }, _] } => whole
                .Node
                .Args,
            { Op: Op.Variable } => definitions.Of(whole.Node.Variable!),
            _ => [],
        };
        return parts.Select(part => (part, whole.Helps != (whole.Node.Op == Op.Not)));
    }
}
