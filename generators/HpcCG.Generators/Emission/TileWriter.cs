using HpcCG.Generators.Planning;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Writes the scalar loop that fills tiles with the data that a streaming sweep's vectors cannot read for themselves.</summary>
internal sealed class TileWriter(ScalarWriter scalars, VectorWriter vectors, VectorPlan plan, Width width)
{
    private readonly Graph graph = scalars.Graph;
    private readonly CodeWriter code = scalars.Code;
    private readonly Dictionary<Node, string> tiles = [];

    public void Reserve()
    {
        foreach (Node node in plan.Tiled)
        {
            tiles[node] = scalars.Names.Fresh("tile");
            code.Line($"Hpc::Tile.Reserve(out var {tiles[node]});");
        }
    }

    public void Fill(string start, string end)
    {
        Node[] values = [.. plan.Tiled.Select(node => node.Kind == Kind.Bool ? graph.ToStored(node) : node)];
        string i = scalars.CounterName(plan.Level);
        code.Block(
            $"for (int {i} = {start}; {i} < {end}; {i}++)",
            () => scalars.Scope(values, () => Store(values, i, start))
        );
    }

    public void LoadInputs(string slot)
    {
        foreach (Node node in plan.Tiled)
        {
            string load = $"{width.Helpers}.Load(ref {tiles[node]}, {slot})";
            vectors.Bind(
                node,
                scalars.Local(graph.NameOf(node) ?? "gathered", node.Kind == Kind.Bool ? width.IsNonZero(load) : load)
            );
        }
    }

    private void Store(Node[] values, string i, string start)
    {
        scalars.Bind(graph.Index(plan.Level), i);
        string slot = scalars.Local("slot", $"(nint)(uint)({i} - {start})");
        for (int k = 0; k < values.Length; k++)
        {
            code.Line($"{tiles[plan.Tiled[k]]}.At({slot}) = {scalars.Text(values[k])};");
        }
    }
}
