using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>A call as an entry of <see cref="KnownCalls"/> sees it. Its operands are its receiver, if any, and then its arguments.</summary>
internal sealed class KnownCall(MethodReader reader, IInvocationOperation operation)
{
    public MethodReader Reader => reader;

    public Graph Graph => reader.Context.Graph;

    public IInvocationOperation Operation => operation;

    public IMethodSymbol Method => operation.TargetMethod;

    /// <summary>The type whose method it is.</summary>
    public ITypeSymbol Holder => reader.Context.Resolve(operation.ConstrainedToType ?? Method.ContainingType);

    public IOperation[] Operands { get; } =
    [
        .. new[] { operation.Instance }.OfType<IOperation>(),
        .. operation.Arguments.OrderBy(argument => argument.Parameter!.Ordinal).Select(argument => argument.Value),
    ];

    public bool IsInteger(int operand) => reader.Context.KindOf(Operands[operand]) == Kind.Int;

    // Each of these evaluates an operand, so an entry asks for them once and in order.
    public Value Value(int operand) => reader.Blocks.Snapshot(reader.Expressions.Read(Operands[operand]));

    public Node Number(int operand) => reader.Blocks.Snapshot(reader.Expressions.ReadNode(Operands[operand]));

    public View View(int operand) => (View)reader.Blocks.Snapshot(reader.Collections.ReadView(Operands[operand]));
}
