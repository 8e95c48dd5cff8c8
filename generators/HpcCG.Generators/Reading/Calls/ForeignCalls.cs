using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Writes calls that are not inlined, which may take only data.</summary>
internal sealed class ForeignCalls(
    ReadingContext context,
    BlockBuilder blocks,
    Lazy<MemberAccess> members,
    ForeignSlopes slopes,
    Storage storage,
    Lazy<WrittenData> written
)
{
    public Mutations Mutations { get; } = new();

    private WrittenData Written => written.Value;
    private Graph Graph => context.Graph;
    private MemberAccess Members => members.Value;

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
        Value[] values = [.. operands.Select(operand => storage.Load(operand))];
        ITypeSymbol type = context.Resolve(
            method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType
        );
        bool[] mayMove =
        [
            .. values.Select(value => value is Scalar { Node.Kind: Kind.Real } && context.KindOf(type) == Kind.Real),
        ];
        Node[] args =
        [
            .. TypesOfOperands(method)
                .Select((operand, k) => AsForeign(values[k], context.Resolve(operand), refusal, mayMove[k])),
        ];
        if (
            !CanCall(method, receiver)
            || operands
                .Zip(
                    TypesOfOperands(method),
                    (place, type) => storage.Load(place) is View && !type.Is("System.ReadOnlySpan`1")
                )
                .Any(isWrong => isWrong)
        )
        {
            throw whyNotInlined ?? Refusals.Unsupported(at, "compute it before the solve and keep it in a field");
        }

        NoteUnread(method, at);
        Node call = Graph.Call(
            Types.KindOf(type),
            type.FullName(),
            CallFormat(method, holder ?? context.Resolve(method.ContainingType)),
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
            Node result = blocks.Snapshot(call);
            for (int k = 0; k < args.Length; k++)
            {
                result = mayMove[k]
                    ? WithSlope(
                        Graph.ToReal(result),
                        ((Scalar)values[k]).Node,
                        argument => slopes.Of(method, call, k, argument, at),
                        refusal
                    )
                    : result;
            }

            return Members.Wrap(blocks.Snapshot(result), type);
        }

        blocks.Emit(new Perform(call, Site.Of(at.Syntax)));
        return new Nothing();
    }

    /// <summary>The user's own code could read a field that the method has written, unless it can reach no object.</summary>
    public void NoteUnread(IMethodSymbol method, IOperation at)
    {
        context.NeedsCheck |= !PureCalls.IsKnown(method);
        bool isUsers =
            method.MethodKind == MethodKind.DelegateInvoke
            || method.ContainingNamespace.ToDisplayString().Split('.')[0] is not ("System" or "MathNet" or "HpcCG");
        bool mayReachData =
            !method.IsStatic
            || !method.DeclaringSyntaxReferences.IsEmpty
            || method.Parameters.Any(parameter => !parameter.Type.IsUnmanagedType);
        if (isUsers && mayReachData)
        {
            Written.NoteUnreadCall(at);
        }
    }

    private Node WithSlope(Node result, Node argument, Func<Node, Node?> findSlope, RefusalException refusal)
    {
        if (argument.IsConstant || findSlope(argument) is not { } slope)
        {
            context.RequirePassive(argument, refusal);
            return result;
        }

        return Graph.Function(MathFunctions.WithSlope, result, argument, slope);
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
        && (context.IsAccessible(method) || Members.CanReachPrivately(method))
        && !(method.IsStatic && (method.IsAbstract || method.IsVirtual))
        && method.Parameters.All(parameter => parameter.RefKind is RefKind.None or RefKind.In)
        && !(
            receiver is Slot { Type: { IsValueType: true, IsReadOnly: false, SpecialType: SpecialType.None } }
            && !method.IsReadOnly
        );

    /// <summary>A value as one C# expression. It must be data, unless it is a number whose derivative the caller sees to.</summary>
    public Node AsForeign(Value value, ITypeSymbol type, RefusalException refusal, bool mayMove = false)
    {
        switch (value)
        {
            case Scalar { Node: var node }:
                context.RequirePassive(mayMove ? Graph.Zero : node, refusal);
                return node.Kind == Kind.Real && type.SpecialType == SpecialType.System_Single
                    ? context.Code(type, "(float){0}", node)
                    : node;
            case View { IsData: true } view:
                string span = $"{Node.StackOnlyMarker}global::System.ReadOnlySpan<{view.Element.FullName()}>";
                return Graph.Call(Kind.Other, span, "{0}.Slice({1}, {2})", view.Array, view.Offset, view.Length);
            case Aggregate parts when type.IsTupleType || type.IsNumericStruct():
                Node[] fields =
                [
                    .. Types
                        .StorageOf(type)
                        .Select((field, k) => AsForeign(parts.Fields[k], Types.TypeOf(field), refusal)),
                ];
                return context.Code(
                    type,
                    $"{(type.IsTupleType ? "" : "new " + type.FullName())}({Placeholders(0, fields.Length)})",
                    fields
                );
            default:
                throw refusal;
        }
    }

    private string CallFormat(IMethodSymbol method, ITypeSymbol holder)
    {
        string arguments = Placeholders(
            method.IsStatic || method.MethodKind == MethodKind.Constructor ? 0 : 1,
            method.Parameters.Length
        );
        string target = method.IsStatic ? holder.FullName() : Members.AsDeclaringType(method);
        string typeArguments = method.IsGenericMethod
            ? $"<{string.Join(", ", method.TypeArguments.Select(type => context.Resolve(type).FullName()))}>"
            : "";
        return method switch
        {
            _ when !context.IsAccessible(method) => $"{Members.PrivateMethod(method)}(null, {arguments})",
            { MethodKind: MethodKind.Constructor } => $"new {holder.FullName()}({arguments})",
            { MethodKind: MethodKind.Conversion } => $"({context.Resolve(method.ReturnType).FullName()}){{0}}",
            { AssociatedSymbol: IPropertySymbol { IsIndexer: true } } => $"{target}[{arguments}]",
            { AssociatedSymbol: IPropertySymbol property } => $"{target}.{Types.Identifier(property.Name)}",
            _ => $"{target}.{Types.Identifier(method.Name)}{typeArguments}({arguments})",
        };
    }
}
