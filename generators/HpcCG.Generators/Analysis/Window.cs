using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>
/// The few elements of an array that a loop carries between iterations, each as a variable of its own. A fixed window has
/// the elements that the loop writes. A moving one follows a write that steps through the array, and has those just behind it.
/// One that moves by whole <see cref="Records"/> carries nothing.
/// </summary>
/// <param name="Array">The array's variable.</param>
/// <param name="Entry">Its contents before the loop.</param>
/// <param name="Cells">Each variable, and its index at the start of an iteration.</param>
/// <param name="Written">The index of a moving window's write, or of its record's first field.</param>
/// <param name="Advance">How far the window moves in an iteration.</param>
internal sealed record Window(
    Variable Array,
    Node Entry,
    (Variable Value, Node Index)[] Cells,
    Node? Written,
    int Advance
)
{
    private const int FarthestBehind = 4;

    /// <summary>A sum over records has a copy of its term for each field.</summary>
    private const int MostFields = 8;

    /// <summary>Null if the loop uses the array in any other way.</summary>
    public static Window? Find(Graph graph, int level, LoopRange range, Variable array, Node entry, Access[] accesses)
    {
        Node[] written = [.. accesses.Where(access => access.IsWrite).Select(access => access.Index).Distinct()];
        if (
            written.Length == 0
            || accesses.Any(access => graph.Distance(access.Index, written[0]) is null)
            || graph.AsAffine(written[0], level) is not var (stride, _)
        )
        {
            return null;
        }

        (Variable, Node) Cell(Node index) => (graph.NewVariable("", Kind.Real), index);
        if (stride == 0)
        {
            return new Window(array, entry, [.. written.Select(Cell)], Written: null, Advance: 0);
        }

        int advance = stride * range.Step;
        if (stride is > 1 and <= MostFields)
        {
            int[] fields = [.. accesses.Select(access => graph.Distance(access.Index, written[0])!.Value)];
            return (long)fields.Max() - fields.Min() < stride
                ? new Window(array, entry, [], graph.Offset(written[0], fields.Min()), advance)
                : null;
        }

        long behind = accesses.Max(access => (long)advance * graph.Distance(written[0], access.Index)!.Value);
        if (written.Length > 1 || stride is not (1 or -1) || behind > FarthestBehind)
        {
            return null;
        }

        IEnumerable<Node> trail = Enumerable
            .Range(1, (int)behind)
            .Select(steps => graph.Offset(written[0], -steps * advance));
        return new Window(array, entry, [.. trail.Select(Cell)], written[0], advance);
    }
}
