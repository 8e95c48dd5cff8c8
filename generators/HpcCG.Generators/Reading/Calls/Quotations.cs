using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Runs an expression on data alone as it is written, lambdas and all, by copying its text into a member of the type.</summary>
internal sealed class Quotations(
    ReadingContext context,
    BlockBuilder blocks,
    ForeignCalls foreign,
    MemberAccess members,
    Storage storage,
    WrittenData written
)
{
    private SyntaxTree? tree;

    /// <summary>The directives that the copied text needs.</summary>
    public (string Outer, string Inner) Usings { get; private set; } = ("", "");

    /// <summary>Null if its text would not mean the same there, or it reads what the method has made.</summary>
    public Value? TryQuote(IOperation expression, Diagnostics.RefusalException refusal)
    {
        IOperation[] parts = [.. expression.DescendantsAndSelf()];
        ISymbol[] captured =
        [
            .. parts
                .Select(OperationTree.VariableOf)
                .OfType<ISymbol>()
                .Where(symbol =>
                    !expression.Syntax.Span.Contains(
                        symbol.Locations.FirstOrDefault()?.SourceSpan ?? expression.Syntax.Span
                    )
                )
                .Where(symbol =>
                    !(symbol.ContainingSymbol is IMethodSymbol method && Types.IsPrimaryConstructor(method))
                )
                .Distinct(SymbolEqualityComparer.Default),
        ];
        Value?[] values =
        [
            .. captured.Select(symbol =>
                storage.Symbols.TryGetValue(symbol, out Place? place) ? storage.Load(place) : null
            ),
        ];
        if (
            !CanCopy(expression, parts)
            || !values.All(value => value is Scalar)
            || !captured.Select(TypeOf).Append(expression.Type!).All(CanName)
        )
        {
            return null;
        }

        WatchCaptures(expression);
        Node[] arguments = [.. values.Select((value, k) => foreign.AsForeign(value!, TypeOf(captured[k]), refusal))];
        string name = $"HpcCG_data{expression.Syntax.SpanStart}_{expression.Syntax.Span.Length}";
        string parameters = string.Join(
            ", ",
            captured.Select(symbol => $"{TypeOf(symbol).FullName()} {Types.Identifier(symbol.Name)}")
        );
        members.AddedMembers[name] =
            $"private {expression.Type!.FullName()} {name}({parameters}) => {expression.Syntax};";
        TakeUsings(expression.Syntax);
        written.NoteUnreadCall(expression);
        context.NeedsCheck |= !parts.All(PureCalls.IsKnown);
        Node call = context.Graph.Call(
            Types.KindOf(expression.Type),
            expression.Type!.FullName(),
            $"{{0}}.{name}({ForeignCalls.Placeholders(1, arguments.Length)})",
            [context.Self, .. arguments]
        );
        return members.Wrap(blocks.Snapshot(call), expression.Type!);
    }

    private static ITypeSymbol TypeOf(ISymbol symbol) =>
        (symbol as ILocalSymbol)?.Type ?? ((IParameterSymbol)symbol).Type;

    private static bool CanName(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => CanName(array.ElementType),
            INamedTypeSymbol named => !named.IsAnonymousType
                && named.SpecialType != SpecialType.System_Void
                && named.TypeArguments.All(CanName),
            _ => false,
        };

    private void WatchCaptures(IOperation expression)
    {
        LateCaptures captures = new(expression);
        if (captures.FindWrite() is { } write)
        {
            context.NeedsCheck = true;
            if (captures.RunsAfter(write))
            {
                throw Refusals.Unsupported(
                    expression,
                    $"'{Refusals.Quote(write)}' changes before this query runs; make the query where it is used"
                );
            }
        }
    }

    private bool CanCopy(IOperation expression, IOperation[] parts)
    {
        bool IsOwn(IOperation target) =>
            target is ILocalReferenceOperation local
            && expression.Syntax.Span.Contains(local.Local.Locations[0].SourceSpan);

        Place? self = context.Frame.This;
        bool readsOwner =
            context.Frame.Method.IsStatic
            || (self is not null && storage.Load(self) is Scalar scalar && written.IsOwner(scalar.Node));
        return expression.Syntax is ExpressionSyntax and not LambdaExpressionSyntax
            && !expression.IsImplicit
            && readsOwner
            && SymbolEqualityComparer.Default.Equals(context.Frame.Method.ContainingType, context.Owner)
            && (tree ?? expression.Syntax.SyntaxTree) == expression.Syntax.SyntaxTree
            && parts.Any(part =>
                part is IAnonymousFunctionOperation
                || (part as IInvocationOperation)?.TargetMethod.ContainingType.Is("System.Linq.Enumerable") == true
            )
            && !parts.Any(part =>
                part
                    is IInvocationOperation
                    {
                        TargetMethod: { MethodKind: MethodKind.LocalFunction } or { ContainingType.Name: "Random" }
                    }
                        or IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction }
                        or IDeclarationExpressionOperation
                || (
                    part
                        is IAssignmentOperation
                    {
                        IsImplicit: false,
                        Parent: not IAnonymousObjectCreationOperation
                    } write
                    && !IsOwn(write.Target)
                )
                || (part is IIncrementOrDecrementOperation step && !IsOwn(step.Target))
            );
    }

    private void TakeUsings(SyntaxNode syntax)
    {
        static string Text(IEnumerable<UsingDirectiveSyntax> directives) =>
            string.Join(
                " ",
                directives
                    .Where(directive => directive.GlobalKeyword.IsKind(SyntaxKind.None))
                    .Select(directive => directive.ToString())
            );

        tree = syntax.SyntaxTree;
        Usings = (
            Text(tree.GetCompilationUnitRoot().Usings),
            Text(syntax.Ancestors().OfType<BaseNamespaceDeclarationSyntax>().SelectMany(space => space.Usings))
        );
    }
}
