using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>A batch in loop form, for a method that runs step by step: see <see cref="DataSplit"/>.</summary>
/// <param name="Packing">Does the work on one problem's data.</param>
/// <param name="Kernel">Adds f and its gradient, with a problem in each lane.</param>
/// <param name="HasMatrix">Whether that adds the Gauss-Newton matrix too.</param>
internal sealed record BatchPrograms(Block Packing, Block Kernel, bool HasMatrix)
{
    /// <summary>The programs, or else why there can be none.</summary>
    public static (BatchPrograms? Programs, Finding[] Reasons) Of(Graph graph, Procedure procedure, Site site)
    {
        (BatchPrograms?, Finding[]) Refuse(Site? place, string reason) =>
            (null, [new Finding(Descriptors.BatchRunsSingly, place ?? site, reason)]);
        if (procedure.Mutation is { } mutation)
        {
            return Refuse(mutation, "this call may change an object");
        }

        (Procedure watched, bool countsTies) = TieCounter.Watch(graph, DeadCode.Remove(WithoutEarlyResults(procedure)));
        Node matrix = DataSplit.Memory(graph, "Matrices");
        (Block program, bool hasMatrix) = new LoopCompiler(graph, watched, countsTies).ForBatch(matrix);
        DataSplit split = new(graph, program, matrix);
        return split.Obstacle is var (place, reason)
            ? Refuse(place, reason)
            : (
                new BatchPrograms(
                    Finishing.Run(graph, split.Packing()),
                    Finishing.Run(graph, split.Kernel()),
                    hasMatrix
                ),
                []
            );
    }

    /// <summary>
    /// A loop that has an end of its own, and returns a penalty on the way, is taken to run to that end.
    /// A lane in which it would not is in doubt, as it is where the method throws.
    /// </summary>
    private static Procedure WithoutEarlyResults(Procedure procedure)
    {
        While[] loops = [.. Statement.Flatten(procedure.Body).OfType<While>().Where(loop => loop.ReturnsResult)];
        IEnumerable<Statement> Inside(Func<While, bool> test) =>
            loops.Where(test).SelectMany(loop => Statement.Flatten(loop.Body));
        HashSet<Statement> early = [.. Inside(IsCounted).Except(Inside(loop => !IsCounted(loop)))];
        return procedure.Replace(statement =>
            statement is Assign { Value.IsTrue: true } jump
            && early.Contains(jump)
            && loops.Any(loop => loop.ReturnFlag == jump.Target)
                ? new Throw()
                : statement
        );
    }

    private static bool IsCounted(While loop) =>
        Walk.Reachable([
                loop.Condition,
                .. Statement.Flatten(loop.Header).SelectMany(statement => statement.Expressions),
            ])
            .Any(test => test is { Op: Op.Less, Args: [{ Kind: Kind.Int }, _] });
}
