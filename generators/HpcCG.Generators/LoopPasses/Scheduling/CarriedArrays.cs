using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Where a loop replaces an array by a new one, as in <c>y = Step(y)</c>, it copies the new one into an array that stays.
/// No offset is then carried, so each array gets a buffer of its own, whose memory is used again.
/// </summary>
internal sealed class CarriedArrays(Graph graph, Block program, Node scratch)
{
    private readonly Usage usage = new(graph, program);
    private readonly Aliases aliases = new(program, scratch);

    /// <summary>The array that stays, for each cell that carried an offset.</summary>
    private readonly Dictionary<Node, (Node Array, Node Length)> homes = [];

    public Block Run()
    {
        HashSet<Node> seen = [];
        ILookup<Node, Node> holders = aliases
            .Offsets.SelectMany(offset => aliases.ArraysOf(offset).Select(array => (array, offset)))
            .ToLookup(p => p.array, p => p.offset);
        foreach (Node cell in aliases.Offsets.Where(usage.IsCell).Where(cell => !seen.Contains(cell)))
        {
            HashSet<Node> offsets = Walk.Closure(
                [cell],
                offset => aliases.ArraysOf(offset).SelectMany(array => holders[array])
            );
            seen.UnionWith(offsets);
            Consider(offsets);
        }

        return program.Rewrite(instruction =>
            instruction switch
            {
                Loop loop => [loop with { Body = CopyAtEnd(loop) }],
                Write start
                    when homes.TryGetValue(start.Place, out var home) && usage.Mentions(start.Place)[0] == start =>
                [
                    new NewArray(home.Array, home.Length),
                    Copy(start.Value, home.Array, home.Length),
                ],
                Let read when homes.TryGetValue(read.Value, out var home) => [read with { Value = home.Array }],
                _ => null,
            }
        );
    }

    /// <summary>Swapping large arrays is cheaper than copying them. Copying a new one costs no more than making it did.</summary>
    private void Consider(HashSet<Node> offsets)
    {
        NewArray[] arrays = [.. offsets.Select(offset => usage.Mentions(offset)[0]).OfType<NewArray>()];
        Node length = arrays[0].Value;
        bool pays =
            length is { IsConstant: true, Integer: <= SmallArrays.LongestArray }
            || arrays.Select(usage.DepthOf).Distinct().Count() > 1;
        bool isOnlyRead = offsets
            .Except(arrays.Select(array => array.Place))
            .SelectMany(usage.Readers)
            .All(use => use.Output != scratch);
        bool CanCopy(Node offset) => usage.IsCell(offset) ? IsLoopCell(offset) : IsNotSeenAfterMove(offset, isOnlyRead);
        if (pays && arrays.All(array => array.Value == length) && offsets.All(CanCopy))
        {
            foreach (Node cell in offsets.Where(usage.IsCell))
            {
                homes[cell] = (graph.NewNameLike(cell), length);
            }
        }
    }

    private bool IsLoopCell(Node cell) =>
        usage.Writers(cell).ToList() is [Write first, Write next]
        && usage.DepthOf(next) > usage.DepthOf(first)
        && new[] { first, next }.All(write => write.Value.Op == Op.Variable && aliases.ArraysOf(write.Value).Any());

    /// <summary>Whether nothing can tell the array from its copy.</summary>
    private bool IsNotSeenAfterMove(Node offset, bool areCopiesOnlyRead)
    {
        Instruction definition = usage.Mentions(offset)[0];
        Instruction[] uses = [.. usage.Readers(offset)];
        bool IsMove(Instruction use) => use is Write { IsToBuffer: false };
        bool IsAfter(Instruction use, Instruction move) =>
            usage.Order(use) > usage.Order(move) || usage.DepthOf(move) > usage.DepthOf(definition);
        return (definition is NewArray || (definition is Let let && usage.IsCell(let.Value)))
            && uses.All(use => IsMove(use) || use.Element()?[0] == scratch)
            && uses.Where(IsMove)
                .All(move =>
                    uses.Where(use => IsAfter(use, move)).All(use => areCopiesOnlyRead && use.Output != scratch)
                );
    }

    /// <summary>All are read before any is overwritten, since two may be swapped.</summary>
    private Block CopyAtEnd(Loop loop)
    {
        Write[] moves = [.. loop.Body.OfType<Write>().Where(write => homes.ContainsKey(write.Place))];
        Block body = [.. loop.Body.Except(moves)];
        Block last = [];
        foreach (Write move in moves)
        {
            (Node home, Node length) = homes[move.Place];
            Node source = move.Value;
            if (moves.Any(other => other.Place == usage.DefinitionOf(source)))
            {
                source = graph.NewNameLike(home);
                body.AddRange([new NewArray(source, length), Copy(move.Value, source, length)]);
            }

            last.Add(Copy(source, home, length));
        }

        return [.. body, .. last];
    }

    private For Copy(Node source, Node target, Node length) =>
        Copies.Copy(graph, (scratch, source), (scratch, target), length);
}
