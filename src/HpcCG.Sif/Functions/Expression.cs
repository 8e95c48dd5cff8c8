namespace HpcCG.Sif.Functions;

internal enum DataType
{
    Real,
    Integer,
    Logical,
}

/// <summary>A Fortran expression, with its type.</summary>
internal abstract record Expression(DataType Type)
{
    public IEnumerable<string> Reads => Variables.Select(variable => variable.Name);

    public IEnumerable<Variable> Variables =>
        this switch
        {
            Variable variable => [variable],
            Operation operation => operation.Operands.SelectMany(operand => operand.Variables),
            _ => [],
        };
}

/// <summary>A number, or a truth value as 0 or 1.</summary>
internal sealed record Literal(DataType Type, double Value) : Expression(Type);

internal sealed record Variable(DataType Type, string Name) : Expression(Type);

/// <summary>An operator or an intrinsic function, by its Fortran name.</summary>
internal sealed record Operation(DataType Type, string Name, params Expression[] Operands) : Expression(Type);

/// <summary>An assignment, which is made only if any condition holds.</summary>
internal sealed record Assignment(Variable Target, Expression Value, Expression? Condition = null);
