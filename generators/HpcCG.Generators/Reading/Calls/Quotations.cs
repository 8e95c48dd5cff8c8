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
                .Where(symbol => !IsDeclaredIn(expression, symbol))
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
            !RunsCode(parts)
            || !CanCopy(expression, [expression])
            || !values.All(value => value is Scalar)
            || !captured.Select(TypeOf).Append(expression.Type!).All(CanName)
        )
        {
            return null;
        }

        WatchCaptures(expression);
        Node[] arguments = [.. values.Select((value, k) => foreign.AsForeign(value!, TypeOf(captured[k]), refusal))];

        string parameters = string.Join(
            ", ",
            captured.Select(symbol => $"{TypeOf(symbol).FullName()} {Types.Identifier(symbol.Name)}")
        );
        string name = AddMember(expression, [expression], $"({parameters}) => {expression.Syntax};");
        Node call = context.Graph.Call(
            Types.KindOf(expression.Type!),
            expression.Type!.FullName(),
            $"{{0}}.{name}({ForeignCalls.Placeholders(1, arguments.Length)})",
            [context.Self, .. arguments]
        );
        return members.Wrap(blocks.Snapshot(call), expression.Type!);
    }

    /// <summary>Adds the method that gives an expression's value, and returns its name.</summary>
    /// <param name="expression">The user's expression.</param>
    /// <param name="texts">All that is copied for it.</param>
    /// <param name="declaration">The method's parameters and body.</param>
    public string AddMember(IOperation expression, IOperation[] texts, string declaration)
    {
        string name = $"HpcCG_data{expression.Syntax.SpanStart}_{expression.Syntax.Span.Length}";
        members.AddedMembers[name] = $"private {expression.Type!.FullName()} {name}{declaration}";
        TakeUsings(expression.Syntax);
        written.NoteUnreadCall(expression);
        context.NeedsCheck |= !texts.SelectMany(text => text.DescendantsAndSelf()).All(PureCalls.IsKnown);
        return name;
    }

    public static bool IsDeclaredIn(IOperation text, ISymbol symbol) =>
        text.Syntax.Span.Contains(symbol.Locations.FirstOrDefault()?.SourceSpan ?? text.Syntax.Span);

    private static bool RunsCode(IOperation[] parts) =>
        parts.Any(part =>
            part is IAnonymousFunctionOperation
            || (part as IInvocationOperation)?.TargetMethod.ContainingType.Is("System.Linq.Enumerable") == true
        );

    private static ITypeSymbol TypeOf(ISymbol symbol) =>
        (symbol as ILocalSymbol)?.Type ?? ((IParameterSymbol)symbol).Type;

    public static bool CanName(ITypeSymbol type) =>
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

    /// <summary>Whether an expression, with the declarations that are copied for it, means the same in a member of the type.</summary>
    public bool CanCopy(IOperation expression, IOperation[] texts)
    {
        bool IsCopied(ISymbol symbol) => texts.Any(text => text != expression && IsDeclaredIn(text, symbol));
        bool IsOwn(IOperation target) =>
            target is ILocalReferenceOperation local && texts.Any(text => IsDeclaredIn(text, local.Local));
        bool IsLeftBehind(IMethodSymbol method) => method.MethodKind == MethodKind.LocalFunction && !IsCopied(method);

        Place? self = context.Frame.This;
        bool readsOwner =
            context.Frame.Method.IsStatic
            || (self is not null && storage.Load(self) is Scalar scalar && written.IsOwner(scalar.Node));
        return expression.Syntax is ExpressionSyntax and not LambdaExpressionSyntax
            && !expression.IsImplicit
            && readsOwner
            && SymbolEqualityComparer.Default.Equals(context.Frame.Method.ContainingType, context.Owner)
            && (tree ?? expression.Syntax.SyntaxTree) == expression.Syntax.SyntaxTree
            && !texts
                .SelectMany(text => text.DescendantsAndSelf())
                .Any(part =>
                    part
                        is IInvocationOperation { TargetMethod.ContainingType.Name: "Random" }
                            or IDeclarationExpressionOperation
                    || (part is IInvocationOperation call && IsLeftBehind(call.TargetMethod))
                    || (part is IMethodReferenceOperation group && IsLeftBehind(group.Method))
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
