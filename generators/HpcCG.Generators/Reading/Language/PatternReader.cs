using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>Reads patterns, as the comparisons that they stand for.</summary>
internal sealed class PatternReader(
    ReadingContext context,
    BlockBuilder blocks,
    ExpressionReader expressions,
    MemberAccess members,
    OperatorReader operators,
    Storage storage
)
{
    private Graph Graph => context.Graph;

    public Value ReadSwitchExpression(ISwitchExpressionOperation choice)
    {
        Value subject = blocks.Snapshot(expressions.Read(choice.Value));
        return ReadFrom(0);

        Value ReadFrom(int k) =>
            k == choice.Arms.Length
                ? blocks.Throw()
                : expressions.Choose(
                    Matches(choice.Arms[k].Pattern, choice.Arms[k].Guard, subject),
                    () => expressions.Read(choice.Arms[k].Value),
                    () => ReadFrom(k + 1),
                    choice
                );
    }

    public Node Matches(ICaseClauseOperation clause, Value subject) =>
        clause switch
        {
            ISingleValueCaseClauseOperation single => CompareTo(BinaryOperatorKind.Equals, subject, single.Value),
            IPatternCaseClauseOperation pattern => Matches(pattern.Pattern, pattern.Guard, subject),
            _ => Graph.True,
        };

    public Node Matches(IPatternOperation pattern, Value subject)
    {
        switch (pattern)
        {
            case IDiscardPatternOperation:
                return Graph.True;
            case IConstantPatternOperation constant when subject is Scalar:
                return CompareTo(BinaryOperatorKind.Equals, subject, constant.Value);
            case IRelationalPatternOperation relation:
                return CompareTo(relation.OperatorKind, subject, relation.Value);
            case INegatedPatternOperation negation:
                return Graph.Not(Matches(negation.Pattern, subject));
            case IBinaryPatternOperation pair:
                Node left = Matches(pair.LeftPattern, subject);
                Node right = Matches(pair.RightPattern, subject);
                return pair.OperatorKind == BinaryOperatorKind.And ? Graph.And(left, right) : Graph.Or(left, right);
            case IDeclarationPatternOperation { MatchesNull: true, DeclaredSymbol: ILocalSymbol local }:
                storage.Write(storage.Symbols[local] = storage.Declare(local.Name, local.Type), subject, pattern);
                return Graph.True;
            case IDeclarationPatternOperation { DeclaredSymbol: ILocalSymbol local }
                when IsNullableOf(pattern.InputType, local):
                return Unwrap(expressions.AsNode(subject, pattern), local, pattern);
            case IRecursivePatternOperation
            {
                PropertySubpatterns: [],
                DeconstructionSubpatterns: [],
                DeclaredSymbol: ILocalSymbol local
            } when IsNullableOf(pattern.InputType, local):
                return Unwrap(expressions.AsNode(subject, pattern), local, pattern);
            case IRecursivePatternOperation { PropertySubpatterns: [], DeconstructionSubpatterns: [] } present
                when subject is Scalar { Node: var reference }
                    && present.InputType.IsReferenceType
                    && SymbolEqualityComparer.Default.Equals(present.InputType, present.MatchedType):
                return IsPresent(reference, present);
            case IConstantPatternOperation { Value.ConstantValue: { HasValue: true, Value: null } }
                when subject is View { IsData: false } or RecordArray or ScratchList or Instance:
                return Graph.False;
            case IRecursivePatternOperation { PropertySubpatterns: [], DeclaredSymbol: null } tuple
                when subject is Aggregate parts && tuple.InputType.IsTupleType:
                return Graph.All([
                    .. tuple.DeconstructionSubpatterns.Select((part, k) => Matches(part, parts.Fields[k])),
                ]);
            default:
                throw Refusals.Unsupported(pattern, "use constant, relational, tuple and var patterns");
        }
    }

    private Node Matches(IPatternOperation pattern, IOperation? guard, Value subject) =>
        guard is null
            ? Matches(pattern, subject)
            : blocks.AndAlso(Matches(pattern, subject), () => expressions.ReadNode(guard));

    private Node IsPresent(Node reference, IRecursivePatternOperation pattern)
    {
        if (pattern.DeclaredSymbol is ILocalSymbol local)
        {
            storage.Write(
                storage.Symbols[local] = storage.Declare(local.Name, local.Type),
                new Scalar(reference),
                pattern
            );
        }

        return Graph.Not(Graph.Code(Kind.Bool, "", "{0} is null", reference));
    }

    private static bool IsNullableOf(ITypeSymbol type, ILocalSymbol local) =>
        type.Is("System.Nullable`1")
        && SymbolEqualityComparer.Default.Equals(((INamedTypeSymbol)type).TypeArguments[0], local.Type);

    private Node Unwrap(Node nullable, ILocalSymbol local, IOperation at)
    {
        Value value = members.Wrap(context.Code(local.Type, "{0}.GetValueOrDefault()", nullable), local.Type);
        storage.Write(storage.Symbols[local] = storage.Declare(local.Name, local.Type), value, at);
        return Graph.Code(Kind.Bool, "", "{0}.HasValue", nullable);
    }

    private Node CompareTo(BinaryOperatorKind kind, Value subject, IOperation constant)
    {
        Node a = expressions.AsNode(subject, constant);
        Node b = expressions.ReadNode(constant);

        // As a pattern, NaN matches NaN.
        return b.IsConstant && double.IsNaN(b.Number)
            ? Graph.Not(Graph.Compare(Op.Equal, a, a))
            : expressions.AsNode(
                operators.Combine(
                    kind,
                    null,
                    new Scalar(a),
                    new Scalar(b),
                    context.Compilation.GetSpecialType(SpecialType.System_Boolean),
                    constant
                ),
                constant
            );
    }
}
