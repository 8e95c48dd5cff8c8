using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Generators.Diagnostics;

/// <summary>Much generated code compiles as older C#, so the compiler is asked about each file.</summary>
internal static class LanguageCheck
{
    /// <summary>C# 14, the default of the runtime's framework.</summary>
    private const LanguageVersion Current = (LanguageVersion)1400;

    /// <summary>Null for a project that needs no check, so that its edits repeat no work.</summary>
    public static Compilation? IfOld(Compilation compilation) =>
        compilation is CSharpCompilation { LanguageVersion: < Current } ? compilation : null;

    /// <summary>The version that a generated file needs, if the project's is too old for it.</summary>
    public static LanguageVersion? FindNeed(Compilation compilation, string source, CancellationToken cancellation)
    {
        var options = (CSharpParseOptions)compilation.SyntaxTrees.First().Options;
        SyntaxTree tree = CSharpSyntaxTree.ParseText(source, options, cancellationToken: cancellation);
        return compilation
            .AddSyntaxTrees(tree)
            .GetSemanticModel(tree)
            .GetDiagnostics(cancellationToken: cancellation)
            .Max(NeedOf);
    }

    private static LanguageVersion? NeedOf(Diagnostic diagnostic) =>
        Compilation.GetRequiredLanguageVersion(diagnostic) is { } text
        && LanguageVersionFacts.TryParse(text, out LanguageVersion version)
            ? version
            : null;
}
