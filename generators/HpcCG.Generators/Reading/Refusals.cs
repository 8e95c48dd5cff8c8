using HpcCG.Generators.Diagnostics;
using Microsoft.CodeAnalysis;

namespace HpcCG.Generators.Reading;

/// <summary>Builds the exceptions that abandon a declaration, each pointing at the user's text.</summary>
internal static class Refusals
{
    public static RefusalException Refuse(DiagnosticDescriptor descriptor, IOperation at, string? detail = null) =>
        new(new Finding(descriptor, Site.Of(at.Syntax), detail ?? Quote(at)));

    public static RefusalException Impure(IOperation at, string fault) =>
        Refuse(Descriptors.WritesState, at, $"'{Quote(at)}' {fault}");

    public static RefusalException Unsupported(IOperation at, string advice) =>
        Refuse(Descriptors.Unsupported, at, $"'{Quote(at)}': {advice}");

    public static string Quote(IOperation operation)
    {
        const int longest = 60;
        string text = operation.Syntax.ToString().Split('\n')[0].Trim();
        return text.Length > longest ? text.Substring(0, longest) + "..." : text;
    }
}
