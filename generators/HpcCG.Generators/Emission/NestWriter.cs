using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes loops that take one iteration at a time. Their values are scalars, or vectors with a row in each lane.</summary>
/// <param name="scalars">Writes the counters and indices.</param>
/// <param name="values">Writes the values.</param>
/// <param name="type">The type of a value.</param>
internal abstract class NestWriter(ScalarWriter scalars, ExpressionWriter values, string type)
{
    protected ScalarWriter Scalars => scalars;

    protected Graph Graph => scalars.Graph;

    protected CodeWriter Code => scalars.Code;

    /// <summary>The call that finds memory for a table, or for the histories of a recurrence.</summary>
    public static string Reservation(ScalarWriter scalars, Node loop, string tables, int slot, string type)
    {
        string range = $"{slot}, {scalars.Text(loop[0])}, {scalars.Text(loop[1])}";
        return loop.IsRecurrence
            ? $"{tables}.ReserveHistories<{type}>({range}, variables: {new Recurrence(scalars.Graph, loop).Count})"
            : $"{tables}.Reserve<{type}>({range})";
    }

    /// <summary>Runs the loops that the roots need, then the roots that are effects.</summary>
    public virtual void Prepare(IReadOnlyList<Node> roots)
    {
        foreach (LoopGroup group in Schedule.Loops(Graph, roots, values.IsKnown))
        {
            Dictionary<Node, string> totals = DeclareTotals(group, ReserveRowTable);
            WriteGroup(group, totals);
            foreach (KeyValuePair<Node, string> total in totals)
            {
                values.Bind(total.Key, total.Value);
            }
        }

        foreach (Node effect in roots.Where(root => root.Kind == Kind.Effect && root.Op != Op.Sum))
        {
            Perform(effect);
        }
    }

    /// <summary>Computes the group's invariants, and returns the local that takes each loop's result.</summary>
    public Dictionary<Node, string> DeclareTotals(LoopGroup group, Func<Node, string> declareTable)
    {
        foreach (Node invariant in group.Invariants)
        {
            Define(invariant);
        }

        return group.Sums.ToDictionary(
            sum => sum,
            sum =>
                sum.IsStored
                    ? declareTable(sum)
                    : scalars.Local(Graph.NameOf(sum) ?? "sum", type == "double" ? "0.0" : $"{type}.Zero")
        );
    }

    /// <summary>Each loop of the group over its own range, which may be clipped, and may skip what vectors have done.</summary>
    public void WriteLoops(LoopGroup group, Dictionary<Node, string> totals, bool isChunked, string? done)
    {
        foreach (Loop loop in group.Loops)
        {
            string i = scalars.CounterName(group.Level);
            string from = scalars.Text(loop.From);
            string to = scalars.Text(loop.To);
            string end = scalars.Names.Fresh("end");
            string first = isChunked ? $"int.Max({from}, chunk.From)" : from;
            string start =
                $"int {i} = {(done is null ? first : $"{done}.Skip({first})")}, {end} = {(isChunked ? $"int.Min({to}, chunk.To)" : to)}";
            string step = done is null ? $"{i}++" : $"{i} = {done}.Skip({i} + 1)";
            Code.Block(
                $"for ({start}; {i} < {end}; {step})",
                () => WriteIteration(group.Level, loop, i, () => AddTerms(loop, totals))
            );
        }
    }

    /// <summary>A recurrence, or a search.</summary>
    public void WriteInOrder(LoopGroup group, Dictionary<Node, string> totals)
    {
        Loop loop = group.Loops[0];
        if (loop.Sums[0].IsRecurrence)
        {
            WriteRecurrence(loop, totals[loop.Sums[0]]);
        }
        else
        {
            WriteSearch(loop, totals[loop.Sums[0]]);
        }
    }

    protected abstract void Define(Node invariant);

    protected abstract void Perform(Node effect);

    protected abstract void WriteGroup(LoopGroup group, Dictionary<Node, string> totals);

    protected virtual void Scope(IEnumerable<Node> roots, Action body) => scalars.Scope(roots, body);

    /// <summary>A loop that is not empty, taking its iterations a stride apart: 0, 4, 8, and then 1, 5, 9 and so on.</summary>
    protected void WriteInStrides(LoopGroup group, Dictionary<Node, string> totals, string stride)
    {
        Loop loop = group.Loops[0];
        string i = scalars.CounterName(group.Level);
        string phase = scalars.Names.Fresh("phase");
        string step = scalars.Names.Fresh("step");
        string count = scalars.Local("count", scalars.Text(Graph.Subtract(loop.To, loop.From)));
        void Iteration()
        {
            Code.Line($"int {i} = {step} + ({scalars.Text(loop.From)});");
            WriteIteration(group.Level, loop, i, () => AddTerms(loop, totals));
        }

        Code.Block(
            $"for (int {phase} = 0; {phase} < {stride}; {phase}++)",
            () => Code.Block($"for (int {step} = {phase}; {step} < {count}; {step} += {stride})", Iteration)
        );
    }

    private string ReserveRowTable(Node loop) =>
        scalars.Local(
            Graph.NameOf(loop) ?? "table",
            Reservation(scalars, loop, ScalarWriter.RowTables, scalars.NewRowTable(), type)
        );

    private void WriteIteration(int level, Loop loop, string counter, Action finish) =>
        Scope(
            loop.Terms,
            () =>
            {
                scalars.Bind(Graph.Index(level), counter);
                Prepare([.. loop.Terms]);
                finish();
            }
        );

    private void AddTerms(Loop loop, Dictionary<Node, string> totals)
    {
        foreach (Node sum in loop.Sums)
        {
            if (sum.IsStored)
            {
                Code.Line(
                    $"{totals[sum]}[{scalars.Text(Graph.Subtract(Graph.Index(sum.Level), loop.From))}] = {values.Text(sum[2])};"
                );
            }
            else
            {
                values.Accumulate(totals[sum], sum[2]);
            }
        }
    }

    private void WriteSearch(Loop loop, string result)
    {
        Node search = loop.Sums[0];
        string i = scalars.CounterName(search.Level);
        string end = scalars.Local("end", scalars.Text(loop.To));
        Code.Line($"{result} = {end};");
        Code.Block(
            $"for (int {i} = {scalars.Text(loop.From)}; {i} < {end}; {i}++)",
            () =>
                WriteIteration(
                    search.Level,
                    loop,
                    i,
                    () =>
                        Code.Line(
                            $"if ({scalars.Get(search[2]).Within(Precedence.Sum)} != 0) {{ {result} = {i}; break; }}"
                        )
                )
        );
    }

    private void WriteRecurrence(Loop loop, string storage)
    {
        Recurrence recurrence = new(Graph, loop.Sums[0]);
        int level = recurrence.Loop.Level;
        string[] states =
        [
            .. recurrence.Initial.Select(
                (first, k) => scalars.Local(Graph.NameOf(Graph.State(level, k)) ?? "state", values.Text(first))
            ),
        ];
        string[] histories =
        [
            .. states.Select(
                (_, k) => scalars.Local("history", $"Hpc::Tables.History({storage}, {k}, {states.Length})")
            ),
        ];
        void Record(string position)
        {
            for (int k = 0; k < states.Length; k++)
            {
                Code.Line($"{histories[k]}[{position}] = {states[k]};");
            }
        }

        string i = scalars.CounterName(level);
        string from = scalars.Local("first", scalars.Text(loop.From));
        string to = scalars.Local("end", scalars.Text(loop.To));
        Record(recurrence.IsBackward ? "^1" : "0");
        Code.Block(
            recurrence.IsBackward
                ? $"for (int {i} = {to}; {i}-- > {from}; )"
                : $"for (int {i} = {from}; {i} < {to}; {i}++)",
            () =>
                Scope(
                    [],
                    () =>
                    {
                        BindStates(recurrence, states);
                        WriteIteration(level, loop, i, () => Advance(recurrence, states));
                        Record(recurrence.IsBackward ? $"{i} - {from}" : $"{i} - {from} + 1");
                    }
                )
        );
    }

    private void BindStates(Recurrence recurrence, string[] states)
    {
        int bit = 1 << recurrence.Loop.Level;
        foreach (Node node in Walk.Reachable(recurrence.Next, node => (node.States & bit) != 0))
        {
            if (node.Op == Op.State && node.States == bit)
            {
                values.Bind(node, states[node.Coefficients[0]]);
            }
        }
    }

    /// <summary>Every next value is computed before any variable changes.</summary>
    private void Advance(Recurrence recurrence, string[] states)
    {
        string[] next = [.. recurrence.Next.Select(value => scalars.Local("next", values.Text(value)))];
        for (int k = 0; k < states.Length; k++)
        {
            Code.Line($"{states[k]} = {next[k]};");
        }
    }
}
