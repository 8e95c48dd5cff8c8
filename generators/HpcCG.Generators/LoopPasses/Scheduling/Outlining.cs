using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Gives each outermost nest a method of its own, and divides any method that the JIT would find too long.</summary>
internal static class Outlining
{
    /// <summary>
    /// The JIT stops inlining into a method of some hundreds of locals, and stops optimising one of 60,000 bytes or
    /// 8000 uses of locals. This many operations stay well within both.
    /// </summary>
    public const int MostOperations = 700;

    /// <summary>With more loops than this, the JIT keeps one loop's values in registers at the cost of another's.</summary>
    private const int MostLoops = 8;

    public static Block Run(Block program) => Fit(Nests(program));

    /// <summary>The operations in a method that holds these instructions.</summary>
    public static int SizeOf(IEnumerable<Instruction> block) =>
        block.Sum(i =>
            i is Routine ? 1 : 1 + Walk.Reachable(i.Inputs).Count(node => node.Args.Length > 0) + i.Blocks.Sum(SizeOf)
        );

    private static Block Nests(Block block) =>
        block.Replace(i =>
            i is Loop ? [new Routine([i])]
            : i is Routine ? [i]
            : null
        );

    private static Block Fit(Block block)
    {
        block = block.ConvertAll(instruction => instruction.Map(same => same, Fit));
        (int size, int loops) = (SizeOf(block), LoopsIn(block));
        bool hasCall = block.Any(IsCall);
        foreach (
            Instruction compound in block
                .Where(i => i is Loop or Branch && block.Count > 1)
                .OrderByDescending(i => SizeOf([i]))
                .ToList()
        )
        {
            // A call would cost a short scalar loop, or a few instructions, more than it saves.
            (int ownSize, int ownLoops) = (SizeOf([compound]), LoopsIn([compound]));
            bool isHot = ownLoops > 1 || compound.Flatten().Any(i => i is For { IsInLanes: true });
            if (
                (size > MostOperations && ownSize > MostOperations / 16)
                || (loops > MostLoops && isHot)
                || (
                    hasCall
                    && ownLoops > 0
                    && !compound.Flatten().Any(i => IsCall(i) || i is For { IsRare: true } or For { IsInLanes: true })
                )
            )
            {
                block[block.IndexOf(compound)] = new Routine([compound]);
                (size, loops) = (size - ownSize, loops - ownLoops);
            }
        }

        return size <= MostOperations || block.Count == 1
            ? block
            : Divide(block, (size + MostOperations - 1) / MostOperations, size);
    }

    /// <summary>A call keeps no register, so the JIT leaves the values of a loop beside it in memory.</summary>
    private static bool IsCall(Instruction instruction) =>
        Walk.Reachable(instruction.Inputs).Any(node => Purity.IsDear(node) && !node.IsVector);

    private static int LoopsIn(IEnumerable<Instruction> block) =>
        block.Sum(i => i is Routine ? 0 : (i is Loop ? 1 : 0) + i.Blocks.Sum(LoopsIn));

    private static Block Divide(Block block, int parts, int size)
    {
        // Only the loop's own method can leave it.
        int before = 0;
        int exits = 0;
        return
        [
            .. block
                .GroupBy(i =>
                    (
                        Exits: exits += i is Leave ? 1 : 0,
                        IsExit: i is Leave,
                        Part: (long)(before += SizeOf([i])) * parts / (size + 1)
                    )
                )
                .SelectMany(run =>
                    run.Key.IsExit || (exits > 0 && SizeOf(run) < MostOperations / 16)
                        ? run
                        : (IEnumerable<Instruction>)[new Routine([.. run])]
                ),
        ];
    }
}
