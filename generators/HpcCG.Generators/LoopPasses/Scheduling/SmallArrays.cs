using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Turns small arrays of constant size into variables, by unrolling the loops that index them.</summary>
internal static class SmallArrays
{
    /// <summary>Beyond a few times the registers, variables are only memory under another name.</summary>
    public const int LongestArray = 64;

    /// <summary>A loop that cannot fill a vector only costs.</summary>
    private const int ShortestLoop = 4;

    private const int MostCopiesOfAnAccess = 256;
    private const int MostUnrolledInstructions = 1500;

    /// <summary>Null if there is nothing to unroll. A triangle's inner loop is constant only once the outer one is gone.</summary>
    public static Block? Unroll(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        HashSet<Node> wanted = [.. usage.Buffers.SelectMany(buffer => CountersOfSmall(graph, usage, buffer))];
        bool hasUnrolled = false;
        Block result = program.Rewrite(instruction =>
        {
            if (
                instruction is not For loop
                || graph.Distance(loop.To, loop.From) is not { } trips
                || !(trips < ShortestLoop || wanted.Contains(loop.Counter))
                || (long)trips * loop.Body.Flatten().Count > MostUnrolledInstructions
            )
            {
                return null;
            }

            hasUnrolled = true;
            Node[] locals =
            [
                .. Traversal
                    .Written([loop])
                    .Where(name => usage.Mentions(name).Count == 0 || usage.IsLocal(name, loop)),
            ];
            return Enumerable
                .Range(0, Math.Max(trips, 0))
                .SelectMany(k =>
                    new Block([new Let(loop.Counter, graph.Offset(loop.From, k)), .. loop.Body]).Rename(graph, locals)
                );
        });
        return hasUnrolled ? result : null;
    }

    /// <summary>Gives each element of a buffer a variable, where every index is constant.</summary>
    public static Block ToVariables(Graph graph, Block program)
    {
        Usage usage = new(graph, program);
        Dictionary<Node, Node> variables = usage
            .Buffers.Where(buffer =>
                usage.Mentions(buffer).All(i => (i is Resize resize ? resize.From : i.Element()![1]).IsConstant)
            )
            .SelectMany(buffer => usage.Mentions(buffer).Select(Traversal.Element).OfType<Node>().Distinct())
            .ToDictionary(element => element, element => graph.NewNameFor(element, graph.LabelOf(element[0])));
        ILookup<Node, Node> elements = variables.Keys.ToLookup(element => element[0]);
        return program
            .Rewrite(instruction =>
                instruction is Resize resize && elements.Contains(resize.Buffer)
                    ? elements[resize.Buffer]
                        .Where(element => element[1].Integer >= resize.From.Integer)
                        .Select(element => new Write(element, graph.Zero))
                    : null
            )
            .Substitute(graph, variables);
    }

    /// <summary>The counters that must be constant for all of a buffer's indices to be, or none if they cannot or are too many.</summary>
    private static List<Node> CountersOfSmall(Graph graph, Usage usage, Node buffer)
    {
        List<Node> counters = [];
        foreach (Instruction mention in usage.Mentions(buffer))
        {
            For? LoopOf(Node name) => usage.Mentions(name)[0] as For;
            HashSet<Node> names = Walk.Closure(mention.Element()?[1].Names ?? [], name => LoopOf(name)?.Read() ?? []);
            For[] nest = [.. usage.Around(mention).OfType<For>().Where(loop => names.Contains(loop.Counter))];
            double TripsOf(For loop) =>
                new Bounds(graph, _ => true).Highest(graph.Subtract(loop.To, loop.From), nest)
                    is { IsConstant: true } most
                    ? most.Integer
                    : double.PositiveInfinity;
            bool isSmall = mention is Resize resize
                ? resize.From.IsConstant && resize.Rows is { IsConstant: true, Integer: <= LongestArray }
                : nest.Length == names.Count
                    && nest.Aggregate(1.0, (copies, loop) => copies * TripsOf(loop)) <= MostCopiesOfAnAccess;
            if (!isSmall)
            {
                return [];
            }

            counters.AddRange(names);
        }

        return counters;
    }
}
