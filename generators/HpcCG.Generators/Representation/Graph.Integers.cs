namespace HpcCG.Generators.Representation;

// Integer arithmetic, kept as sums of products so that indices can be compared by subtracting them.
// Sums and products wrap as C#'s do, so regrouping them changes nothing.
internal sealed partial class Graph
{
    private const int MostDistributedTerms = 16;

    public Node Offset(Node a, int by) => Linear(by, [(a, 1)]);

    public Node Quotient(Node a, Node b) =>
        (a, b) switch
        {
            _ when b.Is(1) => a,
            ({ IsConstant: true }, { IsConstant: true, Integer: > 0 }) => Int(a.Integer / b.Integer),
            _ => Share(new(Op.Quotient, Kind.Int, a, b)),
        };

    public Node Remainder(Node a, Node b) =>
        a.IsConstant && b is { IsConstant: true, Integer: > 0 }
            ? Int(a.Integer % b.Integer)
            : Share(new(Op.Remainder, Kind.Int, a, b));

    public Node Smaller(Node a, Node b) => Select(Compare(Op.Less, b, a), b, a);

    public Node Larger(Node a, Node b) => Select(Compare(Op.Less, a, b), b, a);

    /// <summary>a - b, when that is known at compile time.</summary>
    public int? Distance(Node a, Node b) =>
        Subtract(a, b) is { IsConstant: true } difference ? difference.Integer : null;

    /// <summary>Splits an integer into its constant and the rest.</summary>
    public (Node Symbolic, int Constant) SplitConstant(Node a) =>
        a.Op is Op.Constant or Op.Linear ? (Offset(a, -a.Integer), a.Integer) : (a, 0);

    /// <summary>Splits an integer into a multiple of one atom and the rest.</summary>
    public (int Coefficient, Node Others) SplitAtom(Node a, Node atom)
    {
        int coefficient = TermsOf(a).Where(t => t.Atom == atom).Sum(t => t.Coefficient);
        return (coefficient, Linear(0, [(a, 1), (atom, -coefficient)]));
    }

    /// <summary>Splits an integer into a multiple of the divisor and a constant below it, if each of its terms is a multiple.</summary>
    public (Node Quotient, int Remainder)? DivideTerms(Node a, int divisor)
    {
        int remainder = ((ConstantOf(a) % divisor) + divisor) % divisor;
        IEnumerable<(Node, int)> terms = TermsOf(a).Select(term => (term.Atom, term.Coefficient / divisor));
        return TermsOf(a).All(term => term.Coefficient % divisor == 0)
            ? (Linear((ConstantOf(a) - remainder) / divisor, terms), remainder)
            : null;
    }

    /// <summary>Reads an integer as stride * counter + offset, where the offset is fixed before that loop starts.</summary>
    public (int Stride, Node Offset)? AsAffine(Node a, int level)
    {
        (int stride, Node offset) = SplitAtom(a, Index(level));
        return offset.IsOutside(level) ? (stride, offset) : null;
    }

    /// <summary>A helper may cast a parameter that is constant where it is called, to use it as an exponent or a count.</summary>
    private Node? TruncatedConstant(string format, Node[] args) =>
        format is "(int){0}" or "(int)({0})"
        && args is [{ IsConstant: true, Kind: Kind.Real, Number: > int.MinValue and < int.MaxValue } real]
            ? Int((int)real.Number)
            : null;

    private static IEnumerable<(Node Atom, int Coefficient)> TermsOf(Node a) =>
        a.Op switch
        {
            Op.Constant => [],
            Op.Linear => a.Args.Select((atom, k) => (atom, a.Coefficients[k])),
            _ => [(a, 1)],
        };

    private static int ConstantOf(Node a) => a.Op is Op.Constant or Op.Linear ? a.Integer : 0;

    private Node Linear(int constant, IEnumerable<(Node Value, int Factor)> parts)
    {
        List<(Node Atom, int Coefficient)> terms = [];
        foreach ((Node value, int factor) in parts)
        {
            constant += factor * ConstantOf(value);
            for (int k = 0; value.Op == Op.Linear && k < value.Args.Length; k++)
            {
                AddTerm(terms, value[k], factor * value.Coefficients[k]);
            }

            if (value.Op is not (Op.Linear or Op.Constant))
            {
                AddTerm(terms, value, factor);
            }
        }

        terms.RemoveAll(static term => term.Coefficient == 0);
        return terms switch
        {
            [] => Int(constant),
            [(var only, 1)] when constant == 0 => only,
            _ => Share(
                new(Op.Linear, Kind.Int, [.. terms.Select(static term => term.Atom)])
                {
                    Number = constant,
                    Coefficients = [.. terms.Select(static term => term.Coefficient)],
                }
            ),
        };
    }

    /// <summary>Keeps the terms, which are few, in the order of their atoms.</summary>
    private static void AddTerm(List<(Node Atom, int Coefficient)> terms, Node atom, int coefficient)
    {
        int at = terms.Count;
        while (at > 0 && terms[at - 1].Atom.Id >= atom.Id)
        {
            at--;
        }

        if (at < terms.Count && terms[at].Atom == atom)
        {
            terms[at] = (atom, terms[at].Coefficient + coefficient);
        }
        else
        {
            terms.Insert(at, (atom, coefficient));
        }
    }

    private Node MultiplyIntegers(Node a, Node b)
    {
        if (TermsOf(a).Count() * TermsOf(b).Count() > MostDistributedTerms)
        {
            return Commutative(Op.Product, Kind.Int, a, b);
        }

        IEnumerable<(Node, int)> products =
            from left in TermsOf(a)
            from right in TermsOf(b)
            select (Commutative(Op.Product, Kind.Int, left.Atom, right.Atom), left.Coefficient * right.Coefficient);
        return Linear(-ConstantOf(a) * ConstantOf(b), [(a, ConstantOf(b)), (b, ConstantOf(a)), .. products]);
    }
}
