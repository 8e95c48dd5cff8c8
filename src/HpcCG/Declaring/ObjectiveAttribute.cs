namespace HpcCG;

/// <summary>
/// Marks a partial struct, class or record with a method <c>double Value(ReadOnlySpan&lt;double&gt; x)</c>.
/// The generator derives its gradient and makes it an <see cref="IObjective"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class ObjectiveAttribute : Attribute;
