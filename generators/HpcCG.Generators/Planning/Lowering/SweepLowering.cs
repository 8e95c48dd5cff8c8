using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Turns a sweep into a program that takes its inputs from the pass, and leaves its sums with the chunk.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="sweep">The sweep.</param>
/// <param name="tables">What its pass stores, by slot.</param>
internal sealed class SweepLowering(Graph graph, Sweep sweep, List<Node> tables)
{
    private readonly Dictionary<int, Node> bands = [];

    public Block Run()
    {
        SumLowering lowering = new(graph, (band, index, value) => new Accumulate(graph.At(Band(band), index), value));
        return lowering.Program(() =>
        {
            ReadInputs(lowering);
            lowering.Run(sweep.Group);
            Node sums = graph.ExternalBuffer("sums", "chunk.Sums", isActive: true);
            foreach ((Node sum, int k) in sweep.Group.Sums.Where(sum => !sum.IsStored).Select((sum, k) => (sum, k)))
            {
                lowering.Add(new Accumulate(graph.At(sums, graph.Int(k)), lowering.Value(sum)));
            }
        });
    }

    /// <summary>That program, marking the elements that it would add to, and writing nothing.</summary>
    public Block Trace(Block program) =>
        program.Rewrite(i =>
            i is not Assignment write || !graph.IsExternal(write.Output) ? null
            : bands.ContainsValue(write.Output)
                ? [new Effect(graph.Call(Kind.Effect, "", "pass.MarkFootprint({0})", write.Place[1]))]
            : []
        );

    /// <summary>Such a program, over only the iterations that the chunk holds.</summary>
    public static Block InChunk(Graph graph, Block program)
    {
        Node Bound(string end) => graph.Code(Kind.Int, "", $"chunk.{end}");
        return program.ConvertAll(i =>
            i is For loop
                ? loop with
                {
                    From = graph.Code(Kind.Int, "", "int.Max({0}, {1})", loop.From, Bound("From")),
                    To = graph.Code(Kind.Int, "", "int.Min({0}, {1})", loop.To, Bound("To")),
                }
                : i
        );
    }

    private Node Band(int band) =>
        bands.GetOrAdd(
            band,
            () => graph.ExternalBuffer(band == 0 ? "target" : "band", $"chunk.Band({band})", isActive: true)
        );

    private Table OfPass(Node loop) => Table.In(graph, loop, $"pass.Tables[{tables.IndexOf(loop)}]");

    private void ReadInputs(SumLowering lowering)
    {
        for (int k = 0; k < sweep.ObjectInputs.Length; k++)
        {
            Node input = sweep.ObjectInputs[k];
            lowering.Bind(input, lowering.Value(graph.Code(Kind.Other, input.TypeName, sweep.ObjectField(k))));
        }

        // Arithmetic on data alone keeps the user's rounding, so such an input must not pass for active.
        Node data = graph.ExternalBuffer("inputs", "pass.Inputs", isActive: false);
        Node active = graph.ExternalBuffer("inputs", "pass.Inputs", isActive: true);
        for (int k = 0; k < sweep.Inputs.Length; k++)
        {
            Node input = sweep.Inputs[k];
            Node name = graph.NewName(
                graph.NameOf(input) ?? "input",
                input.Kind,
                input is { Kind: Kind.Real, DependsOnPoint: true }
            );
            lowering.Add(
                new Let(name, graph.FromStored(graph.At(name.IsActive ? active : data, graph.Int(k)), input.Kind))
            );
            lowering.Bind(input, name);
        }

        foreach (Node table in sweep.TableInputs)
        {
            lowering.Bind(table, OfPass(table));
        }

        foreach (Node table in sweep.Group.Sums.Where(sum => sum.IsStored))
        {
            lowering.SharedTables[table] = OfPass(table);
        }
    }
}
