using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>
/// Differentiates by differences a call that cannot be read and is handed a function, as a library's integrator is.
/// Its text becomes a member of the type, with a parameter for each number that it takes from the method.
/// </summary>
internal sealed class ClosureCalls(
    ReadingContext context,
    BlockBuilder blocks,
    CollectionReader collections,
    ExpressionReader expressions,
    ForeignCalls foreign,
    Quotations quotations,
    ScratchArrays scratch,
    ForeignSlopes slopes,
    Storage storage
)
{
    private Graph Graph => context.Graph;

    /// <summary>Null unless it gives a number or an array of them, and takes only numbers and data.</summary>
    public Value? TryRead(IOperation operation, RefusalException refusal)
    {
        if (operation is not IInvocationOperation call || !TakesFunction(call) || !IsNumbers(call.Type))
        {
            return null;
        }

        IOperation[] texts =
        [
            .. Walk.Closure<IOperation>([call], FunctionsNamedIn).OrderBy(text => text.Syntax.SpanStart),
        ];
        if (!quotations.CanCopy(call, texts) || FindInputs(texts) is not { } inputs)
        {
            return null;
        }

        Node[] operands =
        [
            context.Self,
            .. inputs.Select(same =>
                foreign.AsForeign(
                    blocks.Snapshot(expressions.Read(same.First())),
                    same.First().Type!,
                    refusal,
                    mayMove: true
                )
            ),
        ];
        string name = quotations.AddMember(call, texts, Declaration(call, texts, inputs));
        Node result = Graph.Call(
            Types.KindOf(call.Type!),
            call.Type!.FullName(),
            $"{{0}}.{name}({ForeignCalls.Placeholders(1, inputs.Length)})",
            operands
        );
        (Node Argument, Node Slope)[] moving =
        [
            .. Enumerable
                .Range(1, inputs.Length)
                .Where(k => operands[k] is { Kind: Kind.Real, IsConstant: false })
                .Select(k => (operands[k], slopes.ByDifferences(result, k, operands[k], call))),
        ];
        return result.Kind == Kind.Real
            ? new Scalar(blocks.Snapshot(WithSlopes(blocks.Snapshot(result), moving)))
            : Differentiated(result, moving, call);
    }

    private static bool TakesFunction(IInvocationOperation call) =>
        !call.TargetMethod.ContainingType.Is("System.Linq.Enumerable")
        && call.Arguments.Any(argument => argument.Parameter?.Type.TypeKind == TypeKind.Delegate);

    private static bool IsDouble(ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    private static bool IsNumbers(ITypeSymbol? type) =>
        IsDouble(type) || (type is IArrayTypeSymbol { Rank: 1 } array && IsDouble(array.ElementType));

    private static string Declaration(
        IInvocationOperation call,
        IOperation[] texts,
        IGrouping<string, IOperation>[] inputs
    )
    {
        Dictionary<SyntaxNode, string> names = inputs
            .SelectMany((same, k) => same.Select(input => (input.Syntax, Name: $"HpcCG_input{k}")))
            .Distinct()
            .ToDictionary(input => input.Syntax, input => input.Name);
        string Copy(IOperation text) =>
            text
                .Syntax.ReplaceNodes(
                    names.Keys,
                    (original, _) => SyntaxFactory.IdentifierName(names[original]).WithTriviaFrom(original)
                )
                .ToString();
        IEnumerable<string> functions = texts
            .Where(text => text != call)
            .Select(text =>
                text is IVariableDeclaratorOperation local
                    ? $"{local.Symbol.Type.FullName()} {Copy(text)}; "
                    : Copy(text) + " "
            );
        IEnumerable<string> parameters = inputs.Select((same, k) => $"{same.First().Type!.FullName()} HpcCG_input{k}");
        return $"({string.Join(", ", parameters)}) {{ {string.Concat(functions)}return {Copy(call)}; }}";
    }

    /// <summary>The declarations of the local functions that a text names, and of the variables that only ever hold one lambda.</summary>
    private static IEnumerable<IOperation> FunctionsNamedIn(IOperation text)
    {
        IOperation[] method = [.. text.Outwards().Last().Descendants()];
        bool IsAssigned(ILocalSymbol local) =>
            method
                .Select(OperationTree.TargetOf)
                .OfType<ILocalReferenceOperation>()
                .Any(target => SymbolEqualityComparer.Default.Equals(target.Local, local));
        HashSet<ISymbol?> named = new(text.Descendants().Select(NamedBy), SymbolEqualityComparer.Default);
        return method.Where(part =>
            !text.Syntax.Span.Contains(part.Syntax.Span)
            && part switch
            {
                ILocalFunctionOperation function => named.Contains(function.Symbol),
                IVariableDeclaratorOperation { Initializer.Value: IDelegateCreationOperation } local => named.Contains(
                    local.Symbol
                ) && !IsAssigned(local.Symbol),
                _ => false,
            }
        );
    }

    private static ISymbol? NamedBy(IOperation part) =>
        OperationTree.VariableOf(part)
        ?? (part as IInvocationOperation)?.TargetMethod
        ?? (part as IMethodReferenceOperation)?.Method;

    /// <summary>What the texts take from the method, grouped by its spelling. Null if that is more than numbers and data.</summary>
    private IGrouping<string, IOperation>[]? FindInputs(IOperation[] texts)
    {
        bool IsOutside(IOperation part) =>
            OperationTree.VariableOf(part) is { } symbol && !texts.Any(text => Quotations.IsDeclaredIn(text, symbol));
        IOperation?[] inputs =
        [
            .. texts
                .SelectMany(text => text.Descendants())
                .Where(part => IsOutside(part) && storage.Symbols.ContainsKey(OperationTree.VariableOf(part)!))
                .Select(variable =>
                    variable
                        .Outwards()
                        .TakeWhile(part => IsPathFrom(variable, part, IsOutside))
                        .FirstOrDefault(IsOneValue)
                ),
        ];
        return inputs.Contains(null)
            ? null
            :
            [
                .. inputs
                    .OfType<IOperation>()
                    .Where(input => !input.Outwards().Skip(1).Intersect(inputs).Any())
                    .GroupBy(input => input.Syntax.ToString()),
            ];
    }

    /// <summary>Whether it is the variable, or an element or a field of it that is the same throughout the call.</summary>
    private static bool IsPathFrom(IOperation variable, IOperation part, Func<IOperation, bool> isOutside) =>
        part == variable
        || (
            part is IArrayElementReferenceOperation or IMemberReferenceOperation
            && part.Descendants().All(inner => OperationTree.VariableOf(inner) is null || isOutside(inner))
        );

    private bool IsOneValue(IOperation path)
    {
        Value value = new Nothing();
        blocks.Capture(() => value = expressions.Read(path));
        return value is Scalar && Quotations.CanName(path.Type!);
    }

    private Node WithSlopes(Node value, IEnumerable<(Node Argument, Node Slope)> moving) =>
        moving.Aggregate(value, (result, by) => Graph.Function(MathFunctions.WithSlope, result, by.Argument, by.Slope));

    /// <summary>A copy of an array, whose elements have the slopes that arrays of differences give.</summary>
    private View Differentiated(Node array, (Node Argument, Node Slope)[] moving, IOperation at)
    {
        View ViewOf(Node call) => collections.ViewOf(blocks.Snapshot(call), at.Type!);
        Node Element(View view, Node k) => ((Scalar)storage.Load(collections.ElementAt(view, k))).Node;
        View values = ViewOf(array);
        (Node Argument, View Slopes)[] columns = [.. moving.Select(by => (by.Argument, ViewOf(by.Slope)))];
        View copy = scratch.AllocateNumbers(values.Length, values.Element, at);
        blocks.ForEachIndex(
            values.Length,
            k =>
                storage.Write(
                    collections.ElementAt(copy, k),
                    new Scalar(
                        WithSlopes(Element(values, k), columns.Select(by => (by.Argument, Element(by.Slopes, k))))
                    ),
                    at
                ),
            at
        );
        return copy;
    }
}
