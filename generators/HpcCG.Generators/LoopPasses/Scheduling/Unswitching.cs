using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Takes a test that an innermost loop does not change out of it, with a copy of the loop for each outcome.</summary>
internal static class Unswitching
{
    /// <summary>In a longer body the test is a small part, and the copy would cost more to build than it saves.</summary>
    private const int MostInstructions = 60;

    public static Block Run(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        return program.Replace(instruction =>
            instruction is For { IsRare: false } loop
            && !loop.Body.HasLoop()
            && loop.Body.Flatten().Count <= MostInstructions
            && loop
                .Body.OfType<Branch>()
                .FirstOrDefault(branch => !branch.Read().Any(name => usage.IsLocal(name, loop)))
                is { } test
                ? [new Branch(test.Condition, [loop], new Block { loop }.Rename(graph, usage.LocalsOf(loop)))]
                : null
        );
    }
}
