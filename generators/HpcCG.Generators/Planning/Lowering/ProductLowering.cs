using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Turns a matrix's product with d into a program that adds it to the gradient. It runs seldom, so it stays scalar.</summary>
internal static class ProductLowering
{
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="effects">The scatters, and their loops.</param>
    /// <param name="results">Numbers that the program also finds, each with the statement that takes it.</param>
    public static Block Run(Graph graph, Node[] effects, params (Node Value, string Statement)[] results)
    {
        Node product = graph.ExternalBuffer("product", "pass.Gradient", isActive: true);
        SumLowering lowering = new(graph, (_, index, value) => new Accumulate(graph.At(product, index), value));
        Block program = lowering.Program(() =>
        {
            lowering.Prepare([.. effects, .. results.Select(result => result.Value)]);
            foreach ((Node value, string statement) in results)
            {
                lowering.Add(new Effect(graph.Call(Kind.Effect, "", statement, lowering.Value(value))));
            }
        });
        return Finishing.Run(graph, program);
    }
}
