using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Finds the fewest values from which all that are needed can be computed again, by the augmenting paths of Ford and Fulkerson (1956).</summary>
internal sealed class MinimumCut
{
    private const int Unbounded = int.MaxValue / 2;
    private const int Start = -1,
        End = -2;

    private readonly Dictionary<int, Dictionary<int, int>> room = [];

    /// <summary>Of the smallest such sets, the one that leaves the least to compute.</summary>
    /// <param name="needed">The values that must be had.</param>
    /// <param name="operandsOf">What a value can be computed from, or null if it cannot be.</param>
    public static HashSet<Node> Of(Node[] needed, Func<Node, IEnumerable<Node>?> operandsOf)
    {
        MinimumCut cut = new();
        HashSet<Node> values = Walk.Closure(needed, value => operandsOf(value) ?? []);
        Array.ForEach(needed, value => cut.Join(Start, Entry(value), Unbounded));
        foreach (Node value in values)
        {
            // A buffer cannot hold an object.
            cut.Join(Entry(value), Entry(value) + 1, value.Kind == Kind.Other ? Unbounded : 1);
            foreach (int next in operandsOf(value)?.Select(Entry) ?? [End])
            {
                cut.Join(Entry(value) + 1, next, Unbounded);
            }
        }

        Dictionary<int, int> reached;
        while ((reached = cut.Search()).ContainsKey(End))
        {
            cut.Augment(reached);
        }

        return [.. values.Where(value => reached.ContainsKey(Entry(value)) && !reached.ContainsKey(Entry(value) + 1))];
    }

    private static int Entry(Node value) => 2 * value.Id;

    private Dictionary<int, int> From(int vertex) =>
        room.TryGetValue(vertex, out Dictionary<int, int>? edges) ? edges : room[vertex] = [];

    private void Join(int from, int to, int capacity)
    {
        From(from)[to] = capacity;
        From(to)[from] = 0;
    }

    /// <summary>Each vertex that a path with room reaches, with the one before it.</summary>
    private Dictionary<int, int> Search()
    {
        Dictionary<int, int> reached = new() { [Start] = Start };
        for (Stack<int> pending = new([Start]); pending.Count > 0 && !reached.ContainsKey(End);)
        {
            int vertex = pending.Pop();
            foreach (
                KeyValuePair<int, int> edge in From(vertex)
                    .Where(edge => edge.Value > 0 && !reached.ContainsKey(edge.Key))
            )
            {
                reached[edge.Key] = vertex;
                pending.Push(edge.Key);
            }
        }

        return reached;
    }

    private void Augment(Dictionary<int, int> before)
    {
        for (int vertex = End; vertex != Start; vertex = before[vertex])
        {
            room[before[vertex]][vertex]--;
            room[vertex][before[vertex]]++;
        }
    }
}
