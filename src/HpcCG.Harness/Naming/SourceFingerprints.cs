using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Harness.Naming;

/// <summary>
/// Hashes the code of one type, and of the types that it may use, without comments or layout. A use is any word that
/// names a type, which finds too many and never too few.
/// </summary>
internal sealed class SourceFingerprints
{
    /// <summary>The number that follows it depends on the order of the arguments, and so is left out.</summary>
    public const string TypedFormulaPrefix = "CommandLineFormula";

    private readonly ILookup<string, SyntaxNode> declarationsByWord;

    /// <summary>What can change the meaning of code that does not name it.</summary>
    private readonly SyntaxNode[] ambient;

    public SourceFingerprints(IEnumerable<SyntaxTree> trees)
    {
        SyntaxNode[] outermost =
        [
            .. trees
                .SelectMany(tree =>
                    tree.GetRoot()
                        .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax)
                )
                .Where(node => node is BaseTypeDeclarationSyntax or DelegateDeclarationSyntax or UsingDirectiveSyntax),
        ];
        declarationsByWord = outermost
            .SelectMany(node => WordsThatName(node).Select(word => (word, node)))
            .ToLookup(pair => pair.word, pair => pair.node);
        ambient = [.. outermost.Where(IsAmbient)];
    }

    public string Of(Type type)
    {
        while (type.DeclaringType is { } outer)
        {
            type = outer;
        }

        List<SyntaxNode> used = [.. declarationsByWord[type.Name.Split('`')[0]].Union(ambient)];
        for (int next = 0; next < used.Count; next++)
        {
            used.AddRange([.. used[next].DescendantTokens().SelectMany(NamedBy).Except(used)]);
        }

        return Hashes.Short(string.Join('\n', used.Select(TextOf).Order(StringComparer.Ordinal)));
    }

    private static string TextOf(SyntaxNode node) =>
        string.Join(
            ' ',
            node.DescendantTokens()
                .Select(token => token.Text)
                .Where(text => !text.StartsWith(TypedFormulaPrefix, StringComparison.Ordinal))
        );

    private static bool IsAmbient(SyntaxNode node) =>
        node is UsingDirectiveSyntax directive
            ? directive.Alias is not null || directive.StaticKeyword.IsKind(SyntaxKind.StaticKeyword)
            : node.DescendantTokens()
                .Any(token => token.ValueText is "DerivativeOf" or "ModuleInitializer" or "extension");

    /// <summary>A type is also reached through its nested types and its extension methods.</summary>
    private static IEnumerable<string> WordsThatName(SyntaxNode declaration) =>
        declaration
            .DescendantNodesAndSelf()
            .Select(node =>
                node switch
                {
                    BaseTypeDeclarationSyntax type => type.Identifier.ValueText,
                    DelegateDeclarationSyntax function => function.Identifier.ValueText,
                    MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] } method
                        when first.Modifiers.Any(SyntaxKind.ThisKeyword) => method.Identifier.ValueText,
                    _ => null,
                }
            )
            .OfType<string>();

    private IEnumerable<SyntaxNode> NamedBy(SyntaxToken token) =>
        token.IsKind(SyntaxKind.IdentifierToken) ? declarationsByWord[token.ValueText] : [];
}
