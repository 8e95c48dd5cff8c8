using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>A call as an entry of <see cref="KnownCalls"/> sees it. Its operands are its receiver, if any, and then its arguments.</summary>
internal sealed class KnownCall(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    ExpressionReader expressions,
    IInvocationOperation operation
)
{
    public Graph Graph => context.Graph;

    public IInvocationOperation Operation => operation;

    public IMethodSymbol Method => operation.TargetMethod;

    /// <summary>The type whose method it is.</summary>
    public ITypeSymbol Holder => context.Resolve(operation.ConstrainedToType ?? Method.ContainingType);

    public IOperation[] Operands { get; } =
    [
        .. new[] { operation.Instance }.OfType<IOperation>(),
        .. operation.Arguments.OrderBy(argument => argument.Parameter!.Ordinal).Select(argument => argument.Value),
    ];

    public bool IsInteger(int operand) => context.KindOf(Operands[operand]) == Kind.Int;

    // Each of these evaluates an operand, so an entry asks for them once and in order.
    public Value Value(int operand) => blocks.Snapshot(expressions.Read(Operands[operand]));

    public Node Number(int operand) => blocks.Snapshot(expressions.ReadNode(Operands[operand]));

    public View View(int operand) => (View)blocks.Snapshot(collections.ReadView(Operands[operand]));
}
