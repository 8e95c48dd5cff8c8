using System.Collections.Immutable;
using HpcCG.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Harness.Naming;

/// <summary>What came of compiling some code.</summary>
/// <param name="Image">The assembly, if there are no errors.</param>
/// <param name="Errors">The errors that explain a failure best.</param>
/// <param name="Findings">All that the generator said.</param>
/// <param name="Generated">All that it wrote.</param>
internal sealed record Compiled(byte[] Image, Diagnostic[] Errors, Diagnostic[] Findings, string Generated);

/// <summary>Runs the C# compiler and the generator in this process.</summary>
internal static class Compiler
{
    private static readonly CSharpParseOptions ParseOptions = new(preprocessorSymbols: ["HPCCG_SPEC"]);

    // Shared, so that each compilation need not read them again.
    private static readonly Lazy<MetadataReference[]> References = new(() =>
        [
            .. Directory
                .GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System*.dll")
                .Where(path => !path.EndsWith(".Native.dll", StringComparison.Ordinal))
                .Concat([typeof(IObjective).Assembly.Location, typeof(IProblem).Assembly.Location])
                .Select(path => MetadataReference.CreateFromFile(path)),
        ]
    );

    /// <summary>Changes with each build of the generator or the runtime, either of which makes compiled code stale.</summary>
    public static string Version =>
        $"{typeof(HpcCGGenerator).Module.ModuleVersionId} {typeof(IObjective).Module.ModuleVersionId}";

    public static SyntaxTree Parse(string text, string path = "") =>
        CSharpSyntaxTree.ParseText(text, ParseOptions, path);

    public static CSharpCompilation Create(string name, IEnumerable<SyntaxTree> trees) =>
        CSharpCompilation.Create(
            name,
            trees,
            References.Value,
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release
            )
        );

    public static Compiled Run(Compilation compilation)
    {
        CSharpGeneratorDriver
            .Create([new HpcCGGenerator().AsSourceGenerator()], parseOptions: ParseOptions)
            .RunGeneratorsAndUpdateCompilation(
                compilation,
                out Compilation generated,
                out ImmutableArray<Diagnostic> findings
            );
        using MemoryStream image = new();

        // The compiler explains a plain mistake better than the generator, which only sees that it is one.
        Diagnostic[] errors = [.. generated.Emit(image).Diagnostics.Where(IsError)];
        bool isPlainMistake = errors.Length > 0 && !findings.Any(finding => finding.Id is "HPCCG001" or "HPCCG002");
        return new Compiled(
            image.ToArray(),
            isPlainMistake ? errors : [.. findings.Where(IsError)],
            [.. findings],
            string.Join('\n', generated.SyntaxTrees.Except(compilation.SyntaxTrees))
        );
    }

    private static bool IsError(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Error;
}
