using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace HpcCG.Harness.Naming;

/// <summary>A formula typed as one expression, which people write as mathematics more than as C#.</summary>
internal static partial class TypedFormula
{
    // The compiler's recursion is slow beyond these, and then overflows its stack.
    private const int DeepestBrackets = 64;
    private const int LongestText = 2000;

    private const string Names =
        "The names are g, gPrev, d, s, y, alpha, f and fPrev, with Dot(a, b), Norm(a) and the functions of Math, such as Pow(a, 2). The step before is k.Previous. Letter case matters.";

    /// <summary>The name before an equals sign, if there is one, and the expression in its own columns.</summary>
    public static (string? Name, string Expression) Split(string place, string line)
    {
        int depth = 0;
        foreach (char c in line)
        {
            depth +=
                c is '(' or '[' or '{' ? 1
                : c is ')' or ']' or '}' ? -1
                : 0;
            if (depth > DeepestBrackets)
            {
                throw new InputException($"{place}: brackets may be nested at most {DeepestBrackets} deep.");
            }
        }

        if (line.Length > LongestText)
        {
            throw new InputException(
                $"{place}: a formula may have at most {LongestText} characters. Put a longer one in a file, for --spec."
            );
        }

        Match name = Name().Match(line);
        return name.Success ? (name.Groups[1].Value, new string(' ', name.Length) + line[name.Length..]) : (null, line);
    }

    /// <summary>The tree with every quotient of integers made a real one, so that 1/2 is a half.</summary>
    public static SyntaxTree WithRealQuotients(SyntaxTree tree, SemanticModel model)
    {
        BinaryExpressionSyntax[] quotients =
        [
            .. tree.GetRoot()
                .DescendantNodes()
                .OfType<BinaryExpressionSyntax>()
                .Where(node =>
                    node.IsKind(SyntaxKind.DivideExpression)
                    && model.GetTypeInfo(node).Type?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Int64
                ),
        ];
        static SyntaxNode Widen(BinaryExpressionSyntax quotient) =>
            quotient.WithRight(
                SyntaxFactory.CastExpression(
                    SyntaxFactory.ParseTypeName("double"),
                    SyntaxFactory.ParenthesizedExpression(quotient.Right)
                )
            );
        return quotients.Length == 0
            ? tree
            : Compiler.Parse(tree.GetRoot().ReplaceNodes(quotients, (_, node) => Widen(node)).ToFullString());
    }

    /// <summary>Lines that explain the compiler's errors to someone who wrote mathematics.</summary>
    public static IEnumerable<string> Hints(string text)
    {
        if (text.Contains('^') || text.Contains("**"))
        {
            yield return "C# has no sign for a power. Write Pow(a, 2), or Dot(g, g) for a squared norm.";
        }

        yield return Names;
    }

    [GeneratedRegex(@"^\s*(\p{L}[\p{L}\p{N}_+.*' -]*?)\s*=(?![=>])")]
    private static partial Regex Name();
}
