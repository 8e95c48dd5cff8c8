using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Follows derivatives through a simplified program: forwards from x, and backwards from the result.</summary>
internal static class Activities
{
    /// <summary>The program in which exactly the names that may have a derivative are marked active.</summary>
    public static Block Mark(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        HashSet<Node> varied = Walk.Closure(
            program.Flatten().OfType<Let>().Where(let => let.Value.IsLoadOf(Arrays.Point)).Select(let => let.Place),
            name => usage.Readers(name).OfType<Assignment>().Where(a => Sources(a).Contains(name)).Select(a => a.Output)
        );
        Dictionary<Node, Node> marked = usage
            .Names.Where(name => name.IsActive != varied.Contains(name) && !usage.IsExternal(name))
            .ToDictionary(name => name, name => graph.NewNameLike(name, v => v with { IsActive = !v.IsActive }));
        return program.Substitute(graph, marked);
    }

    /// <summary>All that x decides: by its values, or by whether and how often something runs.</summary>
    public static HashSet<Node> Moving(Block program, Usage usage) =>
        Affected(
            usage,
            program.Flatten().OfType<Let>().Where(let => let.Value.IsLoadOf(Arrays.Point)).Select(let => let.Place)
        );

    /// <summary>All that these names decide in those ways.</summary>
    public static HashSet<Node> Affected(Usage usage, IEnumerable<Node> names) =>
        Walk.Closure(names, name => usage.Readers(name).SelectMany(reader => Traversal.Written([reader])));

    /// <summary>The active names whose derivatives reach the result.</summary>
    public static HashSet<Node> Useful(Graph graph, Usage usage) =>
        Walk.Closure(
            [graph.Totals],
            name => usage.Writers(name).OfType<Assignment>().SelectMany(Sources).Where(source => source.IsActive)
        );

    /// <summary>The names from which a derivative passes to what is assigned.</summary>
    public static IEnumerable<Node> Sources(Assignment assignment) =>
        assignment.Value switch
        {
            { Kind: not Kind.Real } or { Op: Op.Code or Op.Static or Op.Member or Op.Call or Op.ToReal } => [],
            { Op: Op.Variable } copy => [copy],
            { Op: Op.Load } load => load[0].Op == Op.Buffer ? [load[0]] : [],
            { Op: Op.Function } call when MathFunctions.Get(call.Text).Partials is null => [],
            var operation => operation.Args.Where(arg => arg is { Op: Op.Variable, Kind: Kind.Real }),
        };
}
