using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>
/// Stores the dear values that a pass would otherwise compute more than once: those that a forward and a reverse loop both
/// need, and those that an enclosing loop repeats. It also takes dear work out of a recurrence, so that vectors can do it.
/// </summary>
internal sealed class Tabulation
{
    private const int MostRounds = 12;

    private readonly Graph graph;
    private readonly List<(Node Value, Node Table)> occurrences = [];
    private readonly Dictionary<Node, LoopGroup> firstUser = [];
    private readonly HashSet<Node> wanted = [];

    private Tabulation(Graph graph) => this.graph = graph;

    public static Node[] Apply(Graph graph, Node[] roots)
    {
        // The largest expressions go first, since storing one may leave its parts with a single user.
        for (int round = 0; round < MostRounds; round++)
        {
            Tabulation tabulation = new(graph);
            tabulation.Survey(roots, Nest.Empty(graph), outerLevel: null);
            Node[] rewritten = tabulation.wanted.Count == 0 ? roots : tabulation.StoreLargest(roots);
            if (rewritten.SequenceEqual(roots))
            {
                break;
            }

            roots = rewritten;
        }

        return roots;
    }

    private static bool CanStore(Node node) => node is { Kind: Kind.Real, States: 0, HasCall: false };

    private void Survey(IReadOnlyList<Node> roots, Nest nest, int? outerLevel)
    {
        bool IsKnown(Node node) => outerLevel is { } level && node.Kind != Kind.Effect && node.IsOutside(level);

        foreach (LoopGroup group in Schedule.Loops(graph, roots, IsKnown))
        {
            if (outerLevel is null && group.IsFlat && !group.IsSequential)
            {
                continue;
            }

            foreach (Loop loop in group.Loops)
            {
                Nest inner = nest.Enter(group.Level, loop.From, loop.To);
                SurveyLoop(group, loop, inner, isOutermost: outerLevel is null);
                Survey([.. loop.Terms], inner, group.Level);
            }
        }
    }

    private void SurveyLoop(LoopGroup group, Loop loop, Nest nest, bool isOutermost)
    {
        bool IsOwn(Node node) => CanStore(node) && node.Depth == group.Level + 1;

        // A flat sweep recomputes faster than it would read a table as long as the data.
        foreach (
            Node value in group
                .Inside(loop.Terms)
                .Where(IsOwn)
                .Where(node => isOutermost ? node.IsPlainSum : Cost.IsDear(node))
        )
        {
            Node table = Note(value, nest);
            if (!firstUser.TryGetValue(table, out LoopGroup? user))
            {
                firstUser[table] = user = group;
            }

            if (user != group || nest.Repeats(value))
            {
                wanted.Add(table);
            }
        }

        if (isOutermost && loop.Sums is [{ IsRecurrence: true }])
        {
            foreach (Node value in Walk.Reachable(loop.Terms, node => node.States != 0).Where(IsOwn))
            {
                if (group.Inside([value]).Any(Cost.IsDear))
                {
                    wanted.Add(Note(value, nest));
                }
            }
        }
    }

    private Node Note(Node value, Nest nest)
    {
        Node table = nest.Lookup(Loops.Table, value)[0];
        occurrences.Add((value, table));
        return table;
    }

    private Node[] StoreLargest(Node[] roots)
    {
        HashSet<Node> values = [.. occurrences.Where(use => wanted.Contains(use.Table)).Select(use => use.Value)];
        HashSet<Node> parts = [.. Walk.Reachable(values.SelectMany(value => value.Args))];
        wanted.ExceptWith(occurrences.Where(use => parts.Contains(use.Value)).Select(use => use.Table));

        NestRewriter rewriter = new(
            graph,
            (node, nest) =>
                wanted.Contains(node) ? node
                : values.Contains(node) ? Stored(node, nest)
                : null
        );
        return [.. roots.Select(rewriter.Rewrite)];
    }

    private Node? Stored(Node value, Nest nest) =>
        nest.Encloses(value) && nest.Lookup(Loops.Table, value) is var element && wanted.Contains(element[0])
            ? element
            : null;
}
