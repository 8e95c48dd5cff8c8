using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>The adjoint of each assignment. A read becomes an accumulation, and a write takes its place's adjoint and clears it.</summary>
/// <param name="graph">The graph that holds the nodes.</param>
/// <param name="useful">The names that need an adjoint.</param>
/// <param name="times">Multiplies an adjoint by a partial derivative.</param>
/// <param name="countsTies">Whether to count the ties of minima and maxima.</param>
internal sealed class LocalAdjoints(Graph graph, HashSet<Node> useful, Func<Node, Node, Node> times, bool countsTies)
{
    private readonly Dictionary<Node, Node> adjoints = [];

    public static Accumulate CountTie(Graph graph, Node isTied) =>
        new(graph.TotalAt(KernelContract.TiesTotal), graph.ToStored(isTied));

    public bool HasAdjoint(Node name) => useful.Contains(name);

    /// <summary>The adjoint of a name, or of an element. A variable's starts at zero, as any does that has not been written.</summary>
    public Node Of(Node place) =>
        place.Op == Op.Load
            ? graph.At(place.IsLoadOf(Arrays.Point) ? graph.Gradient : Of(place[0]), place[1])
            : adjoints.GetOrAdd(place, () => graph.NewDerivativeOf(place, "Bar"));

    public Node Weigh(Node place, Node value) => times(Of(place), value);

    public Sweeps Differentiate(Assignment assignment)
    {
        if (!HasAdjoint(assignment.Output))
        {
            return new([assignment], []);
        }

        Node seed = assignment.Output == graph.Totals ? graph.One : Of(assignment.Place);
        return assignment switch
        {
            Let { Value.Op: not (Op.Load or Op.Variable) } operation => OfOperation(operation, seed),
            Write => new([assignment], [.. Pass(assignment.Value, seed), new Write(seed, graph.Zero)]),
            _ => new([assignment], Pass(assignment.Value, seed)),
        };
    }

    private Block Pass(Node source, Node adjoint) =>
        source.IsLoadOf(Arrays.Point) || HasAdjoint(source.Op == Op.Load ? source[0] : source)
            ? [new Accumulate(Of(source), adjoint)]
            : [];

    /// <summary>Which argument a minimum or maximum took is decided once, on the way forward, since a value that is computed again may round otherwise.</summary>
    private Sweeps OfOperation(Let let, Node seed)
    {
        Partial[] partials = Partials.All(graph, let.Value);
        Dictionary<Node, Node> named = new() { [let.Value] = let.Place };
        Sweeps ties =
            countsTies && let.Value.Op != Op.Select && Partials.IsChoice(let.Value)
                ? Ties(let.Value, seed)
                : new([], []);
        Block forward = [let, .. ties.Forward];
        bool isChoice = Partials.IsChoice(let.Value);
        if (isChoice && let.Value.Op != Op.Select)
        {
            Node tookFirst = graph.NewName("tookFirst", Kind.Bool);
            forward.Add(new Let(tookFirst, Traversal.Substitution(graph, named)(partials[0].When)));
            named[partials[0].When] = tookFirst;
        }

        // The cosine costs little beside its sine, and much alone on the way back.
        if (let.Value is { Op: Op.Function, Text: "Sin" or "Cos" })
        {
            Node other = graph.Function(let.Value.Text == "Sin" ? "Cos" : "Sin", let.Value[0]);
            forward.Add(new Let(named[other] = graph.NewNameFor(other), other));
        }

        Func<Node, Node> name = Traversal.Substitution(graph, named);
        Node Share(Partial partial) =>
            isChoice ? graph.Select(name(partial.When), seed, graph.Zero) : times(seed, name(partial.Factor));
        return new(
            forward,
            [.. ties.Backward, .. partials.Where(p => !p.Factor.IsZero).SelectMany(p => Pass(p.Argument, Share(p)))]
        );
    }

    /// <summary>A tie whose result has no weight in f decides nothing, as between two losers of the least of three.</summary>
    private Sweeps Ties(Node choice, Node seed)
    {
        Node isTied = graph.NewName("isTied", Kind.Bool);
        Node counts = graph.And(isTied, graph.Not(graph.Compare(Op.Equal, seed, graph.Zero)));
        return new([new Let(isTied, graph.Compare(Op.Equal, choice[0], choice[1]))], [CountTie(graph, counts)]);
    }
}
