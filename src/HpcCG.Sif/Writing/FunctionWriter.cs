using HpcCG.Sif.Functions;

namespace HpcCG.Sif.Writing;

/// <summary>Writes a type of element or group as a static method of its variables, and then its parameters.</summary>
internal sealed class FunctionWriter
{
    private const int Prefix = 6;
    private const int Primary = 7;

    private static readonly Dictionary<string, (string Sign, int Precedence)> Operators = new()
    {
        [".OR."] = ("||", 1),
        [".AND."] = ("&&", 2),
        [".LT."] = ("<", 3),
        [".LE."] = ("<=", 3),
        [".GT."] = (">", 3),
        [".GE."] = (">=", 3),
        [".EQ."] = ("==", 3),
        [".NE."] = ("!=", 3),
        ["+"] = ("+", 4),
        ["-"] = ("-", 4),
        ["*"] = ("*", 5),
        ["/"] = ("/", 5),
    };

    private readonly Identifiers identifiers = new();
    private readonly Dictionary<string, string> locals = [];

    public static void Write(CodeText code, string name, FunctionType type) =>
        new FunctionWriter().WriteMethod(code, name, type);

    private static string Keyword(DataType type) =>
        type switch
        {
            DataType.Real => "double",
            DataType.Integer => "int",
            _ => "bool",
        };

    private void WriteMethod(CodeText code, string name, FunctionType type)
    {
        IEnumerable<string> arguments = type
            .Variables.Select(variable => BodyReader.ArgumentName(type, variable))
            .Concat(type.Parameters.Select(parameter => parameter.ToUpperInvariant()));
        string header =
            $"static double {name}({string.Join(", ", arguments.Select(argument => "double " + Declare(argument)))})";
        FunctionBody body = type.Body!;
        if (body.Steps.Count == 0)
        {
            code.Line($"{header} => {Print(body.Value, 0)};");
            return;
        }

        code.Open(header);
        foreach (Assignment step in body.Steps)
        {
            WriteStep(code, step);
        }

        code.Line($"return {Print(body.Value, 0)};");
        code.Close();
    }

    private void WriteStep(CodeText code, Assignment step)
    {
        Variable target = step.Target;
        foreach (
            Variable unset in step
                .Value.Variables.Concat(step.Condition?.Variables ?? [])
                .Where(v => !locals.ContainsKey(v.Name))
        )
        {
            DeclareUnset(code, unset);
        }

        string value = Print(step.Value, 0);
        if (step.Condition is null)
        {
            code.Line(
                locals.TryGetValue(target.Name, out string? name)
                    ? $"{name} = {value};"
                    : $"{Keyword(target.Type)} {Declare(target.Name)} = {value};"
            );
            return;
        }

        if (!locals.ContainsKey(target.Name))
        {
            DeclareUnset(code, target);
        }

        code.Line($"if ({Print(step.Condition, 0)}) {locals[target.Name]} = {value};");
    }

    private void DeclareUnset(CodeText code, Variable variable) =>
        code.Line(
            $"{Keyword(variable.Type)} {Declare(variable.Name)} = {(variable.Type == DataType.Logical ? "false" : "0")};"
        );

    private string Declare(string name) => locals[name] = identifiers.Local(name);

    private string Print(Expression expression, int least)
    {
        (string text, int precedence) = expression switch
        {
            Literal { Type: DataType.Logical } truth => (truth.Value == 1 ? "true" : "false", Primary),
            Literal { Type: DataType.Integer } whole => (Invariant($"{(int)whole.Value}"), Primary),
            Literal real => (CodeText.Real(real.Value), Primary),
            Variable variable => (locals[variable.Name], Primary),
            _ => Print((Operation)expression),
        };
        return precedence < least ? $"({text})" : text;
    }

    private (string Text, int Precedence) Print(Operation operation) =>
        (operation.Name, operation.Operands) switch
        {
            ("-", [var only]) => ("-" + Print(only, Primary), Prefix),
            (".NOT.", [var only]) => ("!" + Print(only, Primary), Prefix),
            ("**", [var radix, var power]) => (
                $"{(operation.Type == DataType.Integer ? "(int)" : "")}Math.Pow({Print(radix, 0)}, {Print(power, 0)})",
                operation.Type == DataType.Integer ? Prefix : Primary
            ),
            (_, [var left, var right]) when Operators.TryGetValue(operation.Name, out var infix) => (
                $"{Print(left, infix.Precedence)} {infix.Sign} {Print(right, infix.Precedence + 1)}",
                infix.Precedence
            ),
            _ => (
                string.Format(
                    CultureInfo.InvariantCulture,
                    Intrinsics.Find(operation.Name)!.CSharp,
                    [.. operation.Operands.Select(o => Print(o, 0))]
                ),
                Primary
            ),
        };
}
