using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Writes calls that are not inlined, which may take only data.</summary>
internal sealed class ForeignCalls(MethodReader reader)
{
    public Mutations Mutations { get; } = new();

    private BlockBuilder Blocks => reader.Blocks;
    private Graph Graph => reader.Context.Graph;
    private MemberAccess Members => reader.Members;
    private ReadingContext Context => reader.Context;
    private Storage Storage => reader.Storage;

    public Value CallForeign(
        IMethodSymbol method,
        Place? receiver,
        Place[] arguments,
        IOperation at,
        RefusalException? whyNotInlined,
        ITypeSymbol? holder = null
    )
    {
        RefusalException refusal = whyNotInlined ?? Refusals.Refuse(Descriptors.NoSource, at);
        Place[] operands = receiver is null || method.IsStatic ? arguments : [receiver, .. arguments];
        Node[] args = [.. operands.Select(operand => AsForeign(Storage.Load(operand)) ?? throw refusal)];
        if (
            !CanCall(method, receiver)
            || operands
                .Zip(
                    TypesOfOperands(method),
                    (place, type) => Storage.Load(place) is View && !type.Is("System.ReadOnlySpan`1")
                )
                .Any(isWrong => isWrong)
        )
        {
            throw whyNotInlined ?? Refusals.Unsupported(at, "compute it before the solve and keep it in a field");
        }

        foreach (var arg in args)
        {
            Context.RequirePassive(arg, refusal);
        }

        ITypeSymbol type = Context.Resolve(
            method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType
        );
        Node call = Graph.Call(
            Types.KindOf(type),
            type.FullName(),
            CallFormat(method, holder ?? Context.Resolve(method.ContainingType)),
            args
        );
        Mutations.Note(
            method,
            call,
            isResultUsed: call.Kind != Kind.Effect && at.Parent is not IExpressionStatementOperation,
            Site.Of(at.Syntax)
        );
        if (call.Kind != Kind.Effect)
        {
            return Members.Wrap(Blocks.Snapshot(call), type);
        }

        Blocks.Emit(new Perform(call, Site.Of(at.Syntax)));
        return new Nothing();
    }

    public static string Placeholders(int first, int count) =>
        string.Join(", ", Enumerable.Range(first, count).Select(k => $"{{{k}}}"));

    private static IEnumerable<ITypeSymbol> TypesOfOperands(IMethodSymbol method) =>
        method
            .Parameters.Select(p => p.Type)
            .Prepend(method.ContainingType)
            .Skip(method.IsStatic || method.MethodKind == MethodKind.Constructor ? 1 : 0);

    private bool CanCall(IMethodSymbol method, Place? receiver) =>
        method.MethodKind
            is not (MethodKind.LocalFunction or MethodKind.AnonymousFunction or MethodKind.UserDefinedOperator)
        && Context.IsAccessible(method)
        && !(method.IsStatic && (method.IsAbstract || method.IsVirtual))
        && method.Parameters.All(parameter => parameter.RefKind is RefKind.None or RefKind.In)
        && !(
            receiver is Slot { Type: { IsValueType: true, IsReadOnly: false, SpecialType: SpecialType.None } }
            && !method.IsReadOnly
        );

    /// <summary>A value as one C# expression, unless it is x or scratch.</summary>
    private Node? AsForeign(Value value) =>
        value switch
        {
            Scalar scalar => scalar.Node,
            View { IsData: true } view => Graph.Call(
                Kind.Other,
                $"{Node.StackOnlyMarker}global::System.ReadOnlySpan<{view.Element.FullName()}>",
                "{0}.Slice({1}, {2})",
                view.Array,
                view.Offset,
                view.Length
            ),
            _ => null,
        };

    private string CallFormat(IMethodSymbol method, ITypeSymbol holder)
    {
        string arguments = Placeholders(
            method.IsStatic || method.MethodKind == MethodKind.Constructor ? 0 : 1,
            method.Parameters.Length
        );
        string target = method.IsStatic ? holder.FullName() : Members.AsDeclaringType(method);
        string typeArguments = method.IsGenericMethod
            ? $"<{string.Join(", ", method.TypeArguments.Select(type => Context.Resolve(type).FullName()))}>"
            : "";
        return method switch
        {
            { MethodKind: MethodKind.Constructor } => $"new {holder.FullName()}({arguments})",
            { MethodKind: MethodKind.Conversion } => $"({Context.Resolve(method.ReturnType).FullName()}){{0}}",
            { AssociatedSymbol: IPropertySymbol { IsIndexer: true } } => $"{target}[{arguments}]",
            { AssociatedSymbol: IPropertySymbol property } => $"{target}.{Types.Identifier(property.Name)}",
            _ => $"{target}.{Types.Identifier(method.Name)}{typeArguments}({arguments})",
        };
    }
}
