using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Questions about the compiler's operations that need no reading of them.</summary>
internal static class OperationTree
{
    /// <summary>The operation, and those around it up to its method's body.</summary>
    public static IEnumerable<IOperation> Outwards(this IOperation part)
    {
        for (IOperation? outer = part; outer is not null; outer = outer.Parent)
        {
            yield return outer;
        }
    }

    /// <summary>The variable that a reference names, or null.</summary>
    public static ISymbol? VariableOf(IOperation part) =>
        (ISymbol?)(part as ILocalReferenceOperation)?.Local ?? (part as IParameterReferenceOperation)?.Parameter;

    /// <summary>What an operation itself writes to, or null.</summary>
    public static IOperation? TargetOf(IOperation? part) =>
        part switch
        {
            IAssignmentOperation assignment => assignment.Target,
            IIncrementOrDecrementOperation step => step.Target,
            IArgumentOperation
            {
                Parameter.RefKind: RefKind.Ref or RefKind.Out,
                Value: not IInterpolatedStringHandlerCreationOperation
            } argument => argument.Value,
            _ => null,
        };
}
