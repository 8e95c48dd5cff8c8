using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>The calls that are sure to give the same result for the same data. Any other that is not inlined is taken on trust.</summary>
internal static class PureCalls
{
    private static readonly HashSet<string> Namespaces =
    [
        "System.Collections.Frozen",
        "System.Collections.Generic",
        "System.Collections.Immutable",
        "System.Collections.ObjectModel",
        "System.Linq",
        "System.Numerics",
        "System.Numerics.Tensors",
    ];

    private static readonly HashSet<string> TypesOfSystem =
    [
        "ArgumentException",
        "ArgumentNullException",
        "ArgumentOutOfRangeException",
        "Array",
        "ArraySegment",
        "BitConverter",
        "Convert",
        "Half",
        "Math",
        "MathF",
        "Memory",
        "MemoryExtensions",
        "Nullable",
        "ReadOnlyMemory",
        "ReadOnlySpan",
        "Span",
        "TimeSpan",
        "Tuple",
        "ValueTuple",
    ];

    /// <summary>A delegate that it is handed could do anything.</summary>
    public static bool IsKnown(IMethodSymbol method) =>
        IsOfPureType(method) && !method.Parameters.Any(parameter => parameter.Type.TypeKind == TypeKind.Delegate);

    /// <summary>For one part of an expression that runs as it is written, whose lambdas are parts too.</summary>
    public static bool IsKnown(IOperation part) =>
        part switch
        {
            IInvocationOperation call => IsOfPureType(call.TargetMethod),
            IMethodReferenceOperation group => IsOfPureType(group.Method),
            IPropertyReferenceOperation { Property: { GetMethod: { } getter } property } => IsOfPureType(getter)
                || property.ContainingType.IsAnonymousType
                || Types.StorageIndex(property.ContainingType, property) >= 0,
            IArgumentOperation { Parameter.Type.TypeKind: TypeKind.Delegate } argument => argument.Value
                is IDelegateCreationOperation,
            _ => true,
        };

    private static bool IsOfPureType(IMethodSymbol method)
    {
        string space = method.ContainingNamespace.ToDisplayString();
        bool isPlainValue =
            method.ContainingType.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_String;
        bool isPure =
            isPlainValue
            || Namespaces.Contains(space)
            || (space == "System" && TypesOfSystem.Contains(method.ContainingType.Name))
            || method.ContainingType.Is("HpcCG.Special");
        return isPure && method.DeclaringSyntaxReferences.IsEmpty && method.Name != "Shuffle";
    }
}
