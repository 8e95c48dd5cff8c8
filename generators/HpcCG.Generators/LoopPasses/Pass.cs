using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>A step of the compiler. It takes a simplified program, and may return any.</summary>
internal sealed record Pass(string Name, Func<Block, Block> Run)
{
    /// <summary>Runs passes in turn, simplifying after each that changes anything.</summary>
    /// <param name="program">A simplified program.</param>
    /// <param name="passes">What to run.</param>
    /// <param name="simplify">Brings a program back to single assignments.</param>
    /// <param name="observe">Is shown the program after each pass, with the name of that.</param>
    public static Block Apply(
        Block program,
        IEnumerable<Pass> passes,
        Func<Block, Block> simplify,
        Action<string, Block>? observe = null
    )
    {
        foreach (Pass pass in passes)
        {
            Block result = pass.Run(program);
            program = result.IsSameAs(program) ? program : simplify(result);
            observe?.Invoke(pass.Name, program);
        }

        return program;
    }

    /// <summary>What every program goes through just before the vectoriser.</summary>
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="divide">Gives threads their parts of the outer loops, if threads share the program.</param>
    public static Pass[] BeforeVectors(Graph graph, params Pass[] divide) =>
        [
            new("join", program => Joining.Run(graph, program)),
            new("edges", program => Edges.Mark(graph, program)),
            .. divide,
            new("tile", program => Tiling.Run(graph, program)),
            new("scales", program => Scales.Run(graph, program)),
            new("chains", program => Chains.Split(graph, program)),
        ];
}
