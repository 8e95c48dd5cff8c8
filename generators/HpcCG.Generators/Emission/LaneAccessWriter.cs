using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>
/// Writes the loads and scatters of inner loops whose elements differ from lane to lane. Where the lanes turn out to meet
/// consecutive elements, as they do away from the edges of a convolution, that is one access. Otherwise it is one for each lane.
/// </summary>
internal sealed class LaneAccessWriter(ScalarWriter scalars, VectorPlan plan, Width width)
{
    private readonly Graph graph = scalars.Graph;
    private readonly CodeWriter code = scalars.Code;
    private Dictionary<Node, Node> knownStarts = [];

    /// <summary>The name of the counter's value in the first lane.</summary>
    public string FirstRow { get; set; } = "";

    /// <summary>The counter's value in the first lane.</summary>
    public Node FirstLane => graph.Code(Kind.Int, "", $"(int){FirstRow}");

    public Node LastLane => graph.Add(FirstLane, graph.Code(Kind.Int, "", $"{width.Count} - 1"));

    private Node Counter => graph.Index(plan.Level);

    public (Node Index, Node IsInSlice, Node Array) PartsOf(Node access) =>
        access.Op == Op.Scatter
            ? (access[0], graph.True, graph.Array(Arrays.Point))
            : (access[1], access[2], access[0]);

    /// <summary>The condition that the lanes meet consecutive elements. The first two corners are the first lane and the last.</summary>
    public Node IsConsecutive(Corners corners, Node index, Node isInSlice)
    {
        Node change = graph.Subtract(corners.At(1, index), corners.At(0, index));
        return graph.And(
            corners.IsAffine(index, isInSlice),
            graph.Compare(Op.Equal, change, graph.Subtract(LastLane, FirstLane))
        );
    }

    /// <summary>Writes code in which these accesses are known to be consecutive and in range, from the given elements on.</summary>
    public void WithStarts(Dictionary<Node, Node> starts, Action body)
    {
        knownStarts = starts;
        body();
        knownStarts = [];
    }

    /// <summary>Returns the local that holds the leaf.</summary>
    public string Load(Node leaf, Func<Node, string, string> fetch)
    {
        if (knownStarts.TryGetValue(leaf, out Node? start))
        {
            return scalars.Local("window", fetch(leaf[0], scalars.Text(start)));
        }

        string result = scalars.Names.Fresh("gathered");
        code.Line($"{width.Type} {result};");
        if (plan.Lanes.MayBeConsecutive(leaf))
        {
            (string test, string first) = Consecutive(leaf);
            code.Block($"if ({test})", () => scalars.Branch(() => code.Line($"{result} = {fetch(leaf[0], first)};")));
            code.Else(() => LoadEachLane(leaf, result));
        }
        else
        {
            LoadEachLane(leaf, result);
        }

        return result;
    }

    public void Scatter(Node scatter, string value)
    {
        string share = scalars.Local("share", value);
        void AddAt(string first) =>
            code.Line($"{width.Helpers}.Add({scalars.Target(scatter.Integer)}, {first}, {share});");
        if (knownStarts.TryGetValue(scatter, out Node? start))
        {
            AddAt(scalars.Text(start));
            return;
        }

        (string test, string first) = Consecutive(scatter);
        code.Block($"if ({test})", () => AddAt(first));
        code.Else(() =>
        {
            string lanes = scalars.Local("shares", share);
            ForEachLane(
                [scatter[0]],
                lane =>
                    scalars.Scatter(
                        scatter.Integer,
                        scalars.Text(scatter[0]),
                        $"{width.Helpers}.Lane(ref {lanes}, {lane})"
                    )
            );
        });
    }

    public void ForEachLane(IEnumerable<Node> roots, Action<string> body)
    {
        string lane = scalars.Names.Fresh("lane");
        code.Block(
            $"for (int {lane} = 0; {lane} < {width.Count}; {lane}++)",
            () =>
                scalars.Scope(
                    roots,
                    () =>
                    {
                        scalars.Bind(Counter, scalars.Local("row", $"(int){FirstRow} + {lane}"));
                        body(lane);
                    }
                )
        );
    }

    // The lanes are a local of their own, since taking a vector's address keeps it out of registers.
    private void LoadEachLane(Node leaf, string result)
    {
        string lanes = scalars.Local("lanes", width.Zero);
        Node value = leaf.Kind == Kind.Bool ? graph.Select(leaf, graph.One, graph.Zero) : leaf;
        ForEachLane([value], lane => code.Line($"{width.Helpers}.Lane(ref {lanes}, {lane}) = {scalars.Text(value)};"));
        code.Line($"{result} = {(leaf.Kind == Kind.Bool ? width.IsNonZero(lanes) : lanes)};");
    }

    private (string Test, string First) Consecutive(Node access)
    {
        (Node index, Node isInSlice, Node array) = PartsOf(access);
        Corners corners = new(graph, new() { [Counter] = FirstLane }, new() { [Counter] = LastLane });
        Node isConsecutive = IsConsecutive(corners, index, isInSlice);
        string start = scalars.Names.Fresh("start");
        string test = "";
        scalars.Scope(
            [isConsecutive, corners.At(0, index)],
            () =>
            {
                code.Line($"int {start} = {scalars.Text(corners.At(0, index))};");
                string holds = $"Hpc::Data.Holds({scalars.Text(graph.Length(array))}, {start}, {width.Count})";
                test = isConsecutive.IsTrue ? holds : $"{scalars.Get(isConsecutive).Within(Precedence.Sum)} && {holds}";
            }
        );
        return (test, start);
    }
}
