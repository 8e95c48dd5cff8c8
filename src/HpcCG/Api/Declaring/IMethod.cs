namespace HpcCG;

/// <summary>A way of choosing search directions: a <see cref="FormulaAttribute">formula</see>, or a type in <c>HpcCG.Methods</c>.</summary>
public interface IMethod
{
    /// <summary>The name that results and the command line use.</summary>
    string Name { get; }
}
