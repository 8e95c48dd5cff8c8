namespace HpcCG.Sif.Functions;

/// <summary>A type of element or of group, as the data part declares it.</summary>
internal sealed class FunctionType(string name, int line)
{
    public string Name => name;

    public int Line => line;

    public List<string> Variables { get; } = [];

    /// <summary>Linear combinations of the variables, which the function is written in if there are any.</summary>
    public List<string> InternalVariables { get; } = [];

    public List<string> Parameters { get; } = [];

    /// <summary>Its definition, once the type is in use.</summary>
    public FunctionBody? Body { get; set; }

    /// <summary>The element of the QUADRATIC section.</summary>
    public static FunctionType CreateProduct()
    {
        Operation product = new(DataType.Real, "*", new Variable(DataType.Real, "A"), new Variable(DataType.Real, "B"));
        return new("PRODUCT", 0) { Variables = { "A", "B" }, Body = new([], product) };
    }

    /// <summary>Fortran knows no letter case.</summary>
    public static int IndexIn(List<string> names, string name) =>
        names.FindIndex(known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
}

/// <summary>The assignments that a function's value needs, in order, and that value.</summary>
internal sealed record FunctionBody(IReadOnlyList<Assignment> Steps, Expression Value);
