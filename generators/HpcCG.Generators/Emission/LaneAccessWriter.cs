using HpcCG.Generators.Model;
using HpcCG.Generators.Planning;

namespace HpcCG.Generators.Emission;

/// <summary>
/// Writes the loads and scatters of inner loops whose elements differ from lane to lane. Where the lanes turn out to meet
/// consecutive elements, as they do away from the edges of a convolution, that is one access. Otherwise it is one for each lane.
/// </summary>
internal sealed class LaneAccessWriter(ScalarWriter scalars, VectorPlan plan, Width width)
{
    private readonly Graph graph = scalars.Graph;
    private readonly CodeWriter code = scalars.Code;

    /// <summary>The name of the counter's value in the first lane.</summary>
    public string FirstRow { get; set; } = "";

    private Node Counter => graph.Index(plan.Level);

    /// <summary>Returns the local that holds the leaf.</summary>
    public string Load(Node leaf, Func<Node, string, string> fetch)
    {
        string result = scalars.Names.Fresh("gathered");
        code.Line($"{width.Type} {result};");
        if (plan.Lanes.MayBeConsecutive(leaf))
        {
            (string test, string first) = Consecutive(leaf[1], leaf[2], leaf[0]);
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
        (string test, string first) = Consecutive(scatter[0], graph.True, graph.Array(Arrays.Point));
        code.Block(
            $"if ({test})",
            () => code.Line($"{width.Helpers}.Add({scalars.Target(scatter.Integer)}, {first}, {share});")
        );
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

    /// <summary>
    /// If every test within the index comes out alike in the first lane and the last, the index is affine between them.
    /// Its ends then tell whether the elements are consecutive.
    /// </summary>
    private (string Test, string First) Consecutive(Node index, Node isInSlice, Node array)
    {
        Node lastLane = graph.Code(Kind.Int, "", $"{width.Count} - 1");
        Node firstRow = graph.Code(Kind.Int, "", $"(int){FirstRow}");
        Substitution first = new(graph, new() { [Counter] = firstRow });
        Substitution last = new(graph, new() { [Counter] = graph.Add(firstRow, lastLane) });
        Node Change(Node integer) => graph.Subtract(last.Apply(integer), first.Apply(integer));
        Node IsAffine(Node part) =>
            part.Op switch
            {
                Op.Less => graph.Compare(Op.Equal, first.Apply(part), last.Apply(part)),
                Op.InRange => graph.And(first.Apply(part), last.Apply(part)),
                Op.Remainder => graph.Compare(Op.Equal, Change(part), Change(part[0])),
                _ => graph.True,
            };

        IEnumerable<Node> parts = Walk.Reachable([index, isInSlice], node => node.VariesWith(plan.Level))
            .Where(node => node.VariesWith(plan.Level));
        Node isConsecutive = graph.All([
            .. parts.Select(IsAffine),
            first.Apply(isInSlice),
            graph.Compare(Op.Equal, Change(index), lastLane),
        ]);
        string start = scalars.Names.Fresh("start");
        string test = "";
        scalars.Scope(
            [isConsecutive, first.Apply(index)],
            () =>
            {
                code.Line($"int {start} = {scalars.Text(first.Apply(index))};");
                string holds = $"Hpc::Data.Holds({scalars.Text(graph.Length(array))}, {start}, {width.Count})";
                test = isConsecutive.IsTrue ? holds : $"{scalars.Get(isConsecutive).Within(Precedence.Sum)} && {holds}";
            }
        );
        return (test, start);
    }
}
