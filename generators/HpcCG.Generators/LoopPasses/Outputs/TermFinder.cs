using HpcCG.Generators.Analysis;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.LoopForm;
using HpcCG.Generators.Representation;

namespace HpcCG.Generators.LoopPasses;

/// <summary>Takes the value of one assignment apart into its terms, as far back as the nearest cells and buffers.</summary>
internal sealed class TermFinder
{
    private readonly Graph graph;
    private readonly Usage usage;
    private readonly HashSet<Node> moving;
    private readonly Assignment assignment;
    private readonly Instruction[] around;
    private readonly Magnitudes magnitudes;
    private readonly Dictionary<Node, Node> names = [];
    private readonly SortedDictionary<int, List<Adjoint>> pending = [];
    private readonly List<Term> terms = [];

    /// <param name="graph">The graph that holds the nodes.</param>
    /// <param name="usage">Of a simplified program, with its activities marked.</param>
    /// <param name="moving">The names that x decides.</param>
    /// <param name="assignment">One of its instructions.</param>
    /// <param name="isRoot">Whether the terms are those of its value's square.</param>
    public TermFinder(Graph graph, Usage usage, HashSet<Node> moving, Assignment assignment, bool isRoot)
    {
        this.graph = graph;
        this.usage = usage;
        this.moving = moving;
        this.assignment = assignment;
        around = [.. usage.Around(assignment)];
        magnitudes = new Magnitudes(graph);
        Node value = SquaredNorms.Simplify(graph, Expand());
        Contribute(isRoot ? SquaredNorms.Square(graph, value) : value, new Adjoint(graph.True, graph.One));
        while (pending.Count > 0)
        {
            // The newest node first: by then, everything that uses it has been seen.
            KeyValuePair<int, List<Adjoint>> next = pending.First();
            pending.Remove(next.Key);
            Visit(graph.Nodes[-next.Key], Adjoint.Merge(graph, next.Value));
        }

        Rewriter named = new(graph, (_, node) => names.Find(node));
        Terms = [.. terms.Select(term => term.Map(named.Rewrite))];
    }

    /// <summary>Over the program's own names.</summary>
    public Term[] Terms { get; }

    /// <summary>Whether a square goes through a function that other terms do not.</summary>
    public bool HasLoss { get; private set; }

    private bool IsInLoop => around.Any(owner => owner is Loop);

    /// <summary>Whether x chooses it in place of something else, where that is no choice of a whole loop.</summary>
    private bool IsInChosenArm => around is [Branch branch, ..] && Moves(branch.Condition) && !ArmOf(branch).HasLoop();

    /// <summary>Whether all the squares of f go through the term at hand, as they do through the root of a mean square.</summary>
    private bool IsWhole => !IsInLoop && terms.Count == 0 && pending.Keys.All(key => !graph.Nodes[-key].IsActive);

    private Block ArmOf(Branch branch) => branch.Then.Contains(assignment) ? branch.Then : branch.Otherwise;

    private bool IsChosen(Adjoint weight) => Moves(weight.Guard) || IsInChosenArm;

    private bool Moves(Node value) => value.Names.Any(moving.Contains);

    /// <summary>The value as one expression.</summary>
    private Node Expand() =>
        new Rewriter(
            graph,
            (rewriter, node) =>
            {
                if (
                    node.Op != Op.Variable
                    || usage.DefinitionOf(node) is not { } definition
                    || !IsArithmetic(definition)
                )
                {
                    return node.Op is Op.Variable or Op.Load ? node : null;
                }

                Node expanded = rewriter.Rewrite(definition);
                names[expanded] = node;
                return expanded;
            }
        ).Rewrite(assignment.Value);

    private static bool IsArithmetic(Node operation) =>
        operation
            is
        {
            Kind: Kind.Real,
            Op: Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate or Op.Select or Op.Function
        };

    private void Contribute(Node term, Adjoint weight)
    {
        if (!term.IsZero && !weight.Value.IsZero && !weight.Guard.IsFalse)
        {
            pending.GetOrAdd(-term.Id, () => []).Add(weight);
        }
    }

    private void Visit(Node term, Adjoint weight)
    {
        if (SquareTerm.Of(graph, term) is { } square && square.Residual.IsActive == term.IsActive)
        {
            VisitSquare(square.Residual, weight with { Value = graph.Multiply(weight.Value, square.Weight) });
        }
        else if (!term.IsActive)
        {
            VisitConstant(term, weight);
        }
        else if (term.Op is Op.Variable or Op.Load && !term.IsLoadOf(Arrays.Point))
        {
            terms.Add(new Subtotal(weight.Masked(graph), term) { IsChosen = IsChosen(weight) });
        }
        else if (Partials.IsLinear(term) || Partials.IsChoice(term))
        {
            VisitLinear(term, weight);
        }
        else if (term.Text == "Abs" && SquaredNorms.IsNeverNegative(term[0]))
        {
            Contribute(term[0], weight);
        }
        else if (term.Text == "Hypot")
        {
            Contribute(graph.Function("Sqrt", SquaredNorms.Square(graph, term)), weight);
        }
        else if (term is { Text: "Pow", Args: [_, { IsActive: false, IsConstant: false }] } && !IsWhole)
        {
            VisitPower(term, weight);
        }
        else if (term.Op == Op.Load || !TryVisitCurve(term, weight))
        {
            VisitOther(weight);
        }
    }

    /// <summary>A magnitude is no residual, though its parts are. Nor can what is never negative scatter about zero.</summary>
    private void VisitSquare(Node residual, Adjoint weight)
    {
        if (magnitudes.SquareOf(residual) is { } parts)
        {
            Contribute(parts, weight);
        }
        else if (HeldValues.IsMagnitude(usage, residual))
        {
            terms.Add(new Subtotal(weight.Masked(graph), residual) { IsChosen = IsChosen(weight), IsRoot = true });
        }
        else if (IsWhole && HeldValues.IsSumOfSquares(usage, names.Find(residual) ?? residual))
        {
            Contribute(residual, weight with { Value = graph.Multiply(weight.Value, graph.Scale(2, residual)) });
        }
        else if (residual.IsActive && SquaredNorms.IsNeverNegative(residual))
        {
            VisitOther(weight);
        }
        else
        {
            terms.Add(new Square(weight.Masked(graph), residual));
        }
    }

    /// <summary>Only the data say whether it is a square.</summary>
    private void VisitPower(Node power, Adjoint weight)
    {
        Node isSquare = graph.Compare(Op.Equal, power[1], graph.Real(2));
        Contribute(SquaredNorms.Square(graph, power[0]), weight with { Guard = graph.And(weight.Guard, isSquare) });
        terms.Add(new Other(graph.ToStored(graph.And(weight.Guard, graph.Not(isSquare)))) { IsChosen = true });
    }

    /// <summary>A constant that takes the place of a square for some x, as in a truncated loss, is no mere offset.</summary>
    private void VisitConstant(Node constant, Adjoint weight)
    {
        if (IsInLoop && IsChosen(weight))
        {
            terms.Add(new Loss((weight with { Value = graph.Multiply(weight.Value, constant) }).Masked(graph)));
        }
    }

    /// <summary>A factor that is data is no term, but what is added or chosen is one whether it moves or not.</summary>
    private void VisitLinear(Node term, Adjoint weight)
    {
        bool isScaled = term.Op is Op.Multiply or Op.Divide;
        foreach (Partial part in isScaled ? Partials.Of(graph, term) : Partials.All(graph, term))
        {
            Contribute(
                part.Argument,
                new(graph.And(weight.Guard, part.When), graph.Multiply(weight.Value, part.Factor))
            );
        }
    }

    /// <summary>A function of a sum of squares, or of the size of a residual, passes its slope on as a weight.</summary>
    private bool TryVisitCurve(Node term, Adjoint weight)
    {
        Node? residual = RobustLosses.ResidualOf(term, weight, IsChosen(weight));
        bool isWhole = IsWhole && residual is null;
        Node? argument =
            residual
            ?? (
                isWhole
                    ? RobustLosses
                        .SoleArguments(term)
                        .FirstOrDefault(sum => RobustLosses.IsSumOfSquares(sum, MayBeTerms))
                    : RobustLosses.SquaresOf(term, weight.Value, MayBeSquares)
            );
        if (argument is null)
        {
            return false;
        }

        Node slope = new Series(graph, (node, _) => node == argument ? graph.One : null).Coefficient(term, 1);
        Adjoint inner = weight with { Value = graph.Multiply(weight.Value, slope) };
        if (residual is null)
        {
            Contribute(argument, inner);
        }
        else
        {
            Node counts = graph.And(inner.Guard, graph.Not(graph.Compare(Op.Equal, residual, graph.Zero)));
            VisitSquare(residual, new(counts, graph.Divide(inner.Value, graph.Scale(2, residual))));
        }

        terms.AddRange(isWhole ? [] : [new Loss(graph.ToStored(weight.Guard))]);
        HasLoss |= !isWhole;
        return true;
    }

    /// <summary>What a cell or a choice holds is looked into when its turn comes.</summary>
    private bool MayBeSquares(Node node) =>
        node.Op is Op.Variable or Op.Select || SquareTerm.Of(graph, node) is not null;

    /// <summary>A sum of losses that has been unrolled is judged term by term, as one that a cell holds is.</summary>
    private bool MayBeTerms(Node node) => MayBeSquares(node) || IsSumOfMovingTerms(node);

    private static bool IsSumOfMovingTerms(Node node) => node.Op == Op.Add && node.Args.All(arg => arg.IsActive);

    private void VisitOther(Adjoint weight) =>
        terms.Add(new Other(weight.Masked(graph)) { IsChosen = IsChosen(weight) });
}
