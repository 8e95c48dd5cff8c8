using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>
/// A virtual call that takes an array of variables cannot be left as a call. So each implementation in the project
/// is inlined, under a test of the receiver's type. Any other receiver throws at run time.
/// </summary>
internal sealed class VirtualCalls(MethodReader reader)
{
    private const int MostImplementations = 8;

    private ReadingContext Context => reader.Context;

    public Value? TryInline(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at)
    {
        if (
            !Context.Assumptions.UsesModels
            || receiver is null
            || reader.Storage.Load(receiver) is not Scalar { Node: var target }
            || method.ReturnType.SpecialType != SpecialType.System_Double
            || arguments.All(argument => reader.Storage.Load(argument) is Scalar or View { IsData: true })
        )
        {
            return null;
        }

        INamedTypeSymbol[] types = [.. Implementers(method.ContainingType)];
        Value From(int k) =>
            k == types.Length
                ? new Scalar(Context.Graph.Call(Kind.Real, "", "Hpc::Data.RefuseImplementation({0})", target))
                : reader.Expressions.Choose(
                    Context.Graph.Code(Kind.Bool, "", $"{{0}}?.GetType() == typeof({types[k].FullName()})", target),
                    () => Inline(types[k], target, method, arguments, at),
                    () => From(k + 1),
                    at
                );

        return types.Length is > 0 and <= MostImplementations ? From(0) : null;
    }

    /// <summary>The cast may be moved out of its branch, so it must not throw.</summary>
    private Value Inline(INamedTypeSymbol type, Node target, IMethodSymbol method, Place[] arguments, IOperation at)
    {
        Node cast = Context.Code(
            type,
            type.IsValueType ? $"({{0}} as {type.FullName()}?) ?? default" : $"{{0}} as {type.FullName()}",
            target
        );
        return reader.Inliner.Invoke(ObjectReader.OverrideIn(type, method), new Fixed(new Scalar(cast)), arguments, at);
    }

    private IEnumerable<INamedTypeSymbol> Implementers(INamedTypeSymbol declaring) =>
        Context
            .Compilation.GetSymbolsWithName(_ => true, SymbolFilter.Type, Context.Cancellation)
            .OfType<INamedTypeSymbol>()
            .Where(type =>
                type is { IsAbstract: false, IsGenericType: false, IsRefLikeType: false, IsFileLocal: false }
                && Context.IsAccessible(type)
            )
            .Where(type =>
                Context.Compilation.ClassifyCommonConversion(type, declaring)
                    is { IsImplicit: true, IsUserDefined: false }
            )
            .OrderBy(type => type.FullName(), StringComparer.Ordinal);
}
