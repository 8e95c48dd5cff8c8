using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Accesses to two neighbouring elements at a place of each lane's own, as to the coordinates of a point of a mesh.
/// Each lane moves both at once.
/// </summary>
internal sealed class LanePairs(Graph graph, LaneNodes lanes, LaneShapes shapes, LaneValues values)
{
    /// <summary>The vector that a load gives, or null if it has no neighbour.</summary>
    public Node? Load(Let load) =>
        PairOf(load) is var (first, _) && !shapes.Outputs.Contains(load.Value[0])
            ? lanes.Vector(
                "PairField",
                [
                    graph.Int(first == load ? 0 : 1),
                    load.Value[0],
                    .. lanes.Each.Select(lane => values.InLane(first.Value[1], lane)),
                ]
            )
            : null;

    /// <summary>The later of two additions makes both. Null if it has no neighbour, or the loop does more to the buffer than add.</summary>
    public Block? Store(Assignment store)
    {
        if (
            PairOf(store) is not var (first, second)
            || shapes.Usage.Mentions(store.Output).Any(other => other is not Accumulate)
        )
        {
            return null;
        }

        Block Add(int lane) =>
            lanes.IfExists(
                lane,
                new Accumulate(
                    graph.Lanes("Pair", Kind.Real, isVector: false, store.Output, values.InLane(first.Place[1], lane)),
                    graph.Lanes(
                        "PairIn",
                        Kind.Real,
                        isVector: false,
                        values.Vector(first.Value),
                        values.Vector(second.Value),
                        graph.Int(lane)
                    )
                )
            );
        bool isLater = shapes.Usage.Order(store) == Math.Max(shapes.Usage.Order(first), shapes.Usage.Order(second));
        return isLater ? [.. lanes.Each.SelectMany(Add)] : [];
    }

    private (Assignment First, Assignment Second)? PairOf(Assignment access)
    {
        Node element = access.Element()!;
        if (
            element.Kind != Kind.Real
            || shapes.Varies(element[0])
            || !shapes.Varies(element[1])
            || shapes.StrideOf(element[1]) is { IsConstant: true, Integer: 1 or -1 }
        )
        {
            return null;
        }

        int? Distance(Assignment other) =>
            other.GetType() == access.GetType()
            && other.Element() is { Args: [var array, var index, { IsTrue: true }, ..] }
            && array == element[0]
                ? graph.Distance(index, element[1])
                : null;
        Assignment[] near =
        [
            .. shapes
                .Usage.BlockOf(access)
                .OfType<Assignment>()
                .Where(other => Distance(other) is not null)
                .OrderBy(Distance),
        ];
        for (int k = 0; k + 1 < near.Length; k += AreNeighbours(k) ? 2 : 1)
        {
            if (AreNeighbours(k) && (near[k] == access || near[k + 1] == access))
            {
                return (near[k], near[k + 1]);
            }
        }

        return null;

        bool AreNeighbours(int k) => Distance(near[k]) + 1L == Distance(near[k + 1]);
    }
}
