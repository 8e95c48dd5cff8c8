using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>
/// A query that is copied as text takes the values of the variables that it captures where it is made. LINQ reads them
/// when the query runs, so a write in between would be lost.
/// </summary>
internal sealed class LateCaptures(IOperation query)
{
    private IOperation[] Later =>
        field ??= [
            .. query.Outwards().Last().Descendants().Where(part => part.Syntax.SpanStart >= query.Syntax.Span.End),
        ];

    /// <summary>The first write after the query to a variable that one of its lambdas reads, or null.</summary>
    public IOperation? FindWrite()
    {
        HashSet<ISymbol?> captured = new(
            query
                .Descendants()
                .OfType<IAnonymousFunctionOperation>()
                .SelectMany(f => f.Descendants())
                .Select(OperationTree.VariableOf),
            SymbolEqualityComparer.Default
        );
        return IsDeferred(query.Type)
            ? Later.FirstOrDefault(part =>
                OperationTree.VariableOf(part) is { } variable && captured.Contains(variable) && IsWritten(part)
            )
            : null;
    }

    /// <summary>Whether the query is kept in a variable that is read after that write.</summary>
    public bool RunsAfter(IOperation write) =>
        query
            .Outwards()
            .TakeWhile(part => part.Type is null || IsDeferred(part.Type))
            .OfType<IVariableDeclaratorOperation>()
            .FirstOrDefault()
            is { Symbol: var holder }
        && Later.Any(part =>
            part.Syntax.SpanStart >= write.Parent!.Syntax.Span.End
            && SymbolEqualityComparer.Default.Equals(OperationTree.VariableOf(part), holder)
        );

    private static bool IsDeferred(ITypeSymbol? type) => type?.TypeKind == TypeKind.Interface;

    private static bool IsWritten(IOperation part) =>
        part.Parent is ITupleOperation tuple ? IsWritten(tuple) : OperationTree.TargetOf(part.Parent) == part;
}
