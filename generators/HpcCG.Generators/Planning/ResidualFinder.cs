using HpcCG.Generators.Analysis;
using HpcCG.Generators.Differentiation;
using HpcCG.Generators.Representation;
using static HpcCG.Generators.Analysis.SquaredNorms;

namespace HpcCG.Generators.Planning;

/// <summary>Three sums over the terms of an objective.</summary>
/// <param name="Squares">Of those that are squares.</param>
/// <param name="Others">Of 1 for each other term that counts at the point.</param>
/// <param name="Linear">Of twice each weight, residual and fixed slope along d. Its gradient is the Gauss-Newton matrix times d.</param>
internal readonly record struct Terms(Node Squares, Node Others, Node Linear);

/// <summary>Sorts the terms of an objective into squares, constants and the rest.</summary>
/// <param name="graph">The objective's graph.</param>
/// <param name="differentiates">Whether the residuals' slopes are wanted.</param>
internal sealed class ResidualFinder(Graph graph, bool differentiates)
{
    /// <summary>Shared terms are visited once for each use, which could go on and on.</summary>
    private const int MostVisits = 2000;

    private readonly Series slopes = Series.AlongDirection(graph);
    private readonly Magnitudes magnitudes = new(graph);
    private int visits;

    /// <summary>Whether some term may be a sum of squares whose residuals cannot be made out.</summary>
    public bool HasUnseenTerms { get; private set; }

    /// <summary>Whether some term is a constant that is no square.</summary>
    public bool HasOffset { get; private set; }

    /// <summary>Whether some square is that of a magnitude, and was taken apart.</summary>
    public bool HasMagnitudes { get; private set; }

    private Terms None => new(graph.Zero, graph.Zero, graph.Zero);

    public Terms Find(Node value, Node weight) =>
        Visit(value, new Adjoint(graph.True, graph.Function(MathFunctions.Held, weight)));

    /// <summary>A running total, or a product such as r[i] w[i, j] r[j].</summary>
    private static bool IsUnseen(Node term) =>
        term.Op is Op.Opaque or Op.Element
        || term.IsLoadOfHistory
        || (term.Op == Op.Multiply && (term[0].Loops != term[1].Loops || term[0].HasSum != term[1].HasSum));

    /// <summary>A sum from before a loop nest numbers its index afresh, so a weight from inside that nest has no meaning in it.</summary>
    private static bool CanEnter(Node sum, Adjoint weight) =>
        weight.Value.IsOutside(sum.Level) && weight.Guard.IsOutside(sum.Level);

    private Terms Visit(Node term, Adjoint weight)
    {
        if (term.IsZero || term == graph.SignedZero)
        {
            return None;
        }

        if (++visits > MostVisits || (term.IsPlainSum && !CanEnter(term, weight)))
        {
            return Unseen();
        }

        if (term.IsPlainSum)
        {
            (Node squares, Node others, Node linear) = Visit(term[2], weight);
            return new(graph.SumLike(term, squares), graph.SumLike(term, others), graph.SumLike(term, linear));
        }

        return SquareTerm.Of(graph, term) is { } square && Moves(square.Residual) == Moves(term)
                ? VisitSquare(term, square, weight)
            : PartsOf(term) is { } parts
                ? parts.Aggregate(None, (total, part) => Add(total, Visit(part.Argument, Times(weight, part))))
            : !Moves(term) ? VisitConstant(term, weight)
            : term is { Op: Op.Function, Text: "Pow" } && !Moves(term[1]) ? VisitPower(term, weight)
            : IsUnseen(term) ? Unseen()
            : Other(weight, graph.True);
    }

    /// <summary>The terms of a sum, a multiple or a choice.</summary>
    private Partial[]? PartsOf(Node term)
    {
        Partial Part(int k, Node factor) => new(term[k], factor, graph.True);
        Partial[] Either(Node isFirst, int k) =>
            [new(term[k], graph.One, isFirst), new(term[k + 1], graph.One, graph.Not(isFirst))];
        return term.Op switch
        {
            Op.Add => [Part(0, graph.One), Part(1, graph.One)],
            Op.Subtract => [Part(0, graph.One), Part(1, graph.Real(-1))],
            Op.Negate => [Part(0, graph.Real(-1))],
            Op.Multiply when !Moves(term[0]) && (Moves(term[1]) || !term[0].HasSum) => [Part(1, term[0])],
            Op.Multiply when !Moves(term[1]) => [Part(0, term[1])],
            Op.Divide when !term[1].IsActive => [Part(0, graph.Divide(graph.One, term[1]))],
            Op.Select => Either(term[0], 1),
            Op.Function when term.Text == "Abs" && SquaredNorms.IsNeverNegative(term[0]) => [Part(0, graph.One)],
            Op.Function when MathFunctions.Get(term.Text).PicksFirst is { } picksFirst => Either(
                picksFirst(graph, term),
                0
            ),
            _ => null,
        };
    }

    private Terms VisitSquare(Node term, SquareTerm square, Adjoint weight)
    {
        Adjoint whole = weight with { Value = graph.Multiply(weight.Value, square.Weight) };
        if (magnitudes.SquareOf(square.Residual) is { } parts)
        {
            HasMagnitudes = true;
            return Visit(parts, whole);
        }

        // What is never negative cannot scatter about zero, as in a sum of fourth powers.
        return Moves(term) && SquaredNorms.IsNeverNegative(square.Residual)
            ? Other(weight, graph.True)
            : VisitResidual(term, square, weight, whole);
    }

    private Terms VisitResidual(Node term, SquareTerm square, Adjoint weight, Adjoint whole)
    {
        Node slope = differentiates
            ? graph.Function(MathFunctions.Held, slopes.Coefficient(square.Residual, 1))
            : graph.One;
        Adjoint linear = whole with
        {
            Value = graph.Multiply(graph.Multiply(graph.Scale(2, whole.Value), slope), square.Residual),
        };
        bool isNegative = whole.Value is { IsConstant: true, Number: < 0 } && Moves(term);
        return new Terms(
            (weight with { Value = graph.Multiply(weight.Value, term) }).Masked(graph),
            isNegative ? Other(weight, graph.True).Others : graph.Zero,
            Moves(term) ? linear.Masked(graph) : graph.Zero
        );
    }

    /// <summary>A constant that takes the place of a square for some x, as in a truncated loss, is no mere offset.</summary>
    private Terms VisitConstant(Node term, Adjoint weight)
    {
        bool isChosen = weight.Guard.DependsOnPoint || weight.Guard.HasOpaque;
        HasOffset |= !isChosen;
        return !isChosen ? None
            : !differentiates && weight.Guard.Loops == 0 ? None
            : Other(weight, graph.Not(graph.Compare(Op.Equal, term, graph.Zero)));
    }

    /// <summary>Only the data say whether it is a square.</summary>
    private Terms VisitPower(Node power, Adjoint weight)
    {
        Node isSquare = graph.Compare(Op.Equal, power[1], graph.Real(2));
        return isSquare.IsFalse ? Other(weight, graph.True)
            : !differentiates ? Unseen()
            : Add(Visit(SquaredNorms.Square(graph, power[0]), weight), Other(weight, graph.Not(isSquare)));
    }

    private Terms Other(Adjoint weight, Node when)
    {
        Node counts = graph.And(
            graph.And(weight.Guard, when),
            graph.Not(graph.Compare(Op.Equal, weight.Value, graph.Zero))
        );
        return None with { Others = graph.Select(counts, graph.One, graph.Zero) };
    }

    private Terms Unseen()
    {
        HasUnseenTerms = true;
        return None;
    }

    private Adjoint Times(Adjoint weight, Partial part) =>
        new(graph.And(weight.Guard, part.When), graph.Multiply(weight.Value, part.Factor));

    private Terms Add(Terms a, Terms b) =>
        new(graph.Add(a.Squares, b.Squares), graph.Add(a.Others, b.Others), graph.Add(a.Linear, b.Linear));
}
