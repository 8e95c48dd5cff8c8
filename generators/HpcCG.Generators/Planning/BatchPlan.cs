using HpcCG.Generators.Analysis;
using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Planning;

/// <summary>The one pass of an objective that has a different problem in each lane: its value, gradient and Hessian together.</summary>
internal sealed class BatchPlan
{
    /// <summary>The band of a scatter to the matrix. Each outer product has two after it: one for its row, and one that ends the row.</summary>
    public const int MatrixBand = 1;

    private const int MostNodesWithHessian = 1500;

    private readonly Graph graph;

    private BatchPlan(Graph graph, ClosedForm form)
    {
        this.graph = graph;
        Rewriter unguard = new(graph, WithoutGuardOnPoint);
        Value = unguard.Rewrite(form.Value);
        Doubt = graph.Select(unguard.Rewrite(form.Throws), graph.One, new TieCounter(graph, Value).Ties);
        Checks = [.. form.Checks.Select(unguard.Rewrite)];
        Hessian = Walk.Reachable([Value]).Count > MostNodesWithHessian ? null : HessianEntries.Of(graph, Value);
        IEnumerable<Node> matrix = Hessian is null ? [] : EffectsOf(Hessian.Scope);
        Rewriter gaussNewton = HessianSplitter.WithResidualShare(graph, graph.Zero);
        Effects = Schedule.Combine(
            graph,
            [.. Reverse.Of(graph, Value).Scatters(graph), .. matrix.Select(gaussNewton.Rewrite)]
        );
    }

    public Node Value { get; }

    /// <summary>Above zero where a single solve must take over: at a tie, or where the user's method throws.</summary>
    public Node Doubt { get; }

    public Node[] Checks { get; }

    public Node[] Effects { get; }

    public HessianEntries? Hessian { get; }

    public int Rows { get; private set; }

    /// <summary>Whether all that depends on x is a closed form of plain sums. Any other batch is one in loop form.</summary>
    public static bool Suits(ClosedForm form) =>
        form.IsComplete
        && !Walk.Reachable([form.Value, form.Throws])
            .Any(node => node is { Op: Op.Sum, DependsOnPoint: true, IsPlainSum: false });

    /// <summary>The plan, or else why there can be none.</summary>
    public static (BatchPlan? Plan, Finding[] Reasons) Of(Graph graph, ClosedForm form, Site site)
    {
        (BatchPlan?, Finding[]) Refuse(Site? place, string reason) =>
            (null, [new Finding(Descriptors.BatchRunsSingly, place ?? site, reason)]);
        Rewriter unguard = new(graph, WithoutGuardOnPoint);
        if (form.Checks.Any(check => unguard.Rewrite(check).DependsOnPoint))
        {
            return Refuse(null, "it makes a call or a check on the variables for its effect alone");
        }

        foreach (
            Node node in Walk.Reachable([unguard.Rewrite(form.Value), unguard.Rewrite(form.Throws)])
                .Where(node => node.DependsOnPoint)
        )
        {
            if (Obstacle(graph, node) is { } reason)
            {
                return Refuse(graph.SiteOf(node), reason);
            }
        }

        return (new BatchPlan(graph, form), []);
    }

    /// <summary>The parts of an integer that come from the data. All lanes must agree on them, as they share the kernel's counters and indices.</summary>
    public static List<Node> KeysOf(Node integer) =>
        Walk.Reachable([integer], IsCounterArithmetic).FindAll(node => !IsCounterArithmetic(node) && !node.IsConstant);

    private static bool IsCounterArithmetic(Node node) =>
        node.Loops != 0
        && node.Args.All(arg => arg.Kind is Kind.Int or Kind.Bool)
        && node.Op
            is Op.Index
                or Op.Linear
                or Op.Product
                or Op.Quotient
                or Op.Remainder
                or Op.Select
                or Op.Less
                or Op.Equal
                or Op.Not
                or Op.And
                or Op.Or;

    /// <summary>The rows of a jagged array usually have one length, which packing checks.</summary>
    private static bool IsShared(Node integer) => KeysOf(integer).All(key => key.Loops == 0 || key.Op == Op.Length);

    private static string? Obstacle(Graph graph, Node node) =>
        node switch
        {
            { Op: Op.Sum } when node[0].DependsOnPoint || node[1].DependsOnPoint =>
                "the length of a loop depends on the variables",
            { Op: Op.Sum } when !IsShared(graph.Subtract(node[1], node[0])) =>
                "the length of an inner loop differs from row to row",
            { Op: Op.Load } when !node.IsLoadOf(Arrays.Point) || node[1].DependsOnPoint =>
                "an index depends on the variables",
            { Op: Op.Load } when !IsShared(node[1]) => "the data of each row choose which variables it reads",
            { Op: Op.Code or Op.Static or Op.Member or Op.Call } =>
                "it passes the variables to code that has no vector form",
            { Kind: Kind.Int or Kind.Other } => "it computes an integer or an object from the variables",
            _ => null,
        };

    /// <summary>Data are packed before any point is known, so they are read whichever way x branches.</summary>
    private static Node? WithoutGuardOnPoint(Rewriter rewriter, Node node) =>
        !node.DependsOnPoint ? node
        : node.Op is Op.Load or Op.Member && node.Guard.DependsOnPoint
            ? rewriter.Rewrite(
                rewriter.Graph.With(
                    node,
                    [.. node.Args.Take(node.Args.Length - 1), DataPart(rewriter.Graph, node.Guard)]
                )
            )
        : null;

    private static Node DataPart(Graph graph, Node guard) =>
        graph.All(Graph.Conjuncts(guard).Where(part => !part.DependsOnPoint));

    private List<Node> EffectsOf(HessianScope scope)
    {
        Node size = graph.Length(graph.Array(Arrays.Point));
        List<Node> effects = scope.Entries.ConvertAll(entry =>
            graph.Scatter(MatrixBand, graph.Add(graph.Multiply(entry.Row, size), entry.Column), entry.Value)
        );
        foreach (OuterProduct product in scope.Products)
        {
            int band = MatrixBand + 1 + (2 * Rows++);
            effects.AddRange(product.Gradient.Scatters(graph).Select(effect => InBand(effect, band)));
            effects.Add(graph.Scatter(band + 1, graph.Int(0), product.Weight));
        }

        effects.AddRange(
            scope.Inner.SelectMany(inner => EffectsOf(inner).Select(effect => graph.SumLike(inner.Loop!, effect)))
        );
        return effects;
    }

    private Node InBand(Node effect, int band) =>
        effect.Op == Op.Sum
            ? graph.SumLike(effect, InBand(effect[2], band))
            : graph.Scatter(band, effect[0], effect[1]);
}
