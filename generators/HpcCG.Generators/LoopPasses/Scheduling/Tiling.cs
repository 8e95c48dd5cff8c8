using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Distributes the loops whose parts want different loops in the lanes.</summary>
internal sealed class Tiling(Graph graph, Usage usage, For loop)
{
    /// <summary>Few enough that their data are still in the nearest cache when the last stage reads them again.</summary>
    private const int RowsInATile = 16;

    /// <summary>Enough to pay for starting a vector loop for each tap, and few enough to stay in the nearest cache.</summary>
    private const int PointsInATile = 512;

    private readonly Distribution distribution = new(graph, usage, loop);

    public static Block Run(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        return program.Replace(i => i is For loop && loop.Body.HasLoop() ? new Tiling(graph, usage, loop).Run() : null);
    }

    private Block? Run() => distribution.IsLegal ? AroundWindows() ?? AroundDearWork() : null;

    /// <summary>Rows that take sums, apply a dear function to them, and scatter the result. The function then runs on vectors of rows.</summary>
    private Block? AroundDearWork()
    {
        For[] inner = [.. loop.Body.OfType<For>()];

        // A parallel loop around this one may go in the lanes, and then the function runs on vectors as it is.
        bool isInParallel = usage
            .Around(loop)
            .OfType<For>()
            .Any(outer => new Distribution(graph, usage, outer).IsParallel);
        if (isInParallel || inner.Length < loop.Body.Flatten().Count(i => i is Loop) || inner.Flatten().Any(IsDear))
        {
            return null;
        }

        HashSet<Instruction> late = Following(loop.Body.Where(IsDear));
        ILookup<bool, For> isLast = inner.ToLookup(sum =>
            late.Contains(sum) || !usage.OutputsOf(sum).Any(name => usage.IsLocal(name, loop))
        );
        HashSet<Instruction> last = [.. Following(isLast[true]), .. isLast[true].SelectMany(WithCells)];
        HashSet<Instruction> first = [.. isLast[false].Where(sum => !last.Contains(sum)).SelectMany(WithCells)];
        ILookup<int, Instruction> stages = loop.Body.ToLookup(i =>
            last.Contains(i) ? 2
            : first.Contains(i) ? 0
            : 1
        );
        return
            stages[1].Any(IsDear)
            && distribution.Split([.. stages.OrderBy(stage => stage.Key).Select(stage => stage.ToList())]) is { } loops
            ? distribution.InTiles(RowsInATile, loops)
            : null;
    }

    /// <summary>
    /// A convolution's adjoint adds to a window that slides along with the counter. Vectors of neighbouring taps would
    /// overlap, and each would wait for the last to be stored. So the taps go outside, and each runs over a whole tile.
    /// </summary>
    private Block? AroundWindows()
    {
        Block windows = [.. loop.Body.OfType<For>().Where(IsWindow)];
        return
            windows.Count > 0
            && distribution.Split([
                [.. loop.Body.Except(windows)],
                .. windows.Select(window => new Block { window }),
            ])
                is { } loops
            ? distribution.InTiles(PointsInATile, [loops[0], .. loops.Skip(1).Select(Interchange)])
            : null;
    }

    private static bool IsDear(Instruction instruction) => instruction is Let let && Purity.IsDear(let.Value);

    /// <summary>These instructions of the body, and those that depend on them.</summary>
    private HashSet<Instruction> Following(IEnumerable<Instruction> instructions) =>
        Walk.Closure(
            instructions,
            i => Traversal.Written([i]).Where(name => usage.IsLocal(name, loop)).SelectMany(usage.Readers).Select(AtTop)
        );

    /// <summary>An inner loop, with what starts its cells and what reads them.</summary>
    private IEnumerable<Instruction> WithCells(For inner) =>
        usage
            .OutputsOf(inner)
            .Where(name => usage.IsLocal(name, loop))
            .SelectMany(usage.Mentions)
            .Select(AtTop)
            .Append(inner);

    private Instruction AtTop(Instruction instruction) => distribution.AtTop(instruction)!;

    /// <summary>Whether it is a chain of loops of fixed ranges, whose innermost only adds to elements that move with its counter and this loop's.</summary>
    private bool IsWindow(For nest)
    {
        For[] chain = [.. nest.Flatten().OfType<For>()];
        For taps = chain.Last();
        bool Slides(Instruction i) =>
            i is Accumulate { IsToBuffer: true } sum
            && usage.Contains(taps, sum)
            && IsConsecutive(sum.Place[1], loop)
            && IsConsecutive(sum.Place[1], taps);
        return chain.All(level =>
                usage.Contains(level, taps)
                && usage.Around(level).First() is For
                && !level.Read().Any(name => usage.IsLocal(name, loop))
            ) && nest.Flatten().Where(i => i is not (For or Let or Branch)).All(Slides);
    }

    /// <summary>Whether an index moves by one with a counter, away from the edges.</summary>
    private bool IsConsecutive(Node index, For along) =>
        Bounds.Stride(graph, Edges.Inside(graph, index), along.Counter) is { IsConstant: true, Integer: 1 or -1 };

    /// <summary>Moves the outer loop of a window inside all the others, with whatever depends on it.</summary>
    private For Interchange(For points)
    {
        HashSet<Node> moving = [points.Counter];
        Block inside = [];
        For Rebuild(For level)
        {
            Block kept = [];
            foreach (Instruction step in level.Body.Where(i => i is not For))
            {
                bool moves = level == points || step is not Let || step.Read().Any(moving.Contains);
                (moves ? inside : kept).Add(step);
                moving.UnionWith(moves ? Traversal.Written([step]) : []);
            }

            For? next = level.Body.OfType<For>().SingleOrDefault();
            return level with { Body = [.. kept, next is null ? points with { Body = inside } : Rebuild(next)] };
        }

        return (For)Rebuild(points).Body.Single();
    }
}
