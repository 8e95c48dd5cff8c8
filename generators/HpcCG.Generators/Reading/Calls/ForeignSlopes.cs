using HpcCG.Generators.Diagnostics;
using HpcCG.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>The derivatives of calls that are not inlined: those that the user declares, and else differences.</summary>
internal sealed class ForeignSlopes(ReadingContext context)
{
    /// <summary>Each argument that is differentiated numerically if it turns out to depend on x, with the warning for that.</summary>
    public List<(Node Value, Finding Otherwise)> Numerical { get; } = [];

    private Graph Graph => context.Graph;

    public bool HasDeclared(IMethodSymbol function) =>
        Enumerable.Range(0, function.Parameters.Length).Any(k => Declared(function, k) is not null);

    /// <summary>The derivative by one operand, or null if there can be none.</summary>
    /// <param name="function">The method that is called.</param>
    /// <param name="call">The call, whose operands are its receiver, if any, and its arguments.</param>
    /// <param name="operand">The place among those of a number.</param>
    /// <param name="argument">That number, before any rounding.</param>
    /// <param name="at">The user's text.</param>
    public Node? Of(IMethodSymbol function, Node call, int operand, Node argument, IOperation at)
    {
        Node[] operands = [.. call.Args.Take(call.Args.Length - 1)];
        int first = operands.Length - function.Parameters.Length;
        if (operand >= first && Declared(function, operand - first) is { } derivative)
        {
            string arguments = ForeignCalls.Placeholders(first, function.Parameters.Length);
            return Graph.Call(
                Kind.Real,
                "",
                $"(double){derivative.ContainingType.FullName()}.{Types.Identifier(derivative.Name)}({arguments})",
                operands
            );
        }

        return context.Assumptions.UsesModels && !operands.Any(other => other.IsStackOnly)
            ? ByDifferences(call, operand, argument, at)
            : null;
    }

    /// <summary>The same by differences, for a call that gives a number or an array of doubles.</summary>
    public Node ByDifferences(Node call, int operand, Node argument, IOperation at)
    {
        Node[] operands = [.. call.Args.Take(call.Args.Length - 1)];
        bool isArray = call.TypeName.EndsWith("[]", StringComparison.Ordinal);
        Numerical.Add((argument, Refusals.Refuse(Descriptors.NumericalSlope, at).Finding));
        bool isSingle = (call.Kind == Kind.Other && !isArray) || operands[operand].Kind == Kind.Other;
        string moved = operands[operand].Kind == Kind.Other ? "((float)moved)" : "moved";
        string body = string.Format(
            null,
            call.Text,
            [.. operands.Select((_, k) => k == operand ? moved : $"others.Item{k + 2}")]
        );
        string others = $"(0, {ForeignCalls.Placeholders(0, operands.Length)})";
        return Graph.Call(
            isArray ? Kind.Other : Kind.Real,
            call.TypeName,
            $"Hpc::ScalarMath.{(isArray ? "Slopes" : "Slope")}({others}, {{{operand}}}, {(isSingle ? "6e-8" : "2e-16")}, static (others, moved) => {Types.Verbatim(body)})",
            operands
        );
    }

    private IMethodSymbol? Declared(IMethodSymbol function, int parameter) =>
        ShellReader
            .Nesting(context.Owner)
            .Concat(
                function.DeclaringSyntaxReferences.IsEmpty || function.ContainingType is null
                    ? []
                    : [function.ContainingType]
            )
            .SelectMany(type => type.GetMembers())
            .OfType<IMethodSymbol>()
            .FirstOrDefault(method =>
                method.IsStatic
                && method.GetAttributes().Any(attribute => Names(attribute, function, parameter))
                && method
                    .Parameters.Select(p => p.Type)
                    .SequenceEqual(function.Parameters.Select(p => p.Type), SymbolEqualityComparer.Default)
                && context.IsAccessible(method)
            );

    private static bool Names(AttributeData attribute, IMethodSymbol function, int parameter) =>
        attribute.AttributeClass.Is("HpcCG.DerivativeOfAttribute")
        && attribute.ConstructorArguments is [{ Value: ITypeSymbol type }, { Value: string name }]
        && name == function.Name
        && SymbolEqualityComparer.Default.Equals(type, function.ContainingType)
        && (attribute.NamedArguments.FirstOrDefault().Value.Value as int? ?? 0) == parameter;
}
