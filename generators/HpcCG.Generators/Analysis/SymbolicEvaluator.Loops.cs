using HpcCG.Generators.Model;

namespace HpcCG.Generators.Analysis;

// Loops. The body runs once to find the counters, and again, with the counters known, to find the sums.
internal sealed partial class SymbolicEvaluator
{
    private const int LongestUnrolledLoop = 16;
    private const int MostUnrolledCopies = 128;

    private readonly HashSet<Node> pinned = [];
    private readonly List<(While Loop, Variable Total, Node Sum)> outermostSums = [];
    private int copies = 1;
    private bool isUnrolling;

    /// <summary>Values that flow into something opaque, by a route that the expressions do not show.</summary>
    public IEnumerable<Node> Pinned => pinned;

    /// <summary>The sum that each outermost loop adds to each of its variables.</summary>
    public IReadOnlyList<(While Loop, Variable Total, Node Sum)> OutermostSums => outermostSums;

    private void Pin(params Node[] nodes) => pinned.UnionWith(nodes);

    private void ExecuteLoop(While loop)
    {
        Statement[] statements = [.. Statement.Flatten(loop.Children)];
        bool stores = statements.Any(s => s is Store);

        // Running on past a return is harmless only if the later iterations can do nothing but compute.
        Variable? flag = stores || statements.Any(s => s.Expressions.Any(e => e.HasCall)) ? null : loop.ReturnFlag;
        Variable[] changed =
        [
            .. Statement
                .Assigned(loop.Children)
                .Concat(stores ? LiveCells : [])
                .Append(throws)
                .Where(v => v != flag && values[v] is not null),
        ];
        Iteration probe = Iterate(loop, flag, changed, []);
        LoopRange? range = LoopRange.Find(graph, level, probe, values);
        if (
            range?.Count is { IsConstant: true, Integer: <= LongestUnrolledLoop and var count }
            && copies * count <= MostUnrolledCopies
        )
        {
            Unroll(loop, Math.Max(count, 0));
            return;
        }

        changed = [.. changed.Where(v => probe.Next[v] != probe.Start[v])];
        if (range is null)
        {
            Abandon(loop, probe, changed, flag);
        }
        else
        {
            SumUp(loop, range, changed, flag);
        }

        Execute(loop.Header);
    }

    /// <summary>Runs one iteration from unknown values, except for those given, and takes it back.</summary>
    private Iteration Iterate(While loop, Variable? flag, Variable[] changed, Dictionary<Variable, Node> known)
    {
        int firstFresh = graph.Nodes.Count;
        Dictionary<Variable, Node> start = changed.ToDictionary(
            v => v,
            v => known.TryGetValue(v, out Node? value) ? value : Carried(loop, v)
        );
        Node condition = graph.True;
        Node outerPath = pathInLoop;
        level = level + 1;
        pathInLoop = graph.True;
        Dictionary<Variable, Node> next = values.Try(() =>
        {
            foreach (var v in changed)
            {
                values[v] = start[v];
            }

            if (flag is not null)
            {
                values[flag] = graph.False;
            }

            Execute(loop.Header);
            condition = Evaluate(loop.Condition);
            Execute(loop.Body);
        });
        level = level - 1;
        pathInLoop = outerPath;
        return new Iteration(start, next, condition, firstFresh);
    }

    private Node Carried(While loop, Variable variable) =>
        graph.Opaque(
            variable.Kind,
            variable.TypeName,
            $"{(variable.Name.Length > 0 ? $"'{variable.Name}'" : "a value")} is carried from one iteration to the next",
            loop.Site
        );

    private void Unroll(While loop, int count)
    {
        (int, bool) outer = (copies, isUnrolling);
        copies = copies * Math.Max(count, 1);
        isUnrolling = true;
        Repeat(count);
        (copies, isUnrolling) = outer;

        void Repeat(int remaining)
        {
            Execute(loop.Header);
            if (remaining > 0)
            {
                Choose(
                    Evaluate(loop.Condition),
                    () =>
                    {
                        Execute(loop.Body);
                        Repeat(remaining - 1);
                    },
                    () => { }
                );
            }
        }
    }

    private void Abandon(While loop, Iteration probe, Variable[] changed, Variable? flag)
    {
        const string reason = "the number of iterations is not known when the loop starts";
        Pin(flag is null ? [] : [probe.Next[flag]]);
        PinCarried(probe, [.. probe.Start.Keys]);
        foreach (Variable variable in flag is null ? changed : [.. changed, flag])
        {
            Node unknown = graph.Opaque(variable.Kind, variable.TypeName, reason, loop.Site);
            values[variable] =
                variable.Kind == Kind.Real && probe.Increment(graph, variable) is not null
                    ? graph.Add(values[variable]!, unknown)
                    : unknown;
        }
    }

    private void SumUp(While loop, LoopRange range, Variable[] changed, Variable? flag)
    {
        values[throws] = graph.Add(Throws, graph.Select(range.NeverEnds, graph.One, graph.Zero));
        Node to = graph.Select(pathInLoop, range.To, range.From);
        Node outerRun = loopsRun;
        loopsRun = graph.And(loopsRun, graph.Compare(Op.Less, range.From, range.To));
        Iteration iteration = IterateWithLags(loop, flag, changed, range);
        loopsRun = outerRun;
        Node Sum(Node term) => graph.Locate(graph.Sum(level, range.From, to, term), loop.Site);
        Node Any(Node condition) =>
            graph.Compare(Op.Less, graph.Zero, Sum(graph.Select(condition, graph.One, graph.Zero)));

        Pin(range.From, to);
        Variable[] watched = PinCarried(iteration, [.. changed.Except(range.Starts.Keys)]);
        foreach (Variable variable in changed)
        {
            values[variable] =
                range.Finals.TryGetValue(variable, out Node? final) ? final
                : iteration.Increment(graph, variable) is { } term
                    ? AddSum(loop, variable, Sum(graph.ToReal(term)), watched.Contains(variable))
                : iteration.SoleWrite(graph, variable, level) is var (when, value)
                    ? graph.Select(Any(when), value, values[variable]!)
                : iteration.Start[variable];
        }

        if (flag is not null)
        {
            values[flag] = Any(iteration.Next[flag]);
        }
    }

    private Node AddSum(While loop, Variable total, Node sum, bool isWatched)
    {
        graph.Name(sum, total.Name);
        if (level == 0 && !isUnrolling && !isWatched && total != throws && !cells.Contains(total))
        {
            outermostSums.Add((loop, total, sum));
        }
        else if (level == 0)
        {
            Pin(sum);
        }

        return graph.Add(
            values[total]!,
            total.Kind == Kind.Real ? sum : graph.Code(Kind.Int, "", "(int)(long){0}", sum)
        );
    }

    /// <summary>
    /// A total that nothing else reads passes its earlier value on untouched. Everything else is pinned.
    /// Returns the pinned variables, whose running values must stay in the loop.
    /// </summary>
    private Variable[] PinCarried(Iteration iteration, Variable[] variables)
    {
        Dictionary<Variable, Node?> increments = variables.ToDictionary(v => v, v => iteration.Increment(graph, v));
        Pin([iteration.Condition, .. variables.Select(v => increments[v] ?? iteration.Next[v])]);

        // All that is pinned counts, since an inner loop or an array may have hidden a read behind an opaque node.
        HashSet<Node> read = [.. Walk.Reachable(pinned, node => node.HasOpaque && node.Id >= iteration.FirstFresh)];
        Variable[] watched = [.. variables.Where(v => read.Contains(iteration.Start[v]) || increments[v] is null)];
        Pin([.. watched.Select(v => values[v]!)]);
        return watched;
    }
}
