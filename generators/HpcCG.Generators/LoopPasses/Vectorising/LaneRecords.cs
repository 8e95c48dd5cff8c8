using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// Accesses that together walk through an array record by record, as <c>a[2 * i]</c> and <c>a[2 * i + 1]</c> do. Whole vectors
/// are moved, and their elements are sorted out in registers.
/// </summary>
internal sealed class LaneRecords(Graph graph, LaneNodes lanes, LaneShapes shapes, LaneValues values)
{
    /// <summary>The vector that a load gives, or null if it is no field of a record that every iteration reads whole.</summary>
    public Node? Load(Let load) =>
        FieldsOf(load) is { } fields
            ? lanes.Vector(
                "Field",
                [graph.Int(Array.IndexOf(fields, load)), .. fields.Select((_, k) => VectorAt(fields, k))]
            )
            : null;

    /// <summary>The last field to be stored stores them all. Null if it is no such field, or anything else touches the buffer.</summary>
    public Block? Store(Assignment store)
    {
        if (FieldsOf(store) is not { } fields || shapes.Usage.Mentions(store.Output).Count != fields.Length)
        {
            return null;
        }

        Node[] vectors = [.. fields.Select(field => values.Vector(field.Value))];
        return store == shapes.Usage.Mentions(store.Output).Last()
            ?
            [
                .. fields.Select(
                    (_, k) =>
                        store with
                        {
                            Place = VectorAt(fields, k),
                            Value = lanes.Vector("Woven", [graph.Int(k), .. vectors]),
                        }
                ),
            ]
            : [];
    }

    private Node VectorAt(Assignment[] fields, int k) =>
        lanes.Load(
            fields[0].Element()![0],
            graph.Add(fields[0].Element()![1], graph.Multiply(graph.Int(k), lanes.Count))
        );

    /// <summary>The accesses of the same kind to each field of its record, in the order of the fields.</summary>
    private Assignment[]? FieldsOf(Assignment access)
    {
        Node element = access.Element()!;
        if (
            element.Kind != Kind.Real
            || !element[2].IsTrue
            || shapes.Varies(element[0])
            || shapes.StrideOf(element[1])
                is not { IsConstant: true, Integer: > 1 and <= KernelContract.LongestStride and var stride }
        )
        {
            return null;
        }

        int? Distance(Assignment other) =>
            other.GetType() == access.GetType()
            && other.Element() is { Args: [var array, _, { IsTrue: true }, ..] }
            && array == element[0]
                ? graph.Distance(other.Element()![1], element[1])
                : null;
        Assignment[] fields =
        [
            .. shapes
                .Usage.BlockOf(access)
                .OfType<Assignment>()
                .Where(other => Distance(other) is not null)
                .OrderBy(Distance),
        ];
        return
            fields
                .Select(field => Distance(field) - Distance(fields[0]))
                .SequenceEqual(Enumerable.Range(0, stride).Select(k => (int?)k))
            && (access is not Let || !shapes.Outputs.Contains(element[0]))
            ? fields
            : null;
    }
}
