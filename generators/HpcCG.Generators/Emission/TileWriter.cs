using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the scalar loops around a vector loop: one fills tiles with its irregular inputs, and one drains its results.</summary>
internal sealed class TileWriter(ScalarWriter scalars, VectorWriter vectors, VectorPlan plan, Width width)
{
    private readonly Graph graph = scalars.Graph;
    private readonly CodeWriter code = scalars.Code;
    private readonly Dictionary<Node, string> inputs = [];

    // The two ends of an edge take opposite shares, which one tile serves.
    private readonly Dictionary<Node, string> outputs = [];

    public void Reserve()
    {
        foreach (Node node in plan.Tiled)
        {
            inputs[node] = ReserveTile();
        }

        foreach (Node share in plan.TiledScatters.Select(scatter => scatter[1]).Concat(plan.HandedBack))
        {
            if (!outputs.ContainsKey(share) && !(share.Kind == Kind.Real && outputs.ContainsKey(graph.Negate(share))))
            {
                outputs[share] = ReserveTile();
            }
        }
    }

    public void Fill(string start, string end)
    {
        if (plan.Tiled.Length == 0)
        {
            return;
        }

        Node[] values =
        [
            .. plan.Tiled.Select(node => node.Kind == Kind.Bool ? graph.Select(node, graph.One, graph.Zero) : node),
        ];
        WriteLoop(
            start,
            end,
            values,
            slot =>
            {
                new LoopWriter(scalars, width).Prepare(values);
                new RangeChecks(scalars).AroundNeighbours(values, () => Store(values, slot));
            }
        );
    }

    public void LoadInputs(string slot)
    {
        foreach (Node node in plan.Tiled)
        {
            string load = $"{width.Helpers}.Load(ref {inputs[node]}, {slot})";
            vectors.Bind(
                node,
                scalars.Local(graph.NameOf(node) ?? "gathered", node.Kind == Kind.Bool ? width.IsNonZero(load) : load)
            );
        }
    }

    public void StoreOutputs(string slot)
    {
        foreach (KeyValuePair<Node, string> output in outputs)
        {
            code.Line($"{width.Helpers}.Store(ref {output.Value}, {slot}, {vectors.Text(output.Key)});");
        }
    }

    public void Drain(string start, string end)
    {
        if (plan.TiledScatters.Length + plan.DrainedLoops.Length == 0)
        {
            return;
        }

        WriteLoop(
            start,
            end,
            [.. plan.TiledScatters.Select(scatter => scatter[0]), .. plan.DrainedLoops],
            slot =>
            {
                foreach (Node value in plan.HandedBack)
                {
                    scalars.Bind(
                        value,
                        scalars.Local("share", Output(value, slot) + (value.Kind == Kind.Bool ? " != 0" : ""))
                    );
                }

                new LoopWriter(scalars, width).Prepare([
                    .. plan.DrainedLoops,
                    .. plan.TiledScatters.Select(scatter => scatter[0]),
                ]);
                new RangeChecks(scalars).AroundScatters(plan.TiledScatters, () => Scatter(slot));
            }
        );
    }

    private string ReserveTile()
    {
        string name = scalars.Names.Fresh("tile");
        code.Line($"Hpc::Tile.Reserve(out var {name});");
        return name;
    }

    private string Output(Node value, string slot) =>
        outputs.TryGetValue(value, out string? tile)
            ? $"{tile}.At({slot})"
            : $"-{outputs[graph.Negate(value)]}.At({slot})";

    private void Store(Node[] values, string slot)
    {
        for (int k = 0; k < values.Length; k++)
        {
            code.Line($"{inputs[plan.Tiled[k]]}.At({slot}) = {scalars.Text(values[k])};");
        }
    }

    private void Scatter(string slot)
    {
        // A store to the gradient could alias a tile, as far as the JIT knows, so every tile is read first.
        Dictionary<Node, string> shares = plan.TiledScatters.ToDictionary(
            scatter => scatter,
            scatter => scalars.Local("share", Output(scatter[1], slot))
        );
        foreach ((Node first, Node? second) in plan.TiledRuns)
        {
            if (second is not null && scalars.IsUnchecked(first) && scalars.IsUnchecked(second))
            {
                code.Line(
                    $"Hpc::Data.AddPairWithin({scalars.Target(first.Integer)}, {scalars.Text(first[0])}, {shares[first]}, {shares[second]});"
                );
                continue;
            }

            scalars.Scatter(first, shares[first]);
            if (second is not null)
            {
                scalars.Scatter(second, shares[second]);
            }
        }
    }

    private void WriteLoop(string start, string end, Node[] roots, Action<string> body)
    {
        string i = scalars.CounterName(plan.Level);
        code.Block(
            $"for (int {i} = {start}; {i} < {end}; {i}++)",
            () =>
                scalars.Scope(
                    roots,
                    () =>
                    {
                        scalars.Bind(graph.Index(plan.Level), i);
                        body(scalars.Local("slot", $"(nint)(uint)({i} - {start})"));
                    }
                )
        );
    }
}
