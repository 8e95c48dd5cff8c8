using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads casts and implicit conversions.</summary>
internal sealed class Conversions(
    ReadingContext context,
    CollectionReader collections,
    ExpressionReader expressions,
    Inliner inliner,
    MemberAccess members,
    SourceBodies sources
)
{
    private Graph Graph => context.Graph;

    public Value ReadConversion(IConversionOperation conversion)
    {
        if (conversion.OperatorMethod is { } method && !conversion.Type.IsSpan() && !conversion.Type.IsMemory())
        {
            return inliner.Invoke(
                sources.Implementation(method, conversion.ConstrainedToType)!,
                null,
                [new Fixed(expressions.Read(conversion.Operand))],
                conversion
            );
        }

        Value value = expressions.Read(conversion.Operand);
        return conversion.IsTryCast && value is Scalar scalar
            ? new Scalar(
                context.Code(conversion.Type, $"{{0}} as {context.Resolve(conversion.Type).FullName()}", scalar.Node)
            )
            : Convert(value, conversion.Operand.Type ?? conversion.Type, conversion.Type, conversion);
    }

    public Value Convert(Value value, ITypeSymbol? source, ITypeSymbol? target, IOperation at)
    {
        ITypeSymbol from = context.Resolve(source);
        ITypeSymbol to = context.Resolve(target);
        if (target is null || SymbolEqualityComparer.Default.Equals(from, to))
        {
            return value;
        }

        switch (value)
        {
            case Aggregate tuple when from.IsTupleType && to.IsTupleType:
                ISymbol[] fromFields = Types.StorageOf(from);
                ISymbol[] toFields = Types.StorageOf(to);
                return new Aggregate([
                    .. tuple.Fields.Select(
                        (field, k) => Convert(field, Types.TypeOf(fromFields[k]), Types.TypeOf(toFields[k]), at)
                    ),
                ]);
            case Aggregate { Class: not null }:
                return value;
            case Aggregate:
                throw Refusals.Unsupported(at, "keep a struct that holds variables in its own type");
            case Scalar scalar
                when to.TypeKind == TypeKind.Interface && from.IsMathNet("Vector`1") && context.Assumptions.UsesModels:
                return collections.ViewOf(scalar.Node, from);
            case Scalar scalar when to.IsSpan() && Types.ElementOf(from) is not null:
                return collections.ViewOf(scalar.Node, from);
            case Scalar scalar:
                return members.Wrap(ConvertNode(scalar.Node, from, to, at), to);
            default:
                return value;
        }
    }

    public Node ConvertNode(Node node, ITypeSymbol from, ITypeSymbol to, IOperation at)
    {
        Kind kind = context.KindOf(to);
        bool isNumber =
            from.IsValueType
            && from.OriginalDefinition.SpecialType is not (SpecialType.System_Nullable_T or SpecialType.System_Decimal);
        if (kind != Kind.Other && kind == node.Kind)
        {
            return context.Narrow(node, to);
        }

        if (kind == Kind.Real && isNumber)
        {
            return context.Narrow(Graph.ToReal(node), to);
        }

        kind = Types.KindOf(to);
        node = context.Narrow(node, from);

        // A cast to a whole number is piecewise constant. Any other would drop the derivative.
        if (to.SpecialType is < SpecialType.System_Char or > SpecialType.System_UInt64)
        {
            context.RequirePassive(
                node,
                Refusals.Unsupported(
                    at,
                    $"a value that depends on the variables cannot become a '{to.ToDisplayString()}'"
                )
            );
        }

        string cast = $"({to.FullName()}){{0}}";
        if (CheckedArithmetic.IsChecked(at) && !context.Compilation.HasImplicitConversion(from, to))
        {
            return Graph.Call(kind, to.FullName(), $"checked({cast})", node);
        }

        return isNumber || context.Compilation.HasImplicitConversion(from, to)
            ? context.Code(to, cast, node)
            : Graph.Call(kind, to.FullName(), cast, node);
    }
}
