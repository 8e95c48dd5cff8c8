using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>
/// The squares through which alone f depends on x, found by following it back through sums, factors, choices and losses.
/// The weight of a square is the derivative of f by it, which is known only at the end. So each subtotal carries
/// a <em>link</em> to the runtime's record of its terms, and the runtime follows those back.
/// </summary>
internal sealed class Residuals : IOutputs
{
    private readonly Graph graph;
    private readonly Usage usage;
    private readonly HashSet<Node> moving;
    private readonly Dictionary<Instruction, Term[]> terms = [];
    private readonly Dictionary<Node, Node> links = [];

    /// <summary>For each subtotal that has been met, whether it holds the root of its terms.</summary>
    private readonly Dictionary<Node, bool> areRoots = [];

    private Residuals(Graph graph, Block program)
    {
        this.graph = graph;
        usage = new Usage(graph, program);
        moving = Activities.Moving(program, usage);
    }

    /// <summary>The variables and buffers that hold terms.</summary>
    public HashSet<Node> Subtotals { get; } = [];

    /// <summary>Whether some square goes through a robust loss.</summary>
    public bool IsReweighted { get; private set; }

    /// <summary>Null if f is no fit.</summary>
    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="program">A simplified program, with its activities marked.</param>
    public static Residuals? Find(Graph graph, Block program)
    {
        Residuals found = new(graph, program);

        // What counts whatever x is comes first, since one term of another kind there settles it.
        bool isFit =
            found.Follow(subtotal => !subtotal.IsChosen).All(term => term is not Other { IsChosen: false })
            && found.Follow(_ => true).ToList().Exists(term => term is Square { Residual.IsActive: true });
        return isFit ? found : null;
    }

    /// <summary>Null unless it assigns to a subtotal, or adds to f.</summary>
    public Term[]? TermsOf(Instruction instruction) => terms.Find(instruction);

    public IEnumerable<Instruction> Record(Instruction instruction, Func<Node, Node[]> slopesOf)
    {
        if (instruction is Resize resize && Subtotals.Contains(resize.Buffer))
        {
            return [resize with { Buffer = LinkOf(resize.Buffer) }];
        }

        if (TermsOf(instruction) is not { } own || instruction is not Assignment assignment)
        {
            return [];
        }

        Node earlier = assignment is Accumulate && !IsResult(assignment) ? LinkOf(assignment.Place) : graph.Zero;
        Node link = own.Aggregate(earlier, (before, term) => Append(before, term, slopesOf));
        return
        [
            IsResult(assignment) ? new Effect(JacobianProgram.Call(graph, "AddToResult", Kind.Effect, link))
            : assignment is Let ? new Let(LinkOf(assignment.Place), link)
            : new Write(LinkOf(assignment.Place), link),
        ];
    }

    /// <summary>The terms of f, and of each subtotal among them that is to be entered.</summary>
    private IEnumerable<Term> Follow(Func<Subtotal, bool> enters)
    {
        Subtotals.Clear();
        for (Stack<Instruction> pending = new(usage.Writers(graph.Totals).Where(IsResult)); pending.Count > 0;)
        {
            foreach (Term term in pending.Pop() is Assignment assignment ? Split(assignment) : [])
            {
                if (term is Subtotal subtotal && enters(subtotal) && Subtotals.Add(subtotal.Name))
                {
                    usage.Writers(subtotal.Name).ToList().ForEach(pending.Push);
                }

                yield return term;
            }
        }
    }

    private Term[] Split(Assignment assignment) =>
        terms.GetOrAdd(
            assignment,
            () =>
            {
                TermFinder finder = new(
                    graph,
                    usage,
                    moving,
                    assignment,
                    areRoots.GetOrAdd(assignment.Output, () => false)
                );
                IsReweighted |= finder.HasLoss;
                return [.. finder.Terms.Select(Consistent)];
            }
        );

    /// <summary>A name has one link, and so cannot stand both for its terms and for their root.</summary>
    private Term Consistent(Term term) =>
        term is Subtotal subtotal && areRoots.GetOrAdd(subtotal.Name, () => subtotal.IsRoot) != subtotal.IsRoot
            ? new Other(term.Factor) { IsChosen = term.IsChosen }
            : term;

    private bool IsResult(Instruction instruction) =>
        instruction.Element() == graph.TotalAt(KernelContract.ResultTotal);

    private Node LinkOf(Node place) =>
        place.Op == Op.Load
            ? graph.At(LinkOf(place[0]), place[1])
            : links.GetOrAdd(place, () => graph.NewDerivativeOf(place, "Link"));

    /// <summary>The link to some terms and one more. Zero stands for none.</summary>
    private Node Append(Node earlier, Term term, Func<Node, Node[]> slopesOf)
    {
        Node Call(string method, params Node[] more) =>
            JacobianProgram.Call(graph, method, Kind.Real, [earlier, term.Factor, .. more]);
        return term switch
        {
            Square square => Call("AddSquare", [square.Residual, .. slopesOf(square.Residual)]),
            Subtotal subtotal when earlier.IsZero && term.Factor.Is(1) => LinkOf(subtotal.Place),
            Subtotal subtotal => Call("AddSubtotal", LinkOf(subtotal.Place)),
            Loss => Call("AddLoss"),
            _ => Call("AddOther"),
        };
    }
}
