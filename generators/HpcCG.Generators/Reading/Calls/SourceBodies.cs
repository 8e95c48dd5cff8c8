using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Finds the source of a method, where the compilation has it.</summary>
internal sealed class SourceBodies(ReadingContext context)
{
    private readonly Dictionary<ISymbol, IOperation?> bodies = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<SyntaxTree, SemanticModel> models = [];

    /// <summary>The method that a static abstract member stands for, once its type argument is known.</summary>
    public IMethodSymbol? Implementation(IMethodSymbol? method, ITypeSymbol? constrained)
    {
        if (method is null || constrained is null)
        {
            return method;
        }

        ISymbol? declared = context
            .Resolve(method.ContainingType)
            .GetMembers(method.Name)
            .FirstOrDefault(member =>
                SymbolEqualityComparer.Default.Equals(member.OriginalDefinition, method.OriginalDefinition)
            );
        if (
            declared is null
            || context.Resolve(constrained).FindImplementationForInterfaceMember(declared) is not IMethodSymbol found
        )
        {
            return method;
        }

        return found.IsGenericMethod ? found.Construct([.. method.TypeArguments]) : found;
    }

    public bool IsOverridable(IMethodSymbol method, IOperation? instance) =>
        (method.IsVirtual || method.IsAbstract || method.IsOverride)
        && !method.IsSealed
        && instance?.Syntax is not BaseExpressionSyntax
        && !(
            SymbolEqualityComparer.Default.Equals(method.ContainingType, context.Resolve(instance?.Type))
            && (method.ContainingType.IsSealed || method.ContainingType.IsValueType)
        );

    public IOperation? BodyOf(IMethodSymbol method)
    {
        IMethodSymbol definition = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;
        if (!bodies.TryGetValue(definition, out IOperation? body))
        {
            SyntaxNode? syntax = definition.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(context.Cancellation);
            bodies[definition] = body = OperationOf(syntax) switch
            {
                IMethodBodyBaseOperation declared => declared.BlockBody ?? declared.ExpressionBody,
                ILocalFunctionOperation local => local.Body,
                var other => other as IBlockOperation,
            };
        }

        return body;
    }

    public IOperation? OperationOf(SyntaxNode? syntax)
    {
        Compilation? compilation =
            syntax is not null && ModelCatalog.Holds(syntax) ? context.Models?.Compilation : context.Compilation;
        if (syntax is null || compilation?.ContainsSyntaxTree(syntax.SyntaxTree) != true)
        {
            return null;
        }

        if (!models.TryGetValue(syntax.SyntaxTree, out SemanticModel? model))
        {
            models[syntax.SyntaxTree] = model = compilation.GetSemanticModel(syntax.SyntaxTree);
        }

        return model.GetOperation(syntax, context.Cancellation);
    }
}
