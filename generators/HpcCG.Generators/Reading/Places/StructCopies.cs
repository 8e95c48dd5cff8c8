using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>The copies that C# makes unseen. Working on the original instead would change the function.</summary>
internal sealed class StructCopies(
    ReadingContext context,
    ExpressionReader expressions,
    SourceBodies sources,
    Storage storage
)
{
    /// <summary>A method gets a struct itself only if it may write to it, or promises not to.</summary>
    public Place? ReceiverOf(IMethodSymbol method, Place? receiver, IOperation? instance) =>
        receiver is null || instance is null ? receiver
        : receiver is Slot { Type.IsReferenceType: true } slot ? new Fixed(storage.Load(slot))
        : IsTemporary(instance) || (!method.IsReadOnly && IsReadOnly(instance)) ? CopyOf(receiver, instance)
        : receiver;

    /// <summary>What a reference argument or a <c>ref</c> local refers to.</summary>
    public Place LocateReferent(IOperation operation) =>
        MayReturnAnAlias(operation)
            ? throw Refusals.Unsupported(
                operation,
                "a helper may return a reference only to data; use the variable or element itself"
            )
            : storage.Pin(IsTemporary(operation) ? new Fixed(expressions.Read(operation)) : storage.Locate(operation));

    public Place CopyOf(Place place, IOperation at)
    {
        (string name, ITypeSymbol? type) = place switch
        {
            Slot original => (original.Name, original.Type),
            RecordElement { Type.IsValueType: true } element => ("", element.Type),
            Fixed { Value: Aggregate } when at.Type is { IsValueType: true } => ("", at.Type),
            _ => ("", null),
        };
        if (type is null)
        {
            return storage.Pin(place);
        }

        Slot copy = storage.Declare(name, type);
        storage.Write(copy, storage.Load(place), at);
        return copy;
    }

    /// <summary>An inlined helper returns a copy. That will do for a reference only if what it refers to cannot change, as an object's data cannot.</summary>
    private bool MayReturnAnAlias(IOperation operation) =>
        operation switch
        {
            IInvocationOperation call => MayReturnAnAlias(call.TargetMethod),
            IPropertyReferenceOperation { Property.GetMethod: { } getter } => MayReturnAnAlias(getter),
            IFieldReferenceOperation { Instance: { Type.IsValueType: true } holder } => MayReturnAnAlias(holder),
            _ => false,
        };

    private bool MayReturnAnAlias(IMethodSymbol method) =>
        method.RefKind != RefKind.None
        && sources.BodyOf(method) is not null
        && !(
            method is { ContainingType.IsReferenceType: true, MethodKind: not MethodKind.LocalFunction }
            && method.Parameters.All(parameter =>
                parameter is { RefKind: RefKind.None, Type.SpecialType: SpecialType.System_Int32 }
            )
        );

    /// <summary>Whether it is, or is part of, what a property returns. An automatic one is otherwise read as its field.</summary>
    private static bool IsTemporary(IOperation operation) =>
        operation switch
        {
            IPropertyReferenceOperation reference => reference.Property.RefKind == RefKind.None,
            IImplicitIndexerReferenceOperation { IndexerSymbol: IPropertySymbol indexer } => indexer.RefKind
                == RefKind.None,
            IFieldReferenceOperation { Instance: { Type.IsValueType: true } holder } => IsTemporary(holder),
            _ => false,
        };

    private bool IsReadOnly(IOperation operation) =>
        operation switch
        {
            ILocalReferenceOperation local => local.Local.RefKind == RefKind.RefReadOnly,
            IParameterReferenceOperation { Parameter: var parameter } => parameter.RefKind
                is RefKind.In
                    or RefKind.RefReadOnlyParameter
                || (
                    parameter.ContainingSymbol is IMethodSymbol constructor
                    && Types.IsPrimaryConstructor(constructor)
                    && context.Frame.Method.IsReadOnly
                ),
            IPropertyReferenceOperation reference => reference.Property.RefKind == RefKind.RefReadOnly,
            IImplicitIndexerReferenceOperation { IndexerSymbol: IPropertySymbol indexer } => indexer.RefKind
                == RefKind.RefReadOnly,
            IInstanceReferenceOperation => context.Frame.Method.IsReadOnly,
            IFieldReferenceOperation { Instance: { } holder } reference => (
                reference.Field.IsReadOnly
                && !(holder is IInstanceReferenceOperation && context.Frame.Method.MethodKind == MethodKind.Constructor)
            ) || IsReadOnly(holder),
            _ => false,
        };
}
