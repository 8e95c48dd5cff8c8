namespace HpcCG;

/// <summary>
/// Marks a partial struct, class or record with a method <c>double Value(ReadOnlySpan&lt;double&gt; x)</c>.
/// The generator derives its gradient and makes it an <see cref="IObjective"/>.
/// On a static method of a partial class, whose first parameter holds the variables and whose others are data, it
/// generates a nested type with the method's name and <c>Objective</c> after it.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class | AttributeTargets.Method, Inherited = false)]
public sealed class ObjectiveAttribute : Attribute
{
    /// <summary>Whether to generate kernels with a different problem in each SIMD lane, for <c>Minimizer.MinimizeMany</c>.</summary>
    public bool Batch { get; set; }
}
