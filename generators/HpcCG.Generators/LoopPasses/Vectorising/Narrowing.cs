using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Finds the iterations of a loop in which the tests that are expected to hold do, and the loop as it is there. A test
/// moves an end of the range, or is made once before the loop, or else at the start of an iteration.
/// </summary>
internal sealed class Narrowing
{
    private readonly Graph graph;
    private readonly HashSet<Node> outputs;
    private readonly Func<Node, bool> isCounter;
    private readonly List<Node> margins = [];
    private readonly List<Node> conditions = [];
    private readonly Inspector inspector;

    /// <summary>The loop over the names of its narrowed range.</summary>
    private readonly For range;
    private Usage usage = null!;
    private HashSet<Node> locals = [];

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="loop">A simplified loop.</param>
    /// <param name="outputs">The cells and buffers outside it that it writes.</param>
    /// <param name="around">The loops around it.</param>
    /// <param name="mustBeWhole">Whether its iterations must stay in order, so that none can be left for later.</param>
    public Narrowing(Graph graph, For loop, HashSet<Node> outputs, Loop[] around, bool mustBeWhole)
    {
        this.graph = graph;
        this.outputs = outputs;
        isCounter = name => name == loop.Counter || around.Any(outer => outer.Key == name);
        range = loop with { From = graph.NewName("first", Kind.Int), To = graph.NewName("last", Kind.Int) };
        inspector = new Inspector(graph, range);
        For interior = mustBeWhole ? loop : AssumeEdges(loop);

        // An inner loop may be short, and finding a range costs more than testing one.
        Loop = AssumeRanges(interior, mayNarrow: !mustBeWhole && (around.Length == 0 || margins.Count > 0));
        HasTests = Loop != loop;
        First = Ends(loop.From, sign: 1).Aggregate(graph.Larger);
        Last = Ends(loop.To, sign: -1).Aggregate(graph.Smaller);
    }

    /// <summary>The loop without those tests, still over its whole range.</summary>
    public For Loop { get; }

    /// <summary>Whether the loop as it was given makes tests that the interior does not.</summary>
    public bool HasTests { get; }

    public Node First { get; }

    /// <summary>The iteration after the last of the interior.</summary>
    public Node Last { get; }

    /// <summary>Runs a block if the tests before the loop pass. It is given names for <see cref="First"/> and <see cref="Last"/>.</summary>
    public Block Guard(Func<Node, Node, Node> condition, Func<Node, Node, Block> block)
    {
        (Node first, Node last) = (First == Loop.From ? First : range.From, Last == Loop.To ? Last : range.To);
        Dictionary<Node, Node> ends = new() { [range.From] = first, [range.To] = last };
        IEnumerable<Node> tests = conditions.Select(Traversal.Substitution(graph, ends));
        return
        [
            .. Define(first, Ends(Loop.From, sign: 1), graph.Larger),
            .. Define(last, Ends(Loop.To, sign: -1), graph.Smaller),
            new Branch(
                graph.All(Strongest(tests).Prepend(condition(first, last))),
                inspector.Guard(block(first, last), ends),
                []
            ),
        ];
    }

    /// <summary>One step for each candidate, since a nest of selections would repeat them.</summary>
    private static Block Define(Node name, Node[] candidates, Func<Node, Node, Node> pick) =>
        candidates.Length == 1
            ? []
            : [new Write(name, candidates[0]), .. candidates.Skip(1).Select(end => new Write(name, pick(name, end)))];

    private Node[] Ends(Node own, int sign) =>
        [
            own,
            .. from margin in Tightest(margins)
            let parts = graph.SplitAtom(margin, range.Counter)
            where Math.Sign(parts.Coefficient) == sign
            let end = sign > 0
                ? graph.Threshold(parts.Others, parts.Coefficient)
                : graph.Threshold(graph.Offset(graph.Negate(parts.Others), -1), -parts.Coefficient)
            where !(end.IsConstant && own.IsConstant && sign * end.Number <= sign * own.Number)
            select end,
        ];

    private IEnumerable<Node> Tightest(IEnumerable<Node> integers) =>
        integers.GroupBy(
            integer => graph.SplitConstant(integer).Symbolic,
            (_, same) => same.OrderBy(integer => graph.SplitConstant(integer).Constant).First()
        );

    private IEnumerable<Node> Strongest(IEnumerable<Node> tests) =>
        Tightest(tests.Where(test => test.Op == Op.NonNegative).Select(test => test[0]))
            .Select(graph.NonNegative)
            .Union(tests.Where(test => test.Op != Op.NonNegative));

    /// <summary>One test may be of what another chooses, as in a clamp, and is affine only once that is assumed.</summary>
    private For AssumeEdges(For loop)
    {
        Survey(loop);
        HashSet<Node> tests = Tests(
            loop,
            test => test.Op == Op.AwayFromEnds && test.Names.Contains(loop.Counter),
            mayNarrow: true
        );
        return tests.Count == 0 ? loop : AssumeEdges(Assume(loop, tests));
    }

    private For AssumeRanges(For loop, bool mayNarrow)
    {
        Survey(loop);
        HashSet<Node> doomed = [.. loop.Body.Flatten().SelectMany(FailingTests)];
        bool IsExpected(Node test) => test.Op is Op.Within or Op.Likely && !doomed.Contains(test);
        HashSet<Node> assumed = Tests(loop, IsExpected, mayNarrow);
        foreach (
            Check check in loop
                .Body.Flatten()
                .OfType<Check>()
                .Where(check => !usage.Around(check).Any(i => i is Branch))
        )
        {
            assumed.UnionWith(TryAssume(check.Condition, check, mayNarrow) ? [check.Condition] : []);
        }

        Exits exits = new(graph, usage, loop, outputs, test => IsExpected(test) && !assumed.Contains(test));
        return Assume(loop, [.. assumed, .. exits.Tests], exits.Insert);
    }

    private void Survey(For loop)
    {
        usage = new Usage(graph, [loop]);
        locals = [.. Traversal.Written([loop])];
    }

    /// <summary>A load that is skipped at the edge of an inner loop may well be out of range there, in every iteration of this one.</summary>
    private IEnumerable<Node> FailingTests(Instruction instruction) =>
        instruction is Let { Value: { Op: Op.Load } load }
        && Walk.Reachable([load.Guard])
            .Any(test => test.Op == Op.AwayFromEnds && test.Names.Any(locals.Contains) && !test.Names.Any(isCounter))
            ? Graph.Conjuncts(load[2])
            : [];

    private HashSet<Node> Tests(For loop, Func<Node, bool> isWanted, bool mayNarrow) =>
        [
            .. from instruction in loop.Body.Flatten()
            from test in Walk.Reachable(instruction.Inputs).Where(isWanted)
            group instruction by test into users
            where TryAssume(users.Key, users.First(), mayNarrow)
            select users.Key,
        ];

    private bool TryAssume(Node test, Instruction user, bool mayNarrow)
    {
        For[] inner = [.. usage.LoopsChanging(test, user).Where(loop => loop.Counter != range.Counter)];
        Node[]? parts = Bounds.Everywhere(graph, test, inner, name => name != range.Counter && locals.Contains(name));
        if (parts is null)
        {
            return test.Op != Op.AwayFromEnds && inspector.TryAdd(test, inner, usage, locals);
        }

        List<Node> moving = [];
        List<Node> steady = [];
        foreach (Node part in parts)
        {
            (Node[] own, Node[] operands) = (mayNarrow ? Bounds.MarginsOf(graph, part) : null) ?? ([], []);
            Node[] rest = own.Any(Moves)
                ? [.. own.Where(margin => !Moves(margin)).Select(graph.NonNegative), .. operands.Select(graph.IsExact)]
                : [part];
            Node[]?[] implied =
            [
                .. rest.Select(condition => Bounds.Everywhere(graph, condition, [range], locals.Contains)),
            ];
            if (implied.Contains(null))
            {
                return false;
            }

            moving.AddRange(own.Where(Moves));
            steady.AddRange(implied.SelectMany(found => found!));
        }

        margins.AddRange(moving);
        conditions.AddRange(steady);
        return true;
    }

    /// <summary>Whether a margin changes by a constant from each iteration to the next, and is so far from wrapping that it can be trusted.</summary>
    private bool Moves(Node margin) =>
        graph.SplitAtom(margin, range.Counter) is (not 0, var rest)
        && !rest.Names.Any(locals.Contains)
        && Bounds.HasSmallConstants(margin);

    private For Assume(For loop, HashSet<Node> tests, Func<Block, Block>? finish = null)
    {
        if (tests.Count == 0)
        {
            return loop;
        }

        Rewriter rewriter = new(
            graph,
            (inner, node) =>
                tests.Contains(node) ? graph.True
                : node.Op == Op.Load && inner.Rewrite(node[2]).IsTrue
                    ? graph.With(node, [inner.Rewrite(node[0]), inner.Rewrite(node[1]), graph.True, graph.True])
                : null
        );
        Block body = loop.Body.MapNodes(rewriter.Rewrite);
        return Simplifier.Run(graph, loop with { Body = finish?.Invoke(body) ?? body }, outputs);
    }
}
