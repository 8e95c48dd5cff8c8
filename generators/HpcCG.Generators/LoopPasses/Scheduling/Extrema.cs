using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Makes each minimum or maximum a search that keeps the winner's index and has no derivative. The winner alone is then
/// computed again, and gives its derivative to the result.
/// </summary>
internal static class Extrema
{
    /// <summary>Null if there is none. An inner one goes first, and makes that around it wait for the next run.</summary>
    public static Block? Run(Graph graph, Block program, bool countsTies)
    {
        Usage usage = new(graph, program);
        List<Loop> searched = [];
        Block result = program.Rewrite(instruction =>
        {
            if (instruction is not For loop || searched.Any(inner => usage.Contains(loop, inner)))
            {
                return null;
            }

            Block? search = Carried
                .By(loop, usage)
                .Where(value => value.Cell.IsActive)
                .Select(value => Search(graph, usage, loop, value, countsTies))
                .FirstOrDefault(block => block is not null);
            searched.AddRange(search is null ? [] : [loop]);
            return search;
        });
        return searched.Count > 0 ? result : null;
    }

    private static Block? Search(Graph graph, Usage usage, For loop, Carried value, bool countsTies)
    {
        bool IsOnlyCompared(Node name) =>
            usage
                .Readers(name)
                .All(use => use.Output == value.Next || use.Output == value.Cell || use.Output?.Kind == Kind.Bool);
        if (
            Extremum.Of(graph, usage, value) is not { } extremum
            || !IsOnlyCompared(value.Head!)
            || !IsOnlyCompared(value.Next)
        )
        {
            return null;
        }

        Node winner = graph.NewNameLike(value.Cell);
        Block again = DeadInstructions.Keep(
            graph,
            [.. loop.Body, new Write(winner, extremum.Candidate)],
            i => i.Output == winner
        );
        HashSet<Node> outputs = [.. usage.OutputsOf(loop)];
        if (again.Read().Any(outputs.Contains) || again.Flatten().Any(i => i.Inputs.Any(input => input.HasCall)))
        {
            return null;
        }

        (Node best, Node index) = (
            graph.NewName(graph.LabelOf(value.Cell), Kind.Real),
            graph.NewName("bestIndex", Kind.Real)
        );
        Node none = graph.Offset(loop.From, -1);
        Block body =
        [
            .. loop.Body.Where(i => i.Output != value.Cell).ToList().Substitute(graph, new() { [value.Cell] = best }),
            new Write(best, graph.Function(MathFunctions.Held, value.Next)),
            new Write(index, graph.Select(extremum.Takes, graph.ToReal(loop.Counter), index)),
            .. countsTies && extremum.Next.Op == Op.Function
                ? [LocalAdjoints.CountTie(graph, graph.Compare(Op.Equal, value.Head!, extremum.Candidate))]
                : new Block(),
        ];
        Node found = graph.FromStored(index, Kind.Int);
        return
        [
            new Write(best, graph.Function(MathFunctions.Held, value.Initial)),
            new Write(index, graph.ToReal(none)),
            loop with
            {
                Body = body,
            },
            new Branch(
                graph.Less(none, found),
                new Block([new Let(loop.Counter, found), .. again]).Rename(graph, usage.LocalsOf(loop)),
                [new Write(winner, value.Initial)]
            ),
            new Write(value.Cell, graph.Function(MathFunctions.WithSlope, best, winner, graph.One)),
        ];
    }
}
