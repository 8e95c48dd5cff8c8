using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Emission;

/// <summary>Says what a routine computes, as the comment above its method: its own loops, without their checks and their twins.</summary>
internal static class NestSummary
{
    public static IEnumerable<string> Describe(Graph graph, Usage usage, Routine routine)
    {
        if (!routine.Body.HasLoop())
        {
            return [];
        }

        // A vector loop computes what the scalar one after it does, which says it more plainly.
        bool HasScalarLoop(Block block) => block.Flatten().Any(i => i is For { IsInLanes: false, Site: not null });
        bool IsTwin(Instruction i) =>
            i is Branch { Otherwise: [] } branch && branch.Then.Any(inner => inner is For { IsInLanes: true });
        Block scalar = routine.Body.Replace(i => IsTwin(i) ? [] : null);
        Block shown = (HasScalarLoop(scalar) ? scalar : routine.Body).Rewrite(i => i is Check or Resize ? [] : null);
        HashSet<Node> outputs = [.. usage.OutputsOf(routine)];
        Block live = LoopPasses.DeadInstructions.Keep(
            graph,
            shown,
            i => i.Output is { } output && outputs.Contains(output)
        );
        return KernelSummary.Fit(new Listing(graph).Of(Inline(graph, live)));
    }

    /// <summary>Puts each value in the place of its name, unless what it reads may change in between.</summary>
    private static Block Inline(Graph graph, Block block)
    {
        Usage usage = new(graph, block);
        HashSet<Node> changing = [.. block.Flatten().Where(i => i is Write or Accumulate).Select(i => i.Output!)];
        Dictionary<Node, Node> values = [];
        foreach (
            Let let in block
                .Flatten()
                .OfType<Let>()
                .Where(let => !let.Value.Names.Any(changing.Contains) && usage.Readers(let.Place).Any())
        )
        {
            if (
                let.Place.Kind != Kind.Real
                || let.Value.Op is Op.Load or Op.Lanes
                || usage.Readers(let.Place).Count() == 1
            )
            {
                values[let.Place] = Traversal.Substitution(graph, values)(let.Value);
            }
        }

        return block.Rewrite(i => i is Let let && values.ContainsKey(let.Place) ? [] : null).Substitute(graph, values);
    }
}
