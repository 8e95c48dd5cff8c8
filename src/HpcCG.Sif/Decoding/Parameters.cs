using System.Runtime.CompilerServices;
using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Decoding;

/// <summary>The integer and real parameters of a file, and the lines that compute them.</summary>
/// <param name="settings">Values that replace those of the lines marked as settable.</param>
internal sealed class Parameters(IReadOnlyDictionary<string, double> settings)
{
    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["ABS"] = Math.Abs,
        ["SQRT"] = Math.Sqrt,
        ["EXP"] = Math.Exp,
        ["LOG"] = Math.Log,
        ["LOG10"] = Math.Log10,
        ["SIN"] = Math.Sin,
        ["COS"] = Math.Cos,
        ["TAN"] = Math.Tan,
        ["ARCSIN"] = Math.Asin,
        ["ARCCOS"] = Math.Acos,
        ["ARCTAN"] = Math.Atan,
        ["HYPSIN"] = Math.Sinh,
        ["HYPCOS"] = Math.Cosh,
        ["HYPTAN"] = Math.Tanh,
    };

    private readonly Dictionary<string, int> integers = [];
    private readonly Dictionary<string, double> reals = [];

    public static bool IsAssignment(Card card) =>
        card.Code
            is ['I' or 'R' or 'A', 'E' or 'A' or 'S' or 'M' or 'D' or '=' or '+' or '-' or '*' or '/']
                or "IR"
                or ['R' or 'A', 'I' or 'F' or '('];

    public void Set(string name, int value) => integers[name] = value;

    /// <summary>Files declare 1 as a parameter called "1". One that they do not declare means itself.</summary>
    public int Integer(Statement place, string name) =>
        integers.TryGetValue(name, out int value) || int.TryParse(name, CultureInfo.InvariantCulture, out value)
            ? value
            : throw place.Fault($"there is no integer parameter '{name}'");

    /// <summary>A name, with the values of its indices if its line takes any.</summary>
    public string Expand(Card card, Name name)
    {
        if (name.Indices.Length == 0 || card.Code is not ['X' or 'Z' or 'A', ..])
        {
            return name.Text;
        }

        DefaultInterpolatedStringHandler text = new(0, 0, CultureInfo.InvariantCulture, stackalloc char[64]);
        text.AppendLiteral(name.Stem);
        for (int k = 0; k < name.Indices.Length; k++)
        {
            text.AppendLiteral(k == 0 ? "" : ",");
            text.AppendFormatted(Integer(card, name.Indices[k]));
        }

        return text.ToStringAndClear();
    }

    /// <summary>A line's first number: that of field 4, or the parameter that a Z line names.</summary>
    public double NumberOf(Card card)
    {
        double value = card.TakesParameter ? Real(card, card.Field5) : card.Number4;
        return double.IsFinite(value) ? value : throw card.Fault(Invariant($"'{card.Field5}' is {value}"));
    }

    /// <summary>The one or two names of a line, each with its number.</summary>
    public IEnumerable<(string Name, double Value, int Slot)> Entries(Card card, double blank = 0)
    {
        if (!card.Field3.IsBlank)
        {
            yield return (
                Expand(card, card.Field3),
                card.TakesParameter || !card.Field4.IsBlank ? NumberOf(card) : blank,
                0
            );
        }

        if (!card.TakesParameter && !card.Field5.IsBlank)
        {
            yield return (Expand(card, card.Field5), card.Field6.IsBlank ? blank : card.Number6, 1);
        }
    }

    public void Assign(Card card)
    {
        if (card.Code[0] == 'I')
        {
            integers[card.Field2.Text] = Whole(card, Compute(card));
            return;
        }

        reals[Expand(card, card.Field2)] =
            reals.Count < SifLimits.Names
                ? Compute(card)
                : throw card.Fault(Invariant($"there are more than the limit of {SifLimits.Names:N0} real parameters"));
    }

    private static int Whole(Card card, double value) =>
        Math.Abs(value) <= int.MaxValue ? (int)value
        : card.Code is "I/" or "ID" ? throw card.Fault("it divides by zero")
        : throw card.Fault(Invariant($"{value} is too large for an integer"));

    private static double Apply(Card card, double argument) =>
        Functions.TryGetValue(card.Field3.Text, out Func<double, double>? function)
            ? function(argument)
            : throw card.Fault(
                $"there is no function '{card.Field3}'. Choose from: {string.Join(", ", Functions.Keys)}"
            );

    // Doubles hold sums and products of integers exactly, as far as those fit an integer.
    private double Compute(Card card) =>
        card.Code[1] switch
        {
            'E' => card.IsSettable && settings.TryGetValue(card.Field2.Text, out double given) ? given : card.Number4,
            'A' => card.Number4 + Operand(card, card.Field3),
            'S' => card.Number4 - Operand(card, card.Field3),
            'M' => card.Number4 * Operand(card, card.Field3),
            'D' => card.Number4 / Operand(card, card.Field3),
            '=' => Operand(card, card.Field3),
            '+' => Operand(card, card.Field3) + Operand(card, card.Field5),
            '-' => Operand(card, card.Field3) - Operand(card, card.Field5),
            '*' => Operand(card, card.Field3) * Operand(card, card.Field5),
            '/' => Operand(card, card.Field3) / Operand(card, card.Field5),
            'R' => Real(card, card.Field3),
            'I' => Integer(card, card.Field3.Text),
            'F' => Apply(card, card.Number4),
            _ => Apply(card, Real(card, card.Field5)),
        };

    private double Operand(Card card, Name name) => card.Code[0] == 'I' ? Integer(card, name.Text) : Real(card, name);

    private double Real(Card card, Name name) =>
        reals.TryGetValue(Expand(card, name), out double value)
            ? value
            : throw card.Fault($"there is no real parameter '{Expand(card, name)}'");
}
