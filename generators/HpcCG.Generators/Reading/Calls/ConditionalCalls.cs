using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Calls to methods marked <c>[Conditional]</c>, which the compiler keeps only where a symbol is defined.</summary>
internal static class ConditionalCalls
{
    public static bool IsConditional(IMethodSymbol method) => SymbolsOf(method).Any();

    public static bool IsCompiled(IInvocationOperation call)
    {
        SyntaxTree tree = call.Syntax.SyntaxTree;
        HashSet<string> defined = [.. tree.Options.PreprocessorSymbolNames];
        for (
            DirectiveTriviaSyntax? directive = tree.GetRoot().GetFirstDirective();
            directive is not null;
            directive = directive.GetNextDirective()
        )
        {
            if (directive is DefineDirectiveTriviaSyntax { IsActive: true } define)
            {
                defined.Add(define.Name.ValueText);
            }
            else if (directive is UndefDirectiveTriviaSyntax { IsActive: true } undefine)
            {
                defined.Remove(undefine.Name.ValueText);
            }
        }

        return defined.Overlaps(SymbolsOf(call.TargetMethod));
    }

    /// <summary>Whether anything in the operation writes to a variable.</summary>
    public static bool Assigns(IOperation operation) => Targets(operation).Any();

    /// <summary>Whether the call writes to nothing but its own locals, and calls only code of other assemblies.</summary>
    public static bool CanOnlyReport(IInvocationOperation call, IOperation body) =>
        !Assigns(call)
        && Targets(body).All(target => target is ILocalReferenceOperation { Local.IsRef: false })
        && !body.Descendants().Any(part => part is IInvocationOperation inner && MayWrite(inner));

    private static bool MayWrite(IInvocationOperation call) =>
        !call.TargetMethod.DeclaringSyntaxReferences.IsEmpty
        || (call.TargetMethod.ReturnsVoid && Mutations.TakesCollection(call.TargetMethod));

    private static IEnumerable<IOperation> Targets(IOperation operation) =>
        operation.DescendantsAndSelf().Select(OperationTree.TargetOf).OfType<IOperation>();

    private static IEnumerable<string> SymbolsOf(IMethodSymbol method) =>
        method
            .GetAttributes()
            .Where(attribute => attribute.AttributeClass.Is("System.Diagnostics.ConditionalAttribute"))
            .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value as string ?? "");
}
