using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// The maxima and magnitudes that the Lagrangian rises with, and the minima that it falls with. Each can give way to a
/// slack variable that is at least both its arguments, since the minimiser then presses the slack onto the greater.
/// </summary>
internal sealed class Kinks
{
    private readonly Graph graph;
    private readonly Lagrangian lagrangian;

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program with buffers, and with its activities marked.</param>
    public Kinks(Graph graph, Block program)
    {
        this.graph = graph;
        lagrangian = new Lagrangian(graph);
        Program = program;
        Usage usage = new(graph, program);
        HashSet<Node> moving = Activities.Moving(program, usage);
        Monotonicity effects = new(graph, program, usage);

        // A kink is known by its number, which x must not change.
        bool IsAlwaysMet(Let let) => !usage.Around(let).SelectMany(Traversal.Read).Any(moving.Contains);
        Results =
        [
            .. program
                .Flatten()
                .OfType<Let>()
                .Where(let => TrendThatRelaxes(let.Value) is { } trend && effects.Of(let.Place) == trend)
                .Where(IsAlwaysMet)
                .Select(let => let.Place),
        ];
    }

    public Block Program { get; }

    /// <summary>The names of their values.</summary>
    public HashSet<Node> Results { get; }

    public static bool IsMaximum(Node value) => value is { Op: Op.Function, Text: "Max" or "MaxNumber" or "MaxNative" };

    public static bool IsMinimum(Node value) => value is { Op: Op.Function, Text: "Min" or "MinNumber" or "MinNative" };

    /// <summary>The program with slacks, unless the runtime says that there are none.</summary>
    public Block WithSlacks()
    {
        Node number = graph.NewName("kink", Kind.Int);
        Node hasSlacks = graph.Less(graph.Int(0), lagrangian.Kinks);
        return
        [
            new Write(number, graph.Int(0)),
            .. Program.Rewrite(i =>
                i is Let kink && Results.Contains(kink.Place)
                    ?
                    [
                        new Branch(hasSlacks, Relax(kink, number), [new Write(kink.Place, kink.Value)]),
                        new Write(number, graph.Offset(number, 1)),
                    ]
                    : null
            ),
        ];
    }

    /// <summary>The program that only tells the runtime the value of each, which is where its slack starts.</summary>
    public Block Listing() =>
        Program.Rewrite(i =>
            i.Output == graph.Totals ? []
            : i is Let kink && Results.Contains(kink.Place)
                ? [kink, new Effect(lagrangian.Call("AddKink", Kind.Effect, kink.Place))]
            : null
        );

    private static Trend? TrendThatRelaxes(Node value) =>
        !value.IsActive ? null
        : IsMaximum(value) || value is { Op: Op.Function, Text: "Abs" } ? Trend.Rises
        : IsMinimum(value) ? Trend.Falls
        : null;

    /// <summary>Each of the two new constraints says that a difference is at least zero.</summary>
    private Block Relax(Let kink, Node number)
    {
        (Node slack, Node value) = (kink.Place, kink.Value);
        Node[] sides = value.Text == "Abs" ? [value[0], graph.Negate(value[0])] : value.Args;
        Block block = [new Check(graph.Less(number, lagrangian.Kinks))];
        Node Element(Node index)
        {
            Node vector = graph.Array(Arrays.Point);
            block.Add(new Check(graph.InRange(index, graph.Length(vector))));
            return graph.At(vector, index);
        }

        Node start = Element(lagrangian.SlackIndex(number));
        block.Add(new Write(slack, start));
        for (int side = 0; side < 2; side++)
        {
            Node multiplier = Element(graph.Offset(lagrangian.KinkMultiplierIndex(number), side));
            Node gap = IsMinimum(value) ? graph.Subtract(sides[side], slack) : graph.Subtract(slack, sides[side]);
            Node term = graph.Function(MathFunctions.Chain, multiplier, gap);
            block.Add(new Accumulate(graph.TotalAt(KernelContract.ResultTotal), term));
        }

        return block;
    }
}
