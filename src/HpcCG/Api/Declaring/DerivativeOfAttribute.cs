namespace HpcCG;

/// <summary>
/// Marks a static method as the derivative of another, whose parameters it shares. Put it in the objective's type,
/// in a type around that, or beside the function.
/// </summary>
/// <param name="type">The type that has the function.</param>
/// <param name="method">The function's name.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class DerivativeOfAttribute(Type type, string method) : Attribute
{
    /// <summary>The type that has the function.</summary>
    public Type Type => type;

    /// <summary>The function's name.</summary>
    public string Method => method;

    /// <summary>The position of the parameter that this is the derivative by, from zero.</summary>
    public int Parameter { get; set; }
}
