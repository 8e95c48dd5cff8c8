using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>
/// A query that is copied as text takes the values of the variables that it captures where it is made. LINQ reads them
/// when the query runs, so a write in between would be lost.
/// </summary>
internal sealed class LateCaptures(IOperation query)
{
    private IOperation[] Later { get; } =
    [.. Outwards(query).Last().Descendants().Where(part => part.Syntax.SpanStart >= query.Syntax.Span.End)];

    /// <summary>The variable that a reference names, or null.</summary>
    public static ISymbol? VariableOf(IOperation part) =>
        (ISymbol?)(part as ILocalReferenceOperation)?.Local ?? (part as IParameterReferenceOperation)?.Parameter;

    /// <summary>The first write after the query to a variable that one of its lambdas reads, or null.</summary>
    public IOperation? FindWrite()
    {
        HashSet<ISymbol?> captured = new(
            query
                .Descendants()
                .OfType<IAnonymousFunctionOperation>()
                .SelectMany(f => f.Descendants())
                .Select(VariableOf),
            SymbolEqualityComparer.Default
        );
        return IsDeferred(query.Type)
            ? Later.FirstOrDefault(part =>
                VariableOf(part) is { } variable && captured.Contains(variable) && IsWritten(part)
            )
            : null;
    }

    /// <summary>Whether the query is kept in a variable that is read after that write.</summary>
    public bool RunsAfter(IOperation write) =>
        Outwards(query)
            .TakeWhile(part => part.Type is null || IsDeferred(part.Type))
            .OfType<IVariableDeclaratorOperation>()
            .FirstOrDefault()
            is { Symbol: var holder }
        && Later.Any(part =>
            part.Syntax.SpanStart >= write.Parent!.Syntax.Span.End
            && SymbolEqualityComparer.Default.Equals(VariableOf(part), holder)
        );

    private static bool IsDeferred(ITypeSymbol? type) => type?.TypeKind == TypeKind.Interface;

    private static bool IsWritten(IOperation part) =>
        part.Parent switch
        {
            IAssignmentOperation assignment => assignment.Target == part,
            ITupleOperation tuple => IsWritten(tuple),
            IArgumentOperation argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out,
            var other => other is IIncrementOrDecrementOperation,
        };

    private static IEnumerable<IOperation> Outwards(IOperation part)
    {
        for (IOperation? outer = part; outer is not null; outer = outer.Parent)
        {
            yield return outer;
        }
    }
}
