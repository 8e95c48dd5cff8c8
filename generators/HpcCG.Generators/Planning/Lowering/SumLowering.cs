using System.Collections.Immutable;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Turns expressions of a closed form into instructions, and their sums, tables and recurrences into loops.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="scatter">Given a band, an index that is in range and a value, what adds that.</param>
internal sealed class SumLowering(Graph graph, Func<int, Node, Node, Instruction> scatter)
{
    private readonly Node direction = graph.ExternalBuffer("direction", "pass.D", isActive: true);
    private readonly Dictionary<Node, Table> tables = [];
    private ImmutableDictionary<Node, Node> values = ImmutableDictionary<Node, Node>.Empty;
    private ImmutableDictionary<Node, Loop> ranges = ImmutableDictionary<Node, Loop>.Empty;
    private Block output = [];

    /// <summary>The tables that lie in the caller's memory.</summary>
    public Dictionary<Node, Table> SharedTables { get; } = [];

    public void Add(Instruction instruction) => output.Add(instruction);

    /// <summary>Says what stands for a node, until the end of the block.</summary>
    public void Bind(Node node, Node value) => values = values.SetItem(node, value);

    public void Bind(Node loop, Table table)
    {
        tables[loop] = table;
        Bind(loop, loop);
    }

    /// <summary>A whole program, simplified. Every test of an index needs a length, so each is found as early as it can be.</summary>
    public Block Program(Action lower) =>
        LoopPasses.Simplifier.Run(
            graph,
            Capture(() =>
            {
                Value(graph.Length(graph.Array(Arrays.Point)));
                lower();
            })
        );

    public Block Capture(Action lower)
    {
        (Block outer, var known, var around) = (output, values, ranges);
        Block inner = output = [];
        lower();
        (output, values, ranges) = (outer, known, around);
        return inner;
    }

    /// <summary>Runs the loops that the roots need, then the roots that are effects.</summary>
    public void Prepare(IReadOnlyList<Node> roots)
    {
        foreach (LoopGroup group in Schedule.Loops(graph, roots, values.ContainsKey))
        {
            Run(group);
        }

        // Every load comes before the first store, which could otherwise be taken to alias it.
        Node[] scatters = [.. roots.Where(root => root.Op == Op.Scatter)];
        Define(scatters.SelectMany(effect => effect.Args));
        Array.ForEach(scatters, Scatter);
    }

    public void Run(LoopGroup group)
    {
        Define(group.Invariants);
        foreach (Loop loop in group.Loops)
        {
            if (!group.IsSequential)
            {
                Sum(group.Level, loop);
            }
            else if (loop.Sums[0].IsRecurrence)
            {
                Recur(loop, new Recurrence(graph, loop.Sums[0]));
            }
            else
            {
                Search(loop, loop.Sums[0]);
            }
        }
    }

    /// <summary>Computes these here, so that loops further on need not. A history is no value, and is read in place.</summary>
    public void Define(IEnumerable<Node> nodes)
    {
        foreach (Node node in nodes.Where(node => node.Op != Op.History))
        {
            Value(node);
        }
    }

    /// <summary>Adds a loop over the range of a sum, whose body is lowered with the counter known.</summary>
    public void Iterate(int level, Loop loop, Action<Node> body, bool isBackward = false)
    {
        Node index = graph.Index(level);
        Node counter = graph.NewName(graph.NameOf(index) ?? "i", Kind.Int);
        (Node from, Node to) = (Value(loop.From), Value(loop.To));
        Block block = Capture(() =>
        {
            Bind(index, counter);
            ranges = ranges.SetItem(index, loop);
            body(counter);
        });
        Add(new For(counter, from, to, block, loop.Site) { IsBackward = isBackward });
    }

    /// <summary>A variable, or an expression of integers, for a node whose loops have run.</summary>
    public Node Value(Node node)
    {
        if (values.Find(node) is { } known)
        {
            return known;
        }

        Node value = node switch
        {
            { Op: Op.Function } when MathFunctions.Get(node.Text).IsIdentity => Value(node[0]),
            { Op: Op.Load } => Load(node),
            { Op: Op.Length, Args: [{ Op: Op.Array }] } => graph.Length(graph.Array(Arrays.Point)),
            _ => graph.With(node, [.. node.Args.Select(Value)]),
        };
        Bind(node, LoopPasses.Simplifier.IsInline(value) ? value : Name(value, graph.NameOf(node) ?? ""));
        if (node.Op == Op.Span)
        {
            Value(graph.Length(node));
        }

        return values[node];
    }

    private Node Name(Node value, string label)
    {
        Node name = graph.NewNameFor(value, label);
        Add(new Let(name, value));
        return name;
    }

    private void Sum(int level, Loop loop)
    {
        Dictionary<Node, Node> totals = loop
            .Sums.Where(sum => !sum.IsStored)
            .ToDictionary(sum => sum, sum => NewCell(sum, graph.Zero, "sum"));
        Dictionary<Node, Table> stored = loop.Sums.Where(sum => sum.IsStored).ToDictionary(sum => sum, Reserve);
        Iterate(
            level,
            loop,
            counter =>
            {
                Prepare([.. loop.Terms]);
                output.AddRange([
                    .. stored.Select(table => new Write(
                        table.Value.At(graph, 0, graph.Subtract(counter, Value(loop.From))),
                        Value(table.Key[2])
                    )),
                ]);
                output.AddRange([.. totals.Select(total => new Accumulate(total.Value, Value(total.Key[2])))]);
            }
        );
        totals.ToList().ForEach(total => Bind(total.Key, total.Value));
        stored.ToList().ForEach(table => Bind(table.Key, table.Value));
    }

    private void Recur(Loop loop, Recurrence recurrence)
    {
        int level = recurrence.Loop.Level;
        Table histories = Reserve(recurrence.Loop);
        Node[] states =
        [
            .. recurrence.Initial.Select(
                (first, k) => NewCell(graph.State(level, k), Value(first), graph.NameOf(recurrence.Loop) ?? "state")
            ),
        ];
        void Record(Node position) =>
            output.AddRange(states.Select((state, k) => new Write(histories.At(graph, k, position), state)));

        Record(recurrence.IsBackward ? graph.Offset(histories.Length, -1) : graph.Int(0));
        Iterate(
            level,
            loop,
            counter =>
            {
                // Every next value is computed before any variable changes.
                foreach ((Node state, int k) in states.Select((state, k) => (state, k)))
                {
                    Bind(graph.State(level, k), Name(state, ""));
                }

                Prepare(recurrence.Next);
                output.AddRange([.. recurrence.Next.Select((next, k) => new Write(states[k], Value(next)))]);
                Record(graph.Offset(graph.Subtract(counter, Value(loop.From)), recurrence.IsBackward ? 0 : 1));
            },
            recurrence.IsBackward
        );
        Bind(recurrence.Loop, histories);
    }

    private void Search(Loop loop, Node search)
    {
        (Node counter, Node goesOn, Node end) = (
            graph.NewName("i", Kind.Int),
            graph.NewName("goesOn", Kind.Bool),
            Value(loop.To)
        );
        output.AddRange([new Write(counter, Value(loop.From)), new Write(goesOn, graph.Less(counter, end))]);
        Node found = NewCell(search, graph.ToReal(end), "first");
        Block body = Capture(() =>
        {
            Bind(graph.Index(search.Level), Name(counter, ""));
            Prepare([search[2]]);
            Node passes = graph.Compare(Op.Equal, Value(search[2]), graph.Zero);
            Add(new Branch(passes, [], [new Write(found, graph.ToReal(counter))]));
            Add(new Write(counter, graph.Offset(counter, 1)));
            Add(new Write(goesOn, graph.And(passes, graph.Less(counter, end))));
        });
        Add(new Repeat(goesOn, body, graph.SiteOf(search)));
        Bind(search, found);
    }

    private Node NewCell(Node like, Node initial, string otherwise)
    {
        Node cell = graph.NewName(
            graph.NameOf(like) ?? otherwise,
            Kind.Real,
            like.DependsOnPoint || like.Op == Op.State
        );
        Add(new Write(cell, initial));
        return cell;
    }

    private Table Reserve(Node loop)
    {
        if (SharedTables.Find(loop) is { } shared)
        {
            return shared;
        }

        int count = loop.IsRecurrence ? new Recurrence(graph, loop).Count : 1;
        Node length = graph.Offset(graph.Count(Value(loop[0]), Value(loop[1])), loop.IsRecurrence ? 1 : 0);
        Node[] buffers =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => graph.NewBuffer(graph.NameOf(loop) ?? "table", loop.DependsOnPoint)),
        ];
        output.AddRange(buffers.Select(buffer => new Resize(buffer, graph.Int(0), length, Clears: false)));
        return new Table([.. buffers.Select(buffer => (buffer, graph.Int(0)))], length);
    }

    /// <summary>A miss gives zero. It is a fault where the user's method would have made the load, which a table's never is.</summary>
    private Node Load(Node load)
    {
        Node index = Value(load[1]);
        if (load.IsLookup)
        {
            (Node loop, int variable) = load.IsLoadOfHistory ? (load[0][0], load[0].Integer) : (load[0], 0);
            Node element = tables[loop].At(graph, variable, index);
            return IsInTable(load[1], loop)
                ? element
                : graph.With(element, [element[0], element[1], graph.Within(index, tables[loop].Length), graph.False]);
        }

        Node array = load[0].IsArray(Arrays.Direction) ? direction : Value(load[0]);
        Node test = graph.And(IsInRange(load[1], load[0]), graph.Expect(Op.Likely, Value(load[2])));
        return graph.Load(array, index, test, test.IsTrue ? test : Value(load[3]), load.Kind, load.TypeName);
    }

    /// <summary>What would lie outside the gradient is zero, since its load was never made.</summary>
    private void Scatter(Node effect) =>
        Add(
            new Branch(
                IsInRange(effect[0], graph.Array(Arrays.Point)),
                [scatter(effect.Integer, Value(effect[0]), Value(effect[1]))],
                []
            )
        );

    private Node IsInRange(Node index, Node array)
    {
        Node length = graph.Length(array.Op == Op.Array ? graph.Array(Arrays.Point) : array);
        (Node counter, int offset) = graph.SplitConstant(index);
        bool isPlain =
            ranges.Find(counter) is { From.IsConstant: true } range
            && range.From.Number + offset >= 0
            && graph.Distance(range.To, length) is { } excess and > int.MinValue and <= 0
            && (long)excess + offset <= 0;
        return isPlain ? graph.True : graph.Within(Value(index), Value(length));
    }

    /// <summary>A table has an element for each iteration of a loop over its own range, and a history one more.</summary>
    private bool IsInTable(Node position, Node loop) =>
        graph.SplitConstant(graph.Add(position, loop[0])) is var (counter, offset)
        && ranges.Find(counter) is { } range
        && (range.From, range.To) == (loop[0], loop[1])
        && (offset == 0 || (offset == 1 && loop.IsRecurrence));
}
