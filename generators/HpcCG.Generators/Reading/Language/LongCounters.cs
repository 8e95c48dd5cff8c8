using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>A for loop whose counter is a long, and moves by one between two values that fit an int.</summary>
internal sealed record LongCounter(ILocalSymbol Local, IOperation First, int Step)
{
    public static LongCounter? Of(IForLoopOperation loop)
    {
        if (
            loop
                is not
                {
                    Before: [
                        IVariableDeclarationGroupOperation
                    {
                        Declarations: [{ Declarators: [{ Symbol: var local, Initializer.Value: var first }] }]
                    },
                    ],
                    Condition: IBinaryOperation test,
                    AtLoopBottom: [IExpressionStatementOperation { Operation: IIncrementOrDecrementOperation step }],
                }
            || local.Type.SpecialType != SpecialType.System_Int64
        )
        {
            return null;
        }

        bool rises = step.Kind == OperationKind.Increment;
        bool isTowardsLimit = rises
            ? test.OperatorKind == BinaryOperatorKind.LessThan
            : test.OperatorKind == BinaryOperatorKind.GreaterThan
                || test
                    is
                {
                    OperatorKind: BinaryOperatorKind.GreaterThanOrEqual,
                    RightOperand.ConstantValue.Value: long and > int.MinValue
                };
        bool isCounter = Reads(step.Target, local) && Reads(test.LeftOperand, local) && !Writes(loop.Body, local);
        return isCounter && isTowardsLimit && FitsInt(first) && FitsInt(test.RightOperand)
            ? new(local, first, rises ? 1 : -1)
            : null;
    }

    private static bool Reads(IOperation operation, ILocalSymbol local) =>
        operation is ILocalReferenceOperation reference
        && SymbolEqualityComparer.Default.Equals(reference.Local, local);

    /// <summary>Whether it is used in any way but as a plain operand.</summary>
    private static bool Writes(IOperation scope, ILocalSymbol local) =>
        scope
            .Descendants()
            .Any(part =>
                Reads(part, local)
                && part.Parent
                    is not (
                        IBinaryOperation
                        or IConversionOperation
                        or IArrayElementReferenceOperation
                        or IArgumentOperation { Parameter.RefKind: RefKind.None }
                    )
            );

    private static bool FitsInt(IOperation value) =>
        value switch
        {
            { ConstantValue.Value: long constant } => constant == (int)constant,
            IConversionOperation conversion => conversion.Operand.Type?.SpecialType == SpecialType.System_Int32,
            IPropertyReferenceOperation { Property.Name: "LongLength", Instance.Type: IArrayTypeSymbol { Rank: 1 } } =>
                true,
            ILocalReferenceOperation reference => InitialValue(reference) is { } initial && FitsInt(initial),
            _ => false,
        };

    /// <summary>The value of a local that never changes.</summary>
    private static IOperation? InitialValue(ILocalReferenceOperation reference)
    {
        IOperation method = reference.Outwards().Last();
        return Writes(method, reference.Local)
            ? null
            : method
                .Descendants()
                .OfType<IVariableDeclaratorOperation>()
                .FirstOrDefault(declarator => SymbolEqualityComparer.Default.Equals(declarator.Symbol, reference.Local))
                ?.Initializer?.Value;
    }
}
