using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads casts and implicit conversions.</summary>
internal sealed class Conversions(MethodReader reader)
{
    private CollectionReader Collections => reader.Collections;
    private ExpressionReader Expressions => reader.Expressions;
    private Graph Graph => reader.Context.Graph;
    private Inliner Inliner => reader.Inliner;
    private MemberAccess Members => reader.Members;
    private ReadingContext Context => reader.Context;
    private SourceBodies Sources => reader.Sources;

    public Value ReadConversion(IConversionOperation conversion)
    {
        if (conversion.OperatorMethod is { } method && !conversion.Type.IsSpan() && !conversion.Type.IsMemory())
        {
            return Inliner.Invoke(
                Sources.Implementation(method, conversion.ConstrainedToType)!,
                null,
                [new Fixed(Expressions.Read(conversion.Operand))],
                conversion
            );
        }

        Value value = Expressions.Read(conversion.Operand);
        return conversion.IsTryCast && value is Scalar scalar
            ? new Scalar(
                Context.Code(conversion.Type, $"{{0}} as {Context.Resolve(conversion.Type).FullName()}", scalar.Node)
            )
            : Convert(value, conversion.Operand.Type ?? conversion.Type, conversion.Type, conversion);
    }

    public Value Convert(Value value, ITypeSymbol? source, ITypeSymbol? target, IOperation at)
    {
        ITypeSymbol from = Context.Resolve(source);
        ITypeSymbol to = Context.Resolve(target);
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
                when to.TypeKind == TypeKind.Interface && from.IsMathNet("Vector`1") && Context.Assumptions.UsesModels:
                return Collections.ViewOf(scalar.Node, from);
            case Scalar scalar when to.IsSpan() && Types.ElementOf(from) is not null:
                return Collections.ViewOf(scalar.Node, from);
            case Scalar scalar:
                return Members.Wrap(ConvertNode(scalar.Node, from, to, at), to);
            default:
                return value;
        }
    }

    public Node ConvertNode(Node node, ITypeSymbol from, ITypeSymbol to, IOperation at)
    {
        Kind kind = Context.KindOf(to);
        bool isNumber =
            from.IsValueType
            && from.OriginalDefinition.SpecialType is not (SpecialType.System_Nullable_T or SpecialType.System_Decimal);
        if (kind != Kind.Other && kind == node.Kind)
        {
            return Context.Narrow(node, to);
        }

        if (kind == Kind.Real && isNumber)
        {
            return Context.Narrow(Graph.ToReal(node), to);
        }

        kind = Types.KindOf(to);
        node = Context.Narrow(node, from);

        // A cast to a whole number is piecewise constant. Any other would drop the derivative.
        if (to.SpecialType is < SpecialType.System_Char or > SpecialType.System_UInt64)
        {
            Context.RequirePassive(
                node,
                Refusals.Unsupported(
                    at,
                    $"a value that depends on the variables cannot become a '{to.ToDisplayString()}'"
                )
            );
        }

        string cast = $"({to.FullName()}){{0}}";
        if (CheckedArithmetic.IsChecked(at) && !Context.Compilation.HasImplicitConversion(from, to))
        {
            return Graph.Call(kind, to.FullName(), $"checked({cast})", node);
        }

        return isNumber || Context.Compilation.HasImplicitConversion(from, to)
            ? Context.Code(to, cast, node)
            : Graph.Call(kind, to.FullName(), cast, node);
    }
}
