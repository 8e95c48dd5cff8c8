using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace HpcCG.Generators.Reading;

/// <summary>What a method prints or logs cannot change its value, so the kernels leave it out.</summary>
internal static class Reports
{
    private static readonly string[] Loggers = ["Microsoft.Extensions.Logging", "Serilog", "NLog", "log4net"];

    public static bool IsReport(IOperation operation) =>
        !ConditionalCalls.Assigns(operation)
        && operation switch
        {
            IConditionalAccessOperation ifPresent => IsReport(ifPresent.WhenNotNull),
            IInvocationOperation
            {
                TargetMethod: { ReturnsVoid: true, DeclaringSyntaxReferences.IsEmpty: true } method
            } => (method.ContainingType.Is("System.Console") && method.Name is "Write" or "WriteLine")
                || Loggers.Contains(method.ContainingNamespace.ToDisplayString()),
            _ => false,
        };
}
