using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

// Loops. The body runs once to find the counters, and again, with the counters known, to find the sums.
internal sealed partial class SymbolicEvaluator
{
    private const int MostUnrolledCopies = 128;

    private int copies = 1;

    public int LongestUnrolledLoop { get; init; } = Unrolling.LongestLoop;

    private void ExecuteLoop(While loop)
    {
        LoopBody body = Describe(loop);
        if (CountUpToBreak(body) is not var (probe, range))
        {
            probe = Probe(body);
            range = LoopRange.Find(graph, Level, probe, values);
        }
        else
        {
            body = WithoutBreak(body);
        }

        if (
            range?.Count is { IsConstant: true, Integer: var count }
            && count <= LongestUnrolledLoop
            && copies * count <= MostUnrolledCopies
        )
        {
            Unroll(loop, Math.Max(count, 0));
            return;
        }

        body = body with { Changed = [.. body.Changed.Where(v => probe.Next[v] != probe.Start[v])] };
        if (range is null)
        {
            Abandon(body, probe);
        }
        else
        {
            SumUp(OpenWindows(body, probe, range), range);
        }

        Execute(loop.Header);
    }

    private LoopBody Describe(While loop)
    {
        Statement[] statements = [.. Statement.Flatten(loop.Children)];
        bool stores = statements.Any(s => s is Store);

        // Running on past a return is harmless only if the later iterations can do nothing but compute.
        Variable? flag = (stores && !loop.ReturnsResult) || HasCalls(loop) ? null : loop.ReturnFlag;
        IEnumerable<Variable> assigned = Statement
            .Assigned(loop.Children)
            .Concat(stores ? scratch.Live : [])
            .Append(throws);
        return new LoopBody(loop, flag, [.. assigned.Where(v => v != flag && values[v] is not null)]);
    }

    private static bool HasCalls(While loop) =>
        Statement.Flatten(loop.Children).Any(s => s.Expressions.Any(e => e.HasCall));

    private static LoopBody WithoutBreak(LoopBody body) =>
        body with
        {
            Flag = body.Loop.BreakFlag,
            Changed = [.. body.Changed.Where(v => v != body.Loop.BreakFlag)],
        };

    /// <summary>A break whose test owes nothing to earlier iterations only shortens the range, and a search finds by how much.</summary>
    private (Iteration Probe, LoopRange? Range)? CountUpToBreak(LoopBody body)
    {
        if (body.Loop.BreakFlag is not { } flag || HasCalls(body.Loop) || !KeepsHistories)
        {
            return null;
        }

        body = WithoutBreak(body);
        Iteration probe = Probe(body);
        Node breaks = probe.Next[flag];
        Rewriter goingOn = new(
            graph,
            (_, node) =>
                node == breaks ? graph.False
                : graph.Not(breaks) == node ? graph.True
                : node.HasOpaque ? null
                : node
        );
        Iteration unbroken = probe with
        {
            Next = probe.Next.ToDictionary(next => next.Key, next => goingOn.Rewrite(next.Value)),
        };
        if (breaks.IsConstant || LoopRange.Find(graph, Level, unbroken, values) is not { Step: 1 } whole)
        {
            return null;
        }

        Substitution counters = new(
            graph,
            whole.Starts.ToDictionary(counter => probe.Start[counter.Key], counter => counter.Value)
        );
        Node test = counters.Apply(breaks);
        if (
            !probe.IsFixed(test)
            || whole.Starts.Keys.Any(counter => !probe.IsFixed(counters.Apply(probe.Next[counter])))
        )
        {
            return null;
        }

        Node last = FirstIndex(body.Loop, whole.From, graph.Select(pathInLoop, whole.To, whole.From), test);
        Node hasBroken = graph.Compare(Op.Less, last, whole.To);
        Node to = graph.Select(hasBroken, graph.Offset(last, 1), whole.To);
        var finals = whole.Finals.ToDictionary(
            final => final.Key,
            final =>
                graph.Select(hasBroken, AtIndex(counters.Apply(probe.Next[final.Key]), last, hasBroken), final.Value)
        );
        Node neverEnds = graph.And(whole.NeverEnds, graph.Not(hasBroken));
        return neverEnds.IsFalse
            ? (probe, whole with { To = to, Count = graph.Subtract(to, whole.From), Finals = finals })
            : null;
    }

    /// <summary>The first index at which a test holds, or else the end.</summary>
    private Node FirstIndex(While loop, Node from, Node to, Node test)
    {
        Node search = graph.Loop(Loops.First, Level, from, to, graph.Select(test, graph.One, graph.Zero));
        return graph.Code(Kind.Int, "", "(int){0}", graph.Name(graph.Locate(search, loop.Site), "stop"));
    }

    /// <summary>The variables that take what a return inside the loop gives. Only the first such write counts.</summary>
    private static Variable[] ResultsOf(LoopBody body)
    {
        bool Returns(List<Statement> block) =>
            block.OfType<Assign>().Any(assign => assign.Target == body.Flag && assign.Value.IsTrue);

        IEnumerable<List<Statement>> blocks = Statement
            .Flatten(body.Loop.Children)
            .OfType<If>()
            .SelectMany(branch => new[] { branch.Then, branch.Otherwise });
        return body.Flag is null || body.Flag != body.Loop.ReturnFlag
            ? []
            : [.. blocks.Append(body.Loop.Body).Where(Returns).SelectMany(Statement.Assigned)];
    }

    /// <summary>A penalty that differs from one iteration to another is that of the first to return it.</summary>
    private Node FirstResult(Variable result, LoopBody body, Iteration iteration, LoopRange range, Node returns)
    {
        Node test = iteration.Next[body.Flag!];
        Node start = iteration.Start[result];
        if (
            !KeepsHistories
            || range.Step != 1
            || result.Kind != Kind.Real
            || scratch.Holds(result)
            || result.Name.Length > 0
        )
        {
            return start;
        }

        Node value = Substitution.Apply(graph, iteration.Next[result], start, values[result]!);
        if (!iteration.IsFixed(value) || !iteration.IsFixed(test))
        {
            return start;
        }

        Node first = FirstIndex(body.Loop, range.From, graph.Select(returns, range.To, range.From), test);
        return graph.Select(returns, AtIndex(value, first, returns), values[result]!);
    }

    /// <summary>Runs an iteration before its counters are known. An enclosing loop must not learn from its accesses.</summary>
    private Iteration Probe(LoopBody body)
    {
        int mark = scratch.Accesses.Count;
        Iteration probe = Iterate(body, range: null);
        Access[] accesses = [.. scratch.Accesses.Skip(mark)];
        scratch.Accesses.RemoveRange(mark, accesses.Length);
        return probe with { Accesses = accesses };
    }

    /// <summary>Runs one iteration from unknown values, except for those that follow from the range, and takes it back.</summary>
    private Iteration Iterate(LoopBody body, LoopRange? range)
    {
        int firstFresh = graph.Nodes.Count;
        Dictionary<Variable, Node> start = body.Changed.ToDictionary(
            v => v,
            v => range is not null && range.Starts.TryGetValue(v, out Node? value) ? value : Carried(body.Loop, v)
        );
        Node condition = graph.True;
        Node outerPath = pathInLoop;
        loops.Enter(range?.From, range?.To);
        pathInLoop = graph.True;
        Dictionary<Variable, Node> next = values.Try(() => condition = RunIteration(body, start));
        loops.Leave();
        pathInLoop = outerPath;
        return new Iteration(start, next, condition, firstFresh);
    }

    private Node RunIteration(LoopBody body, Dictionary<Variable, Node> start)
    {
        foreach (Variable variable in body.Changed)
        {
            values[variable] = start[variable];
        }

        if (body.Flag is not null)
        {
            values[body.Flag] = graph.False;
        }

        foreach (Window window in body.Windows)
        {
            CopyCellsToArray(window);
        }

        Execute(body.Loop.Header);
        Node condition = Evaluate(body.Loop.Condition);
        Execute(body.Loop.Body);
        foreach (Window window in body.Windows)
        {
            CopyArrayToCells(window);
        }

        return condition;
    }

    private Node Carried(While loop, Variable variable)
    {
        string name = variable.Name.Length > 0 ? $"'{variable.Name}'" : "a value";
        return scratch.Holds(variable)
            ? UnknownContents(loop)
            : graph.Opaque(
                variable.Kind,
                variable.TypeName,
                $"{name} is carried from one iteration to the next",
                loop.Site
            );
    }

    private Node UnknownContents(While loop) =>
        graph.Element(graph.Opaque(Kind.Real, "", ScratchMemory.Reason, loop.Site), graph.Position);

    private void Unroll(While loop, int count)
    {
        int outer = copies;
        copies = copies * Math.Max(count, 1);
        Repeat(count);
        copies = outer;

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

    private void Abandon(LoopBody body, Iteration probe)
    {
        (While loop, Variable? flag, Variable[] changed) = body;
        scratch.Accesses.AddRange(probe.Accesses);
        const string reason = "the number of iterations is not known when the loop starts";
        foreach (Variable variable in flag is null ? changed : [.. changed, flag])
        {
            Node unknown = scratch.Holds(variable)
                ? UnknownContents(loop)
                : graph.Opaque(variable.Kind, variable.TypeName, reason, loop.Site);
            values[variable] =
                variable.Kind == Kind.Real && probe.Increment(graph, variable) is not null
                    ? graph.Add(values[variable]!, unknown)
                    : unknown;
        }
    }

    private void SumUp(LoopBody body, LoopRange range)
    {
        (While loop, Variable? flag, Variable[] changed) = body;
        values[throws] = graph.Add(Throws, graph.Select(range.NeverEnds, graph.One, graph.Zero));
        Node to = graph.Select(pathInLoop, range.To, range.From);
        Node outerRun = loopsRun;
        loopsRun = graph.And(loopsRun, graph.Compare(Op.Less, range.From, range.To));
        Iteration iteration = IterateWithLags(body, range);
        loopsRun = outerRun;
        Variable[] results = ResultsOf(body);
        if (KeepsHistories)
        {
            Variable[] numbers =
            [
                .. changed
                    .Except(range.Starts.Keys)
                    .Except(results)
                    .Where(v => v.Kind == Kind.Real && v != throws && !scratch.Holds(v)),
            ];
            iteration = new Recurrences(graph, Level, range, to, values, loop.Site).Extract(iteration, numbers);
        }
        Node Sum(Node term) =>
            graph.Locate(
                records.Regroup(range, term) is var (count, ofRecord)
                    ? graph.Sum(Level, graph.Int(0), graph.Select(pathInLoop, count, graph.Int(0)), ofRecord)
                    : graph.Sum(Level, range.From, to, term),
                loop.Site
            );
        Node Any(Node condition) =>
            graph.Compare(Op.Less, graph.Zero, Sum(graph.Select(condition, graph.One, graph.Zero)));

        foreach (Variable variable in changed)
        {
            values[variable] =
                range.Finals.TryGetValue(variable, out Node? final) ? final
                : iteration.Increment(graph, variable) is { } term ? AddSum(variable, Sum(graph.ToReal(term)))
                : iteration.SoleWrite(graph, variable, Level) is var (when, value)
                    ? graph.Select(Any(when), value, values[variable]!)
                : results.Contains(variable) ? FirstResult(variable, body, iteration, range, Any(iteration.Next[flag!]))
                : LastValue(variable, iteration, range);
        }

        foreach (Window window in body.Windows)
        {
            CloseWindow(loop, window, iteration, range);
        }

        if (flag is not null)
        {
            values[flag] = Any(iteration.Next[flag]);
        }
    }

    /// <summary>A number that each iteration overwrites keeps what the last one gave it.</summary>
    private Node LastValue(Variable variable, Iteration iteration, LoopRange range)
    {
        if (variable.Kind != Kind.Real || scratch.Holds(variable) || !iteration.IsFixed(iteration.Next[variable]))
        {
            return iteration.Start[variable];
        }

        Node runs = graph.Compare(Op.Less, range.From, range.To);
        Node last = range.Step == 1 ? graph.Offset(range.To, -1) : range.From;
        return graph.Select(runs, AtIndex(iteration.Next[variable], last, runs), values[variable]!);
    }

    private Node AddSum(Variable total, Node sum)
    {
        graph.Name(sum, total.Name);
        return graph.Add(
            values[total]!,
            total.Kind == Kind.Real ? sum : graph.Code(Kind.Int, "", "(int)(long){0}", sum)
        );
    }
}
