using HpcCG.Generators.Representation;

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
    private readonly Definitions definitions;
    private readonly Branches branches;
    private readonly TripCounters trips;
    private readonly List<Node> nodes;

    /// <summary>For each node that guards one of its arguments, its new arguments from its old.</summary>
    private readonly Dictionary<Node, Func<Node[], Node[]>> marks = [];

    private SpecialCases(Graph graph, Procedure procedure)
    {
        this.graph = graph;
        Statement[] statements = [.. Statement.Flatten(procedure.Body)];
        definitions = new Definitions(statements);
        branches = new Branches(statements, definitions);
        trips = new TripCounters(graph);
        nodes = Walk.Reachable(statements.SelectMany(statement => statement.Expressions).Concat(procedure.Results));
    }

    /// <summary>The procedure, with the subject of each such guard inside <see cref="MathFunctions.Guarded"/>.</summary>
    public static Procedure Mark(Graph graph, Procedure procedure)
    {
        SpecialCases cases = new(graph, procedure);
        cases.FindBranches();
        cases.FindTestsOfConvergence();
        cases.FindFlooredDivisors();
        cases.FindTestedQuotients();
        return cases.marks.Count == 0 ? procedure : cases.Apply(procedure);
    }

    private static bool DividesByVariable(Node node) => node.Op == Op.Divide && node[1].IsActive;

    private Procedure Apply(Procedure procedure)
    {
        Rewriter marker = new(
            graph,
            (inner, node) =>
                marks.TryGetValue(node, out Func<Node[], Node[]>? mark)
                    ? graph.With(node, mark([.. node.Args.Select(inner.Rewrite)]))
                    : null
        );
        return (procedure with { Body = trips.AddTo(procedure.Body) }).Map(marker.Rewrite, same => same);
    }

    private void FindBranches()
    {
        foreach (If branch in branches.All)
        {
            Examine(
                branch.Condition,
                isThen => branches.Arm(branch, isThen),
                subject => StepsTaken(branches.LoopEndedBy(branch), subject, isInBody: true)
            );
        }
    }

    /// <summary>An iteration that starts at its answer takes no step, and so gives that answer no slope.</summary>
    private void FindTestsOfConvergence()
    {
        foreach (While loop in branches.Loops)
        {
            Examine(
                loop.Condition,
                goesOn => goesOn ? Branches.NumbersIn(loop.Body) : [],
                subject => StepsTaken(loop, subject, isInBody: false)
            );
        }
    }

    /// <summary>As in <c>v / Max(norm, 1e-12)</c>.</summary>
    private void FindFlooredDivisors()
    {
        IEnumerable<Node> floors = definitions
            .Sources(nodes.Where(DividesByVariable).Select(quotient => quotient[1]))
            .Where(node => node is { Op: Op.Function, Text: "Max" } && node[0].IsActive != node[1].IsActive);
        foreach (Node floor in floors)
        {
            if (Threshold.Of(floor, definitions) is { Centre: 0 or null, Width: <= WidestOtherwise } threshold)
            {
                Add(floor, threshold with { Centre = 0 }, WidestOtherwise, stepsTaken: null);
            }
        }
    }

    /// <summary>As in <c>r = Sin(k) / k; return IsNaN(r) ? 1 : r</c>.</summary>
    private void FindTestedQuotients()
    {
        IEnumerable<Node> tested = nodes
            .Where(node =>
                (node.Op == Op.Equal && node[0] == node[1])
                || (node.Op == Op.Less && node[1].Is(double.PositiveInfinity))
            )
            .Select(test => test[0]);
        foreach (Node quotient in definitions.Sources(tested).Where(DividesByVariable))
        {
            marks[quotient] = old => [old[0], graph.Function(MathFunctions.Guarded, old[1], graph.Zero, graph.Zero)];
        }
    }

    /// <param name="condition">That of a branch or a loop.</param>
    /// <param name="arm">What is computed if it is true, or if it is false.</param>
    /// <param name="stepsTaken">Given its subject, the steps of the iteration that it ends, if it does.</param>
    private void Examine(Node condition, Func<bool, Node[]> arm, Func<Node, Node?> stepsTaken)
    {
        foreach ((Node comparison, bool helps) in branches.ComparisonsIn(condition))
        {
            if (Threshold.Of(comparison, definitions) is not { } threshold)
            {
                continue;
            }

            Node subject = comparison[threshold.Subject];
            bool isThenSpecial = threshold.HoldsAtZero == helps;
            double widest = WidestFor(subject, threshold, arm(isThenSpecial), arm(!isThenSpecial));
            if (widest > 0 && threshold.Width <= widest)
            {
                Add(comparison, threshold, widest, stepsTaken(subject));
            }
        }
    }

    private void Add(Node guard, Threshold threshold, double widest, Node? stepsTaken) =>
        marks[guard] = sides =>
        {
            (Node centre, Node reach) = threshold.Interval(graph, sides[1 - threshold.Subject], widest);
            reach = stepsTaken is null ? reach : ReachAfter(stepsTaken, reach);
            sides[threshold.Subject] = graph.Function(MathFunctions.Guarded, sides[threshold.Subject], centre, reach);
            return sides;
        };

    /// <summary>
    /// An iteration always ends inside its tolerance, and has its slope from its first step. After that, only a series can
    /// still lose it, by dropping a linear term that is exactly zero.
    /// </summary>
    private Node ReachAfter(Node steps, Node reach)
    {
        Node Is(int count) => graph.Compare(Op.Equal, steps, graph.Int(count));
        return graph.Select(Is(0), reach, graph.Select(Is(1), graph.Zero, graph.Real(-1)));
    }

    private Node? StepsTaken(While? loop, Node subject, bool isInBody) =>
        loop is not null && IsCarriedBy(loop, subject) ? graph.Offset(trips.Of(loop), isInBody ? -1 : 0) : null;

    /// <summary>Whether it is computed from a variable that is set both before the loop and in it.</summary>
    private bool IsCarriedBy(While loop, Node subject)
    {
        Definitions inside = new(Statement.Flatten(loop.Children));
        return definitions
            .Sources(subject)
            .Select(source => source.Variable)
            .OfType<Variable>()
            .Any(variable =>
                inside.Of(variable).Count() is > 0 and var count && count < definitions.Of(variable).Count()
            );
    }

    /// <summary>The widest threshold at which this is a special case; zero if it is none.</summary>
    private double WidestFor(Node subject, Threshold threshold, Node[] special, Node[] general)
    {
        HashSet<Node> tested = definitions.Sources(subject);
        HashSet<Node> inside = definitions.Sources(special);
        HashSet<Node> outside = definitions.Sources(general);
        bool IsGuardedDivision(Node node) =>
            DividesByVariable(node)
            && !tested.Contains(node)
            && inside.Contains(node) != outside.Contains(node)
            && definitions.Sources(node[1]).Any(source => source.IsActive && tested.Contains(source));
        bool losesSlope =
            special.Length + general.Length > 0
            && !definitions.CoresOf(subject).Where(core => core.IsActive).All(inside.Contains);
        return inside.Concat(outside).Any(IsGuardedDivision) ? WidestBeforeDivision
            : threshold.IsTestForZero && losesSlope ? WidestOtherwise
            : 0;
    }
}
