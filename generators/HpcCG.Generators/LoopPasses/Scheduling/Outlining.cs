using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Model;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Gives each outermost nest a method of its own, and divides any method that the JIT would find too long.</summary>
internal static class Outlining
{
    /// <summary>
    /// The JIT stops inlining into a method of some hundreds of locals, and stops optimising one of 60,000 bytes or
    /// 8000 uses of locals. This many operations stay well within both.
    /// </summary>
    public const int MostOperations = 700;

    public static Block Run(Block program) => Fit(Nests(program));

    /// <summary>The operations in a method that holds these instructions.</summary>
    public static int SizeOf(IEnumerable<Instruction> block) =>
        block.Sum(i => i is Routine ? 1 : 1 + Walk.Reachable(i.Inputs).Count(node => node.Args.Length > 0) + i.Blocks.Sum(SizeOf));

    private static Block Nests(Block block) => block.Replace(i => i is Loop ? [new Routine([i])] : i is Routine ? [i] : null);

    private static Block Fit(Block block)
    {
        block = block.ConvertAll(instruction => instruction.Map(same => same, Fit));
        int size = SizeOf(block);
        foreach (Instruction compound in block.Where(i => i is Loop or Branch).OrderByDescending(i => SizeOf([i])).ToList())
        {
            // A call costs about as much as the few instructions that it would replace.
            int saved = SizeOf([compound]);
            if (size > MostOperations && saved > MostOperations / 16 && block.Count > 1)
            {
                block[block.IndexOf(compound)] = new Routine([compound]);
                size -= saved;
            }
        }

        return size <= MostOperations || block.Count == 1 ? block : Divide(block, (size + MostOperations - 1) / MostOperations, size);
    }

    private static Block Divide(Block block, int parts, int size)
    {
        int before = 0;
        return [.. block.GroupBy(i => (long)(before += SizeOf([i])) * parts / (size + 1), (_, run) => new Routine([.. run]))];
    }
}
