using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>
/// A virtual call that takes an array of variables cannot be left as a call. So each implementation in the project
/// is inlined, under a test of the receiver's type. Any other receiver throws at run time.
/// </summary>
internal sealed class VirtualCalls(
    ReadingContext context,
    ExpressionReader expressions,
    Inliner inliner,
    Storage storage
)
{
    private const int MostImplementations = 8;

    public Value? TryInline(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at)
    {
        if (
            !context.Assumptions.UsesModels
            || receiver is null
            || storage.Load(receiver) is not Scalar { Node: var target }
            || method.ReturnType.SpecialType != SpecialType.System_Double
            || arguments.All(argument => storage.Load(argument) is Scalar or View { IsData: true })
        )
        {
            return null;
        }

        INamedTypeSymbol[] types = [.. Implementers(method.ContainingType)];
        Value From(int k) =>
            k == types.Length
                ? new Scalar(context.Graph.Call(Kind.Real, "", "Hpc::Data.RefuseImplementation({0})", target))
                : expressions.Choose(
                    context.Graph.Code(Kind.Bool, "", $"{{0}}?.GetType() == typeof({types[k].FullName()})", target),
                    () => Inline(types[k], target, method, arguments, at),
                    () => From(k + 1),
                    at
                );

        return types.Length is > 0 and <= MostImplementations ? From(0) : null;
    }

    /// <summary>The cast may be moved out of its branch, so it must not throw.</summary>
    private Value Inline(INamedTypeSymbol type, Node target, IMethodSymbol method, Place[] arguments, IOperation at)
    {
        Node cast = context.Code(
            type,
            type.IsValueType ? $"({{0}} as {type.FullName()}?) ?? default" : $"{{0}} as {type.FullName()}",
            target
        );
        return inliner.Invoke(ObjectReader.OverrideIn(type, method), new Fixed(new Scalar(cast)), arguments, at);
    }

    private IEnumerable<INamedTypeSymbol> Implementers(INamedTypeSymbol declaring) =>
        context
            .Compilation.GetSymbolsWithName(_ => true, SymbolFilter.Type, context.Cancellation)
            .OfType<INamedTypeSymbol>()
            .Where(type =>
                type is { IsAbstract: false, IsGenericType: false, IsRefLikeType: false, IsFileLocal: false }
                && context.IsAccessible(type)
            )
            .Where(type =>
                context.Compilation.ClassifyCommonConversion(type, declaring)
                    is { IsImplicit: true, IsUserDefined: false }
            )
            .OrderBy(type => type.FullName(), StringComparer.Ordinal);
}
