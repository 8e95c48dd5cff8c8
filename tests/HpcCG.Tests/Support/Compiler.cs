using System.Collections.Immutable;
using System.Reflection;
using HpcCG.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace HpcCG.Tests.Support;

/// <summary>Compiles source through the generator, as a user's build does.</summary>
internal static class Compiler
{
    private const string Usings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; global using System.Threading;";

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Where(path =>
                Path.GetFileName(path).Split('.')[0]
                    is "System"
                        or "netstandard"
                        or "HpcCG"
                        or "BenchmarkDotNet"
                        or "MathNet"
                        or "OxyPlot"
                || path.EndsWith("Logging.Abstractions.dll", StringComparison.Ordinal)
            )
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static CSharpCompilation Create(
        string source,
        OutputKind kind = OutputKind.DynamicallyLinkedLibrary,
        string usings = "global using HpcCG;"
    ) =>
        CSharpCompilation.Create(
            $"Test{Guid.NewGuid():N}",
            [
                CSharpSyntaxTree.ParseText(source, path: "Source.cs"),
                CSharpSyntaxTree.ParseText(Usings + usings, path: "Usings.cs"),
            ],
            References,
            new CSharpCompilationOptions(kind, optimizationLevel: OptimizationLevel.Release)
        );

    public static GeneratorDriver Driver(bool usesClosedForms = true, bool hasJacobians = false) =>
        CSharpGeneratorDriver.Create(
            [
                new HpcCGGenerator
                {
                    Compilations = HpcCGGenerator.NewCompilations(),
                    UsesClosedForms = usesClosedForms,
                    OtherOutputs = hasJacobians ? (graph, _) => new ResultAsOutput(graph) : null,
                }.AsSourceGenerator(),
            ],
            driverOptions: new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true)
        );

    public static Generated Generate(string source, bool usesClosedForms = true) =>
        Generate(Create(source), usesClosedForms);

    public static Generated Generate(
        CSharpCompilation compilation,
        bool usesClosedForms = true,
        bool hasJacobians = false
    )
    {
        GeneratorDriver driver = Driver(usesClosedForms, hasJacobians)
            .RunGeneratorsAndUpdateCompilation(
                compilation,
                out Compilation output,
                out ImmutableArray<Diagnostic> diagnostics
            );
        return new Generated(
            output,
            diagnostics,
            string.Concat(driver.GetRunResult().GeneratedTrees.Select(tree => tree.ToString()))
        );
    }
}

internal sealed record Generated(Compilation Compilation, ImmutableArray<Diagnostic> Diagnostics, string Text)
{
    public Assembly Load(System.Runtime.Loader.AssemblyLoadContext context = null)
    {
        using MemoryStream image = new();
        EmitResult result = Compilation.Emit(image);
        Diagnostic[] faults =
        [
            .. Diagnostics
                .Concat(result.Diagnostics)
                .Where(d =>
                    d.Severity == DiagnosticSeverity.Error
                    || (d.Severity == DiagnosticSeverity.Warning && IsInGeneratedCode(d))
                ),
        ];
        Assert.True(
            faults.Length == 0,
            string.Join("\n", faults.Take(8).Select(fault => $"{fault}\n    {LineOf(fault)}"))
        );
        return context?.LoadFromStream(new MemoryStream(image.ToArray())) ?? Assembly.Load(image.ToArray());
    }

    private static bool IsInGeneratedCode(Diagnostic diagnostic) =>
        diagnostic.Location.GetLineSpan().Path?.EndsWith(".g.cs", StringComparison.Ordinal) == true;

    private string LineOf(Diagnostic diagnostic) =>
        (diagnostic.Location.SourceTree ?? Compilation.SyntaxTrees.First())
            .GetText()
            .Lines[diagnostic.Location.GetLineSpan().StartLinePosition.Line]
            .ToString()
            .Trim();
}
