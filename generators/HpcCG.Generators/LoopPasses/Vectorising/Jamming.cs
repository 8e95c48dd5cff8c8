using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Runs a few iterations of a loop side by side, by unrolling it and joining the copies of its inner loops: the unroll-and-jam of
/// Callahan, Carr and Kennedy (1990). The copies share what they all load or add to, and their sums do not wait for one another.
/// </summary>
internal static class Jamming
{
    /// <summary>Four multiply-adds keep a port of a processor busy.</summary>
    private static readonly int[] Counts = [4, 2];

    /// <summary>Of the sixteen, those that can hold the copies' sums and factors.</summary>
    private const int Registers = 12;

    /// <summary>With more, an inner loop has enough to do already, and its copies would not fit the registers.</summary>
    private const int MostInnerOperations = 4;

    /// <summary>What lies outside the inner loops is copied too, and gains nothing.</summary>
    private const int MostInstructions = 48;

    /// <summary>How many iterations to run together. It is one unless the inner loops are tiny, run in step, and each takes a sum or adds to what all iterations do.</summary>
    public static int CopiesOf(Graph graph, For loop)
    {
        HashSet<Node> locals = [.. Traversal.Written([loop])];
        For[] inner = [.. loop.Body.OfType<For>()];
        bool IsShared(Instruction i, For along) =>
            i is Accumulate { IsToBuffer: false }
            || (
                i is Accumulate sum
                && sum.Place.Names.All(name => name == along.Counter || name == sum.Output || !locals.Contains(name))
            );
        bool pays =
            inner.Length > 0
            && loop.Body.Flatten().Count(i => i is Loop) == inner.Length
            && loop.Body.Flatten() is { Count: <= MostInstructions } all
            && !all.Any(i => i is Effect or Leave or Resize or Routine || i.Inputs.Any(input => input.HasCall))
            && inner.All(along =>
                !along.Read().Any(locals.Contains)
                && along.Body.Flatten().Any(i => IsShared(i, along))
                && Operations(along) <= MostInnerOperations
            );
        int Held(For along) =>
            along
                .Body.Flatten()
                .SelectMany(Traversal.Mentioned)
                .Except(along.Body.OfType<Let>().Select(let => let.Place))
                .Count(name => name.Kind == Kind.Real && locals.Contains(name));
        return pays
            ? Counts
                .Where(count => count * inner.Max(Held) <= Registers && !(graph.Distance(loop.To, loop.From) < count))
                .DefaultIfEmpty(1)
                .First()
            : 1;
    }

    /// <summary>The loop over whole groups of iterations, and the loop itself for the rest. Null if they must run in order.</summary>
    public static (For Groups, For Others)? OfScalars(Graph graph, Usage usage, For loop, Trips trips)
    {
        HashSet<Node> outputs = [.. usage.OutputsOf(loop)];
        int copies = loop.IsRare ? 1 : CopiesOf(graph, loop);
        if (
            copies == 1
            || Carried.By(loop, usage).Length > 0
            || !Dependence.WhenIndependent(graph, new(graph, loop, outputs)).IsTrue
        )
        {
            return null;
        }

        (For groups, For rest) = Split(graph, loop, outputs, graph.Int(1), copies, trips);
        return (Simplifier.Run(graph, groups, outputs), rest);
    }

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="loop">A loop whose iterations may run in any order.</param>
    /// <param name="outputs">The cells and buffers outside it that it writes.</param>
    /// <param name="step">What its counter gains in an iteration.</param>
    /// <param name="copies">How many iterations make a group.</param>
    /// <param name="trips">Is told of the new loops.</param>
    public static (For Groups, For Others) Split(
        Graph graph,
        For loop,
        HashSet<Node> outputs,
        Node step,
        int copies,
        Trips trips
    )
    {
        Node group = graph.NewName("group", Kind.Int);
        Node stride = graph.Multiply(graph.Int(copies), step);
        Node count = graph.Quotient(loop.Trips(graph), stride);
        Dictionary<Node, Node> counters = loop
            .Body.OfType<For>()
            .ToDictionary(inner => inner.Counter, inner => graph.NewNameLike(inner.Counter));
        Block Copy(int copy)
        {
            Dictionary<Node, Node> names = loop
                .Body.Written()
                .Except(outputs)
                .ToDictionary(name => name, name => counters.Find(name) ?? graph.NewNameLike(name));
            names[loop.Counter] = graph.Add(
                loop.From,
                graph.Add(graph.Multiply(group, stride), graph.Multiply(graph.Int(copy), step))
            );
            return loop.Body.Substitute(graph, names);
        }

        Block[] bodies = [.. Enumerable.Range(0, copies).Select(Copy)];
        Block Join(int k) =>
            bodies[0][k] is For inner
                ? [inner with { Body = [.. bodies.SelectMany(copy => copy[k].Blocks[0])] }]
                : [.. bodies.Select(copy => copy[k])];
        counters.ToList().ForEach(counter => trips.Note(counter.Value, counter.Key));
        trips.Note(group, loop.Counter, 1.0 / copies);
        For rest = (For)
            new Block { loop with { From = graph.Add(loop.From, graph.Multiply(count, stride)) } }.Rename(
                graph,
                [loop.Counter]
            )[0];
        trips.Note(rest.Counter, loop.Counter, 0);
        return (new For(group, graph.Int(0), count, [.. loop.Body.SelectMany((_, k) => Join(k))], loop.Site), rest);
    }

    private static int Operations(For loop) =>
        loop
            .Body.Flatten()
            .OfType<Let>()
            .Sum(let =>
                Purity.IsDear(let.Value) || let.Value.Op == Op.Divide ? MostInnerOperations + 1
                : let.Value.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Function ? 1
                : 0
            );
}
