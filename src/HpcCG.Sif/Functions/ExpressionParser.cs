using System.Text.RegularExpressions;
using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Functions;

/// <summary>Parses one Fortran 77 expression, by recursive descent. Spaces and letter case do not count.</summary>
internal sealed partial class ExpressionParser
{
    private readonly int line;
    private readonly IReadOnlyDictionary<string, DataType> scope;
    private readonly Queue<string> tokens;
    private int depth;
    private int operators;

    private ExpressionParser(int line, string text, IReadOnlyDictionary<string, DataType> scope)
    {
        this.line = line;
        this.scope = scope;
        tokens = new(
            Token().Matches(text.Replace(" ", "").ToUpperInvariant()).Select(match => InOldSpelling(match.Value))
        );
    }

    public static Expression Parse(int line, string text, IReadOnlyDictionary<string, DataType> scope)
    {
        ExpressionParser parser = new(line, text, scope);
        Expression expression = parser.Disjunction();
        return parser.tokens.TryPeek(out string? extra) ? throw parser.Unexpected(extra) : expression;
    }

    // The point in 1.GT.X belongs to the operator.
    [GeneratedRegex(
        @"\.[A-Z]+\.|([0-9]+(\.(?![A-Z]{2,}\.)[0-9]*)?|\.[0-9]+)([DE][-+]?[0-9]+)?|[A-Z][A-Z0-9_]*|\*\*|[<>=/]=|."
    )]
    private static partial Regex Token();

    /// <summary>Fortran 90 has signs for the comparisons.</summary>
    private static string InOldSpelling(string token) =>
        token switch
        {
            "<" => ".LT.",
            "<=" => ".LE.",
            ">" => ".GT.",
            ">=" => ".GE.",
            "==" => ".EQ.",
            "/=" => ".NE.",
            _ => token,
        };

    private static DataType Common(Expression[] operands) =>
        operands.All(operand => operand.Type == DataType.Integer) ? DataType.Integer : DataType.Real;

    private Expression Disjunction() => Chain(Conjunction, Logical, ".OR.");

    private Expression Conjunction() => Chain(Negation, Logical, ".AND.");

    private Expression Negation() => Take(".NOT.") is { } name ? Logical(name, [Negation()]) : Comparison();

    private Expression Comparison() =>
        Chain(
            Sum,
            (name, sides) => Arithmetic(name, sides) with { Type = DataType.Logical },
            [".LT.", ".LE.", ".GT.", ".GE.", ".EQ.", ".NE."]
        );

    private Expression Sum() => Chain(Product, Arithmetic, "+", "-");

    private Expression Product() => Chain(Signed, Arithmetic, "*", "/");

    private Expression Signed() =>
        Take("+", "-") switch
        {
            "-" => Arithmetic("-", [Signed()]),
            "+" => Signed(),
            _ => Power(),
        };

    private Expression Power()
    {
        Expression radix = Primary();
        return Take("**") is { } name ? Arithmetic(name, [radix, Signed()]) : radix;
    }

    private Expression Chain(
        Func<Expression> operand,
        Func<string, Expression[], Operation> join,
        params ReadOnlySpan<string> names
    )
    {
        Expression left = operand();
        while (Take(names) is { } name)
        {
            left = join(name, [left, operand()]);
        }

        return left;
    }

    private Expression Primary()
    {
        string token = tokens.TryDequeue(out string? next) ? next : throw Fault("the expression ends too soon");
        return token switch
        {
            "(" => Bracketed() is [var only] ? only : throw Unexpected(","),
            ".TRUE." or ".FALSE." => new Literal(DataType.Logical, token == ".TRUE." ? 1 : 0),
            [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..] => Number(token),
            [>= 'A' and <= 'Z', ..] when Take("(") is not null => Call(token),
            [>= 'A' and <= 'Z', ..] => scope.TryGetValue(token, out DataType type)
                ? new Variable(type, token)
                : throw Fault($"'{token}' is no variable, parameter or temporary here"),
            _ => throw Unexpected(token),
        };
    }

    private Literal Number(string token) =>
        int.TryParse(token, CultureInfo.InvariantCulture, out int whole)
            ? new Literal(DataType.Integer, whole)
            : new Literal(DataType.Real, new NumberField(token).Value ?? throw Fault($"'{token}' is too large"));

    private Expression[] Bracketed()
    {
        if (++depth > SifLimits.BracketDepth)
        {
            throw Fault($"brackets may be nested at most {SifLimits.BracketDepth} deep");
        }

        List<Expression> items = [];
        do
        {
            items.Add(Disjunction());
        } while (Take(",") is not null);

        depth--;
        return tokens.TryDequeue(out string? end) && end == ")" ? [.. items] : throw Fault("a bracket is not closed");
    }

    private Expression Call(string name)
    {
        Intrinsic function =
            Intrinsics.Find(name)
            ?? throw Fault($"{name} is not one of Fortran's own functions, and external Fortran cannot be compiled");
        Expression[] arguments = Bracketed();
        Expression Apply(params Expression[] operands) =>
            IntegerCheck.Of(line, Arithmetic(name, operands) with { Type = function.Type ?? Common(operands) });
        return arguments.Length == function.Arguments ? Apply(arguments)
            : function.Folds && arguments.Length > 2 ? arguments.Aggregate((a, b) => Apply(a, b))
            : throw Fault($"{name} takes {function.Arguments} argument{(function.Arguments == 1 ? "" : "s")}");
    }

    private Operation Arithmetic(string name, Expression[] operands) =>
        operands.Any(operand => operand.Type == DataType.Logical)
            ? throw Fault($"'{name}' takes numbers, and is given a logical value")
            : IntegerCheck.Of(line, new Operation(Common(operands), name, operands));

    private Operation Logical(string name, Expression[] operands) =>
        operands.Any(operand => operand.Type != DataType.Logical)
            ? throw Fault($"'{name}' takes logical values, and is given a number")
            : new Operation(DataType.Logical, name, operands);

    private string? Take(params ReadOnlySpan<string> names)
    {
        if (!tokens.TryPeek(out string? next) || !names.Contains(next))
        {
            return null;
        }

        return ++operators <= SifLimits.Operators
            ? tokens.Dequeue()
            : throw Fault($"an expression may have at most {SifLimits.Operators} operators");
    }

    private SifException Unexpected(string token) => Fault($"'{token}' is out of place in the expression");

    private SifException Fault(string cause) => new(line, cause);
}
