using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>A minimum or maximum as a reduction. Each lane finds its own best, and the index of that decides ties as the order of the loop would.</summary>
internal sealed record LaneSearch(Extremum Extremum, Carried? Index)
{
    public IEnumerable<Node> Cells => Index is null ? [Extremum.Value.Cell] : [Extremum.Value.Cell, Index.Cell];

    /// <summary>The searches that account for all that the loop carries, or null if it carries anything else.</summary>
    public static LaneSearch[]? Of(Graph graph, Usage usage, For loop)
    {
        Carried[] carried = Carried.By(loop, usage);
        LaneSearch[] searches =
        [
            .. from extremum in carried.Select(value => Extremum.Of(graph, usage, value)).OfType<Extremum>()
            let search = new LaneSearch(
                extremum,
                carried.FirstOrDefault(value => IsIndex(graph, usage, loop, extremum, value))
            )
            where !loop.IsBackward && search.KeepsToItself(usage)
            select search,
        ];
        return searches.Sum(search => search.Cells.Count()) == carried.Length ? searches : null;
    }

    /// <summary>What takes the best of the lanes, given the vector of each cell.</summary>
    public IEnumerable<Instruction> Finish(Graph graph, LaneNodes lanes, Func<Node, Node> vectorOf)
    {
        Node best = Extremum.Value.Cell;
        foreach (int lane in lanes.Each)
        {
            Node offered = lanes.Lane(vectorOf(best), lane);
            Func<Node, Node> here = Traversal.Substitution(
                graph,
                new() { [Extremum.Value.Head!] = best, [Extremum.Candidate] = offered }
            );
            if (Index is not null)
            {
                Node index = lanes.Lane(vectorOf(Index.Cell), lane);
                Node winsTie = Extremum.TakesTies ? graph.Less(Index.Cell, index) : graph.Less(index, Index.Cell);
                yield return new Write(
                    Index.Cell,
                    graph.Select(
                        graph.Select(graph.Compare(Op.Equal, offered, best), winsTie, here(Extremum.Takes)),
                        index,
                        Index.Cell
                    )
                );
            }

            yield return new Write(
                best,
                here(Extremum.Next.Op == Op.Select ? graph.Select(Extremum.Takes, offered, best) : Extremum.Next)
            );
        }
    }

    private static bool IsIndex(Graph graph, Usage usage, For loop, Extremum extremum, Carried value) =>
        value.Head is not null
        && usage.DefinitionOf(value.Next) is { Op: Op.Select } choice
        && choice
            .Args.Select(arg => usage.DefinitionOf(arg) is { Op: not Op.Variable } definition ? definition : arg)
            .ToArray()
            is var parts
        && graph.With(choice, parts) == graph.Select(extremum.Takes, graph.ToReal(loop.Counter), value.Head);

    /// <summary>Whether nothing else in the loop sees the best so far.</summary>
    private bool KeepsToItself(Usage usage)
    {
        Carried[] own = Index is null ? [Extremum.Value] : [Extremum.Value, Index];
        HashSet<Node> seen = Walk.Closure(
            own.Select(value => value.Head!),
            name => Cells.Contains(name) ? [] : usage.Readers(name).Select(reader => reader.Output ?? name)
        );
        Node test = Extremum.Takes.Op == Op.Not ? Extremum.Takes[0] : Extremum.Takes;
        return seen.Except(Cells)
            .All(name =>
                (own.Any(value => name == value.Head || name == value.Next) || usage.DefinitionOf(name) == test)
                && usage.Readers(name).All(reader => reader is Assignment)
            );
    }
}
