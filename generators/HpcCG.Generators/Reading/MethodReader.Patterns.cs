using HpcCG.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

// Patterns, as the comparisons that they stand for.
internal sealed partial class MethodReader
{
    private Value ReadSwitchExpression(ISwitchExpressionOperation choice)
    {
        Value subject = Snapshot(Read(choice.Value));
        return ReadFrom(0);

        Value ReadFrom(int k) => k == choice.Arms.Length
            ? ReadThrow()
            : Choose(Matches(choice.Arms[k].Pattern, choice.Arms[k].Guard, subject), () => Read(choice.Arms[k].Value), () => ReadFrom(k + 1), choice);
    }

    private Node Matches(ICaseClauseOperation clause, Value subject) => clause switch
    {
        ISingleValueCaseClauseOperation single => CompareTo(BinaryOperatorKind.Equals, subject, single.Value),
        IPatternCaseClauseOperation pattern => Matches(pattern.Pattern, pattern.Guard, subject),
        _ => graph.True,
    };

    private Node Matches(IPatternOperation pattern, IOperation? guard, Value subject) =>
        guard is null ? Matches(pattern, subject) : AndAlso(Matches(pattern, subject), () => ReadNode(guard));

    private Node Matches(IPatternOperation pattern, Value subject)
    {
        switch (pattern)
        {
            case IDiscardPatternOperation:
                return graph.True;
            case IConstantPatternOperation constant:
                return CompareTo(BinaryOperatorKind.Equals, subject, constant.Value);
            case IRelationalPatternOperation relation:
                return CompareTo(relation.OperatorKind, subject, relation.Value);
            case INegatedPatternOperation negation:
                return graph.Not(Matches(negation.Pattern, subject));
            case IBinaryPatternOperation pair:
                (Node left, Node right) = (Matches(pair.LeftPattern, subject), Matches(pair.RightPattern, subject));
                return pair.OperatorKind == BinaryOperatorKind.And ? graph.And(left, right) : graph.Or(left, right);
            case IDeclarationPatternOperation { MatchesNull: true, DeclaredSymbol: ILocalSymbol local }:
                Write(places[local] = Declare(local.Name, local.Type), subject, pattern);
                return graph.True;
            case IRecursivePatternOperation { PropertySubpatterns: [], DeclaredSymbol: null } tuple when subject is Aggregate parts && tuple.InputType.IsTupleType:
                return graph.All([.. tuple.DeconstructionSubpatterns.Select((part, k) => Matches(part, parts.Fields[k]))]);
            default:
                throw Unsupported(pattern, "use constant, relational, tuple and var patterns");
        }
    }

    private Node CompareTo(BinaryOperatorKind kind, Value subject, IOperation constant)
    {
        (Node a, Node b) = (AsNode(subject, constant), ReadNode(constant));

        // As a pattern, NaN matches NaN.
        return b.IsConstant && double.IsNaN(b.Number) ? graph.Not(graph.Compare(Op.Equal, a, a))
            : AsNode(Combine(kind, null, new Scalar(a), new Scalar(b), compilation.GetSpecialType(SpecialType.System_Boolean), constant), constant);
    }
}
