using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Differentiation;

/// <summary>
/// Counts the ties of a gradient pass. Where <c>Abs</c>, <c>Max</c> or a branch ties, each picks a side for itself, and
/// together their picks need not belong to any one smooth piece. The runtime then looks at both sides of the point.
/// </summary>
internal sealed class TieCounter
{
    private readonly Graph graph;
    private readonly bool areSwitchesCoupled;

    public TieCounter(Graph graph, Node value)
        : this(graph, [value]) => Ties = Count([value], level: null, TiesOf);

    private TieCounter(Graph graph, Node[] expressions)
    {
        this.graph = graph;
        List<Node> nodes = Walk.Reachable(expressions);

        IEnumerable<Node> steps = nodes.Where(node => node.IsRecurrence && node.States == 0).SelectMany(TermsOf);
        Node[] switches = [.. nodes.Union(Walk.Reachable(steps)).Where(node => node.States == 0 && IsSwitch(node))];

        // A switch alone takes the derivative of one of its own sides, which is right wherever f is smooth.
        areSwitchesCoupled = switches.Length > 1 && !AreThresholdsOfOneValue(switches);
        Ties = graph.Zero;
    }

    /// <summary>The weighted number of ties in the closed form.</summary>
    public Node Ties { get; }

    /// <summary>
    /// The procedure, telling the pass of each tie before the statement that meets it. Those of a minimum or maximum are left
    /// to reverse mode, which knows whether they have any weight: the result says whether it must count them.
    /// </summary>
    public static (Procedure Watched, bool CountsTies) Watch(Graph graph, Procedure procedure)
    {
        TieCounter tieCounter = new(
            graph,
            [.. Statement.Flatten(procedure.Body).SelectMany(s => s.Expressions), .. procedure.Results]
        );
        return (
            procedure with
            {
                Body = [.. tieCounter.Watch(procedure.Body), .. tieCounter.Report(procedure.Results)],
            },
            tieCounter.areSwitchesCoupled
        );
    }

    /// <summary>
    /// Counts the magnitudes that are zero. Each is given a slope of zero there, which suits the gradient, but loses the
    /// curvature of a smooth function of it. An <c>Abs</c> that is merely added to f has none to lose.
    /// </summary>
    public Node CountHiddenTies(Node value)
    {
        IEnumerable<Node> curved = Walk.Reachable([value], node => node.IsActive)
            .Where(node => node.IsActive && !node.IsPlainSum && !Partials.IsLinear(node));
        HashSet<Node> bent = [.. Walk.Reachable(curved.SelectMany(node => node.Args), node => node.IsActive)];

        // The steps of a recurrence are counted in another form than they have in f.
        bool hasRecurrence = Walk.Reachable([value], node => node.HasSum).Any(node => node.IsRecurrence);
        Node IsHidden(Node node)
        {
            bool mayHide =
                node is { Op: Op.Function, IsActive: true }
                && (node.Text == "Abs" ? bent.Contains(node) || hasRecurrence : node.Text is "Hypot" or "Sqrt")
                && !IsKeptFromZero(node);
            return mayHide
                ? graph.And(graph.Compare(Op.Equal, node, graph.Zero), graph.Not(Extremes.IsHeldConstant(graph, node)))
                : graph.False;
        }

        return Count([value], level: null, node => (IsHidden(node), graph.False));
    }

    /// <summary>As in the root of a square plus a constant.</summary>
    private static bool IsKeptFromZero(Node magnitude) =>
        magnitude.Text != "Abs"
        && Walk.Reachable(magnitude.Args, part => part.Op == Op.Add)
            .Any(part => part is { IsConstant: true, Number: > 0 });

    private static bool IsSwitch(Node node) =>
        node.Op switch
        {
            Op.Less or Op.LessOrEqual or Op.Equal => node.Args.Any(arg => arg.IsActive)
                && node[0] != node[1]
                && !node.Args.Any(IsInfinite),
            Op.Function => node.IsActive && (node.Text == "Abs" || MathFunctions.Get(node.Text).PicksFirst is not null),
            _ => false,
        };

    private static bool IsInfinite(Node node) => node.IsConstant && double.IsInfinity(node.Number);

    /// <summary>Whether all compare one value with different constants, as a clamp or Huber's loss does, so that no two tie at once.</summary>
    private static bool AreThresholdsOfOneValue(Node[] switches)
    {
        Node Subject(Node node) =>
            IsSwitch(node) && node.Args.Where(arg => !arg.IsConstant).ToList() is [var only] ? Subject(only) : node;
        double Threshold(Node node) => Math.Abs(node.Args.FirstOrDefault(arg => arg.IsConstant)?.Number ?? 0);
        return switches.Select(Subject).Distinct().Count() == 1
            && switches.Select(Threshold).Distinct().Count() == switches.Length;
    }

    private List<Statement> Watch(List<Statement> block) =>
        [
            .. block.SelectMany(statement =>
                statement switch
                {
                    If s => [.. Report(s.Expressions), new If(s.Condition, Watch(s.Then), Watch(s.Otherwise))],
                    While s =>
                    [
                        new While([.. Watch(s.Header), .. Report(s.Expressions)], s.Condition, Watch(s.Body), s.Site),
                    ],
                    _ => Report(statement.Expressions).Append(statement),
                }
            ),
        ];

    private IEnumerable<Statement> Report(IEnumerable<Node> expressions)
    {
        Node ties = Count(
            expressions,
            level: null,
            node => Partials.IsChoice(node) ? (graph.False, graph.False) : TiesOf(node)
        );
        return ties.IsZero ? [] : [new AddToTotal(KernelContract.TiesTotal, ties)];
    }

    /// <summary>The ties of the nodes that are computed in each iteration of the loop at a level, or outside all loops.</summary>
    private Node Count(IEnumerable<Node> roots, int? level, Func<Node, (Node Narrow, Node Wide)> tiesOf)
    {
        Node tie = graph.False;
        Node wideTie = graph.False;
        Node inLoops = graph.Zero;
        HashSet<Node> seen = [];
        for (Stack<Node> pending = new(roots); pending.Count > 0;)
        {
            Node node = pending.Pop();
            if ((level is { } depth && node.IsOutside(depth)) || !seen.Add(node))
            {
                continue;
            }

            if (node.Op == Op.Sum)
            {
                inLoops = graph.Add(inLoops, graph.SumLike(node, Count(TermsOf(node), node.Level, tiesOf)));
            }
            (Node narrow, Node wide) = tiesOf(node);
            tie = graph.Or(tie, narrow);
            wideTie = graph.Or(wideTie, wide);
            foreach (Node argument in node.Op == Op.Sum ? Walk.Invariants(node.Args, node.Level) : [.. node.Args])
            {
                pending.Push(argument);
            }
        }

        return graph.Add(
            inLoops,
            graph.Select(wideTie, graph.Real(KernelContract.WideTie), graph.Select(tie, graph.One, graph.Zero))
        );
    }

    private Node[] TermsOf(Node loop) => loop.IsRecurrence ? new Recurrence(graph, loop).NextFromHistory() : [loop[2]];

    private (Node Narrow, Node Wide) TiesOf(Node node) => (Tie(node), WideTie(node));

    /// <summary>A tie that the least move resolves.</summary>
    private Node Tie(Node node)
    {
        if (node is { Op: Op.Function, Text: "CopySign", IsActive: true })
        {
            return graph.Compare(Op.Equal, node[1].IsActive ? node[1] : node[0], graph.Zero);
        }

        if (!areSwitchesCoupled || !IsSwitch(node) || node.Op == Op.Equal)
        {
            return graph.False;
        }

        // Abs takes the mean of its sides, which is right unless another kind of switch ties with it.
        if (node.Text == "Abs")
        {
            bool isNested = Walk.Reachable([node[0]], part => part.IsActive)
                .Any(part => part.Text == "Abs" && IsSwitch(part));
            return isNested ? graph.Compare(Op.Equal, node[0], graph.Zero) : graph.False;
        }

        return graph.Compare(Op.Equal, node[0], node[1]);
    }

    /// <summary>A special case or a singular point. The formula that holds nearby cancels there, so a side must be well away.</summary>
    private Node WideTie(Node node)
    {
        if (node.Op == Op.Equal && IsSwitch(node))
        {
            return node;
        }

        if (node is { Op: Op.Function, Text: MathFunctions.Guarded, IsActive: true })
        {
            return node[2].IsZero
                ? graph.Compare(Op.Equal, node[0], node[1])
                : graph.Compare(Op.LessOrEqual, graph.Function("Abs", graph.Subtract(node[0], node[1])), node[2]);
        }

        return
            node is { Op: Op.Function, IsActive: true }
            && MathFunctions.Get(node.Text).IsSingular is { } isSingular
            && node[0].IsActive
            ? graph.And(isSingular(graph, node), graph.Not(Extremes.IsHeldConstant(graph, node[0])))
            : graph.False;
    }
}
