using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>The last passes, which only make a program read well and suit the JIT.</summary>
internal static class Finishing
{
    public static Block Run(Graph graph, Block program) =>
        Outlining.Run(
            ExpressionTrees.Build(
                graph,
                Addressing.Run(graph, SharedIntegers.Run(graph, SinesAndCosines.Join(graph, program))),
                dataMayChange: false
            )
        );
}
