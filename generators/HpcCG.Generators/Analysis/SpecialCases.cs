using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// Finds guards such as <c>Abs(k) &lt; 1e-8</c>, which stand for <c>k == 0</c>: inside, a limit replaces a formula, and has
/// lost its slope. A threshold between the pieces of a function, as in Huber's loss, is no such guard.
/// </summary>
internal sealed class SpecialCases
{
    /// <summary>The widest guard that marks a special case where the formula outside it divides by what the guard tests.</summary>
    private const double WidestBeforeDivision = KernelContract.WidestGuard;

    /// <summary>With no such evidence, a wider threshold may well be a dead zone that is meant.</summary>
    private const double WidestOtherwise = 1e-6;

    private readonly Graph graph;
    private readonly If[] branches;
    private readonly ILookup<Variable, Node> values;
    private readonly Dictionary<Node, double> widths = [];

    private SpecialCases(Graph graph, Procedure procedure)
    {
        this.graph = graph;
        Statement[] statements = [.. Statement.Flatten(procedure.Body)];
        branches = [.. statements.OfType<If>().Where(branch => !branch.Condition.IsConstant)];
        values = statements.OfType<Assign>().Where(a => a is not Declare).ToLookup(a => a.Target, a => a.Value);
    }

    /// <summary>The procedure, with the subject of each such guard inside <see cref="MathFunctions.Guarded"/>.</summary>
    public static Procedure Mark(Graph graph, Procedure procedure)
    {
        SpecialCases cases = new(graph, procedure);
        foreach (If branch in cases.branches)
        {
            cases.Examine(branch);
        }

        return cases.widths.Count == 0
            ? procedure
            : procedure.Map(new Rewriter(graph, cases.Mark).Rewrite, same => same);
    }

    private Node? Mark(Rewriter rewriter, Node node)
    {
        if (!widths.TryGetValue(node, out double width))
        {
            return node.IsMutable ? null : node;
        }

        Node[] sides = [.. node.Args.Select(rewriter.Rewrite)];
        int subject = SubjectOf(node)!.Value;
        sides[subject] = graph.Function(MathFunctions.Guarded, sides[subject], graph.Real(width));
        return graph.With(node, sides);
    }

    private void Examine(If branch)
    {
        foreach ((Node comparison, bool leadsToThen) in Comparisons(branch.Condition, isWanted: true, []))
        {
            if (SubjectOf(comparison) is not { } side)
            {
                continue;
            }

            Node threshold = Resolve(comparison[1 - side]);
            bool isThenSpecial = HoldsAtZero(comparison, side, threshold) == leadsToThen;
            double width = WidthOf(comparison[side], Arm(branch, isThenSpecial), Arm(branch, !isThenSpecial));
            if (width > 0 && !(Math.Abs(ConstantFactorOf(threshold) ?? 0) > width))
            {
                // A relative threshold is as narrow as its factor says, whatever its size.
                widths[comparison] = threshold.IsActive ? double.PositiveInfinity : width;
            }
        }
    }

    /// <summary>The comparisons of numbers in a condition, each with whether it helps the condition to hold.</summary>
    private IEnumerable<(Node Comparison, bool LeadsToThen)> Comparisons(
        Node condition,
        bool isWanted,
        HashSet<Node> seen
    ) =>
        condition.Op switch
        {
            _ when !seen.Add(condition) => [],
            Op.Less or Op.LessOrEqual when condition[0].Kind == Kind.Real => [(condition, isWanted)],
            Op.Not => Comparisons(condition[0], !isWanted, seen),
            Op.And or Op.Or => condition.Args.SelectMany(part => Comparisons(part, isWanted, seen)),
            Op.Variable => values[condition.Variable!].SelectMany(value => Comparisons(value, isWanted, seen)),
            _ => [],
        };

    /// <summary>Which side is compared with a threshold that may be tiny. Only a magnitude says so of zero or of an unknown one.</summary>
    private int? SubjectOf(Node comparison)
    {
        bool Fits(Node subject, Node threshold) =>
            subject.IsActive
            && (
                threshold is { IsConstant: true, IsZero: false }
                || (
                    PartsOfMagnitude(subject) is not null
                    && (!threshold.IsActive || ConstantFactorOf(threshold) is not null)
                )
            )
            && !(Math.Abs(ConstantFactorOf(threshold) ?? 0) > WidestBeforeDivision);
        (Node left, Node right) = (Resolve(comparison[0]), Resolve(comparison[1]));
        return Fits(left, right) ? 0
            : Fits(right, left) ? 1
            : null;
    }

    private double? ConstantFactorOf(Node threshold) =>
        threshold.IsConstant ? threshold.Number
        : threshold is { Op: Op.Multiply, IsActive: true }
        && threshold.Args.Select(Resolve).FirstOrDefault(f => f.IsConstant) is { } factor
            ? factor.Number
        : null;

    private static bool HoldsAtZero(Node comparison, int subject, Node threshold) =>
        threshold.IsZero
            ? comparison.Op == Op.LessOrEqual
            : subject == 0 == !(threshold.IsConstant && threshold.Number < 0);

    /// <summary>What must all be zero for a magnitude to be, or null if it is no magnitude.</summary>
    private Node[]? PartsOfMagnitude(Node value)
    {
        Node[] Cores(Node part) => PartsOfMagnitude(part) ?? [Resolve(part)];
        return Resolve(value) switch
        {
            { Op: Op.Function, Text: "Abs" or "Hypot" or "Sqrt" } call => [.. call.Args.SelectMany(Cores)],
            { Op: Op.Multiply } square when Resolve(square[0]) == Resolve(square[1]) => Cores(square[0]),
            { Op: Op.Add } sum when PartsOfMagnitude(sum[0]) is { } a && PartsOfMagnitude(sum[1]) is { } b =>
            [
                .. a,
                .. b,
            ],
            _ => null,
        };
    }

    /// <summary>A variable that is assigned once stands for its value.</summary>
    private Node Resolve(Node node) =>
        node.Op == Op.Variable
        && values[node.Variable!].ToList() is [var only]
        && only.Id != node.Id
        && !Walk.Variables(only).Contains(node.Variable)
            ? Resolve(only)
            : node;

    /// <summary>What one arm computes. If the other jumps away, that includes what the jump skips.</summary>
    private Node[] Arm(If branch, bool isThen)
    {
        (List<Statement> own, List<Statement> other) = isThen
            ? (branch.Then, branch.Otherwise)
            : (branch.Otherwise, branch.Then);
        Variable[] flags =
        [
            .. Statement.Assigned(other).Except(Statement.Assigned(own)).Where(flag => flag.Kind == Kind.Bool),
        ];
        IEnumerable<Statement> skipped = branches
            .Where(later =>
                later != branch
                && Graph
                    .Conjuncts(later.Condition)
                    .Any(test => test is { Op: Op.Not, Args: [{ Variable: { } flag }] } && flags.Contains(flag))
            )
            .SelectMany(later => later.Then);
        return
        [
            .. Statement
                .Flatten(own.Concat(skipped))
                .Where(s => s is not Declare)
                .SelectMany(s => s.Expressions)
                .Where(e => e.Kind == Kind.Real),
        ];
    }

    /// <summary>The widest threshold at which this is a special case; zero if it is none.</summary>
    private double WidthOf(Node subject, Node[] special, Node[] general)
    {
        HashSet<Node> tested = Sources([subject]);
        HashSet<Node> inside = Sources(special);
        HashSet<Node> outside = Sources(general);
        Node[] cores = PartsOfMagnitude(subject) ?? [Resolve(subject)];
        bool IsGuardedDivision(Node node) =>
            node.Op == Op.Divide
            && !tested.Contains(node)
            && !inside.Contains(node)
            && Sources([node[1]]).Any(source => source.IsActive && tested.Contains(source));
        return outside.Any(IsGuardedDivision) ? WidestBeforeDivision
            : special.Length + general.Length > 0 && !cores.Where(core => core.IsActive).All(inside.Contains)
                ? WidestOtherwise
            : 0;
    }

    /// <summary>The numbers that these are computed from. A running total brings in nothing from its other terms.</summary>
    private HashSet<Node> Sources(Node[] roots) =>
        Walk.Closure(
            roots,
            node =>
                node.Op switch
                {
                    Op.Variable => values[node.Variable!]
                        .Where(value => !Walk.Variables(value).Contains(node.Variable)),
                    Op.Load => [],
                    _ => node.Args.Where(arg => arg.Kind == Kind.Real),
                }
        );
}
