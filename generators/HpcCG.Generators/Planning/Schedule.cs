using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>Orders the sums at one depth, and fuses those that can run together.</summary>
internal static class Schedule
{
    private const int LargestFusedOverhang = 8;

    /// <summary>The loops that the roots need, in the order to run them. A root that is an effect may repeat.</summary>
    public static List<LoopGroup> Loops(Graph graph, IReadOnlyList<Node> roots, Func<Node, bool> isKnown)
    {
        Dictionary<Node, int> heights = Heights(roots, isKnown);
        IEnumerable<Node> sums = heights
            .Keys.Where(node => node is { Op: Op.Sum, Kind: not Kind.Effect } && !isKnown(node))
            .OrderBy(node => node.Id);
        IEnumerable<Node> effects = roots.Where(node => node is { Op: Op.Sum, Kind: Kind.Effect });

        // As late as possible, so that a sum that only the value needs shares the gradient's loop.
        Node[] loops = [.. sums.Concat(effects)];
        AdvanceNests(graph, loops, heights);
        return
        [
            .. loops
                .GroupBy(sum => heights[sum])
                .OrderByDescending(stage => stage.Key)
                .SelectMany(stage => Fuse(graph, stage)),
        ];
    }

    /// <summary>The same loops, with all those of one stage and range together, nested or not.</summary>
    public static IEnumerable<(int Level, Loop Loop)> LoopsByRange(
        Graph graph,
        IReadOnlyList<Node> roots,
        Func<Node, bool> isKnown
    )
    {
        Dictionary<Node, int> heights = Heights(roots, isKnown);
        IEnumerable<Node> sums = heights
            .Keys.Where(node => node is { Op: Op.Sum, Kind: not Kind.Effect } && !isKnown(node))
            .OrderBy(node => node.Id);
        return
        [
            .. sums.Concat(roots.Where(node => node is { Op: Op.Sum, Kind: Kind.Effect }))
                .GroupBy(loop => (Height: heights[loop], loop.Level, From: loop[0], To: loop[1]))
                .OrderByDescending(same => same.Key.Height)
                .Select(same => (same.Key.Level, Merge(graph, same))),
        ];
    }

    /// <summary>One scatter for each element, in place of several.</summary>
    public static Node[] Combine(Graph graph, IEnumerable<Node> effects) =>
        [
            .. effects.Where(effect => effect.Op != Op.Scatter),
            .. effects
                .Where(effect => effect.Op == Op.Scatter)
                .GroupBy(
                    scatter => (Band: scatter.Integer, Index: scatter[0]),
                    (at, same) => graph.Scatter(at.Band, at.Index, graph.Total(same.Select(s => s[1])))
                ),
        ];

    /// <summary>For each node at this depth, the most loops that must run one after another once it is known.</summary>
    private static Dictionary<Node, int> Heights(IReadOnlyList<Node> roots, Func<Node, bool> isKnown)
    {
        Dictionary<Node, int> heights = roots.Distinct().ToDictionary(root => root, _ => 0);
        foreach (Node node in Enumerable.Reverse(Walk.Reachable(roots, node => node.HasSum && !isKnown(node))))
        {
            if (node.HasSum && !isKnown(node) && heights.TryGetValue(node, out int height))
            {
                foreach (Node need in node.Op == Op.Sum ? Walk.Invariants(node.Args, node.Level) : [.. node.Args])
                {
                    heights[need] = Math.Max(
                        heights.TryGetValue(need, out int known) ? known : 0,
                        node.Op == Op.Sum ? height + 1 : height
                    );
                }
            }
        }

        return heights;
    }

    /// <summary>Moves a nest, or a loop that gathers, into an earlier one over the same rows, where all that it needs can be known by then.</summary>
    private static void AdvanceNests(Graph graph, Node[] loops, Dictionary<Node, int> heights)
    {
        Node[] Needs(Node loop) =>
            [.. Walk.Reachable(Walk.Invariants(loop.Args, loop.Level), node => node.HasSum).Intersect(loops)];

        void Advance(Node loop, int height)
        {
            if (heights[loop] < height)
            {
                heights[loop] = height;
                foreach (Node need in Needs(loop))
                {
                    Advance(need, height + 1);
                }
            }
        }

        Node[] nests =
        [
            .. loops
                .Where(loop => CanFuse(loop) && (IsNested(loop) || Gathers(loop)))
                .Distinct()
                .OrderByDescending(loop => heights[loop]),
        ];
        foreach (Node nest in nests.Select(loop => heights[loop]).Distinct().Count() > 1 ? nests : [])
        {
            // Within a row, nests that add to the same elements stay together, so that they make one scatter.
            IEnumerable<Node> together = nests.Where(other =>
                other == nest || (nest.Level > 0 && ShareTarget(nest, other))
            );

            // A flat loop over another range, such as the parameters, can run sooner to make way.
            int limit = together
                .SelectMany(Needs)
                .Where(need => IsNested(need) || ShareRange(graph, need, nest))
                .Select(need => heights[need])
                .DefaultIfEmpty(int.MaxValue)
                .Min();
            IEnumerable<Node> hosts = nests.Where(other => heights[other] < limit && ShareRange(graph, other, nest));
            Advance(nest, hosts.Select(host => heights[host]).DefaultIfEmpty(0).Max());
        }
    }

    private static bool ShareTarget(Node a, Node b) =>
        (a.Op, b.Op) switch
        {
            (Op.Scatter, Op.Scatter) => a.Integer == b.Integer && a[0] == b[0],
            (Op.Sum, Op.Sum) => a.Kind == Kind.Effect && a[0] == b[0] && a[1] == b[1] && ShareTarget(a[2], b[2]),
            _ => false,
        };

    private static bool ShareRange(Graph graph, Node a, Node b) =>
        a.Level == b.Level && IsNear(graph, a[0], b[0]) && IsNear(graph, a[1], b[1]);

    private static IEnumerable<LoopGroup> Fuse(Graph graph, IEnumerable<Node> sums)
    {
        List<List<Node>> groups = [];
        foreach (Node sum in sums)
        {
            List<Node>? group = groups.Find(g =>
                CanFuse(g[0]) && CanFuse(sum) && ShareRange(graph, g[0], sum) && IsNested(g[0]) == IsNested(sum)
            );
            if (group is null)
            {
                groups.Add(group = []);
            }

            group.Add(sum);
        }

        return groups.Select(group => new LoopGroup(
            graph,
            group[0].Level,
            [.. group.GroupBy(sum => (From: sum[0], To: sum[1]), (_, same) => Merge(graph, same))]
        ));
    }

    private static Loop Merge(Graph graph, IEnumerable<Node> sameRange)
    {
        Node first = sameRange.First();
        Node[] effects = Combine(graph, [.. sameRange.Where(sum => sum.Kind == Kind.Effect).Select(sum => sum[2])]);
        return new Loop(
            first[0],
            first[1],
            [.. sameRange.Where(sum => sum.Kind != Kind.Effect)],
            first.Level == 0 ? effects : [.. effects.Select(new CommonFactors(graph, first.Level).Extract)]
        )
        {
            Site = sameRange.Select(graph.SiteOf).FirstOrDefault(site => site is not null),
        };
    }

    private static bool Gathers(Node loop) => loop.Level == 0 && Walk.PointIndices(loop).Any(Walk.IsReadFromData);

    private static bool CanFuse(Node loop) => !loop.IsSequential;

    private static bool IsNear(Graph graph, Node a, Node b) =>
        graph.Distance(a, b) is >= -LargestFusedOverhang and <= LargestFusedOverhang;

    // A flat loop that joined a nest would become its outer loop, and lose its vectors.
    private static bool IsNested(Node sum) =>
        Walk.Reachable([sum[2]], node => node.HasSum && !node.IsOutside(sum.Level))
            .Any(node => node.Op == Op.Sum && (node.Kind == Kind.Effect || !node.IsOutside(sum.Level)));
}
