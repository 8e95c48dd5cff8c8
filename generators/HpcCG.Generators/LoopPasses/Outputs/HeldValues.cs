using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>What kind of number a cell or a buffer holds, judged from all that is assigned to it.</summary>
internal static class HeldValues
{
    /// <summary>Whether it is a root, or a multiple or a choice of roots, so that its square has parts.</summary>
    public static bool IsMagnitude(Usage usage, Node place) =>
        Follow(
            usage,
            place,
            value =>
                value switch
                {
                    { Op: Op.Function, Text: "Sqrt" or "Hypot" } or { IsActive: false } => [],
                    { Op: Op.Multiply } when value.Args.Any(factor => !factor.IsActive) => value.Args,
                    { Op: Op.Divide } when !value[1].IsActive => [value[0]],
                    { Op: Op.Select } => [value[1], value[2]],
                    _ => null,
                },
            mayAccumulate: false
        );

    public static bool IsSumOfSquares(Usage usage, Node place) =>
        Follow(
            usage,
            place,
            value =>
                value switch
                {
                    { IsActive: false } => [],
                    { Op: Op.Multiply } when value[0] == value[1] => [],
                    { Op: Op.Add } => value.Args,
                    { Op: Op.Multiply or Op.Divide }
                        when !value[1].IsActive || (value.Op == Op.Multiply && !value[0].IsActive) => value.Args,
                    _ => null,
                },
            mayAccumulate: true
        );

    /// <summary>Whether every operation that leads to a place has parts by a rule.</summary>
    private static bool Follow(Usage usage, Node place, Func<Node, Node[]?> partsOf, bool mayAccumulate)
    {
        Node[]? Sources(Node value)
        {
            Node name = value.Op == Op.Load ? value[0] : value;
            Assignment[] writes = [.. usage.Writers(name).OfType<Assignment>()];
            return !value.IsActive || name.Op is not (Op.Variable or Op.Buffer) ? partsOf(value)
                : mayAccumulate || !writes.Any(write => write is Accumulate) ? [.. writes.Select(write => write.Value)]
                : null;
        }

        return place is { IsActive: true, Op: Op.Variable or Op.Load }
            && Walk.Closure([place], value => Sources(value) ?? []).All(value => Sources(value) is not null);
    }
}
