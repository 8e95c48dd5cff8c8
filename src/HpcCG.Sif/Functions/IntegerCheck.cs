namespace HpcCG.Sif.Functions;

/// <summary>Finds the integer arithmetic on constants that a compiler refuses, so that the message can name the file's line.</summary>
internal static class IntegerCheck
{
    public static Operation Of(int line, Operation operation) =>
        operation switch
        {
            { Type: not DataType.Integer } => operation,
            { Name: "/" or "MOD" or "DMOD" or "AMOD", Operands: [_, var divisor] } when ValueOf(divisor) == 0 =>
                throw new SifException(line, "it divides an integer by zero"),
            _ when ValueOf(operation) is { } value && !(Math.Abs(value) <= int.MaxValue) => throw new SifException(
                line,
                Invariant($"{value} is too large for an integer")
            ),
            _ => operation,
        };

    /// <summary>Null unless C# would work it out while compiling.</summary>
    private static double? ValueOf(Expression expression)
    {
        if (expression is not Operation operation)
        {
            return (expression as Literal)?.Value;
        }

        double? value = (operation.Name, Array.ConvertAll(operation.Operands, ValueOf)) switch
        {
            ("-", [var only]) => -only,
            ("DBLE" or "FLOAT" or "DFLOAT" or "REAL" or "INT" or "IDINT" or "IFIX", [var only]) => only,
            ("+", [var a, var b]) => a + b,
            ("-", [var a, var b]) => a - b,
            ("*", [var a, var b]) => a * b,
            ("/", [var a, var b]) => a / b,
            ("MOD" or "DMOD" or "AMOD", [var a, var b]) => a % b,
            _ => null,
        };
        return operation.Type == DataType.Integer && value is { } whole ? Math.Truncate(whole) : value;
    }
}
