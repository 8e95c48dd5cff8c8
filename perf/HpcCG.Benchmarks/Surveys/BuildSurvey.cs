using System.Diagnostics;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Benchmarks.Surveys;

/// <summary>What each application and program adds to a build, in a compiler that has warmed up as its server does.</summary>
internal static class BuildSurvey
{
    private const int Rounds = 3;

    private const string Shared = """
        global using System; global using System.Collections.Generic; global using System.Linq; global using HpcCG;
        namespace HpcCG.Benchmarks.Programs { record Case(IObjective Objective, double[] Start); }
        """;

    private static readonly string[] Folders =
    [
        "perf/HpcCG.Workloads/Applications",
        "perf/HpcCG.Benchmarks/Programs/Nine",
    ];

    private static readonly string[] Helpers =
    [
        "perf/HpcCG.Workloads/Applications/Draws.cs",
        "perf/HpcCG.Workloads/Applications/IByHand.cs",
        "perf/HpcCG.Workloads/Applications/Scalar.cs",
        "perf/HpcCG.Benchmarks/Programs/Draw.cs",
        "perf/HpcCG.Benchmarks/Programs/Geometry.cs",
    ];

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path =>
                Path.GetFileName(path) is "HpcCG.dll" or "HpcCG.Workloads.dll"
                || Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal)
            )
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static void Run()
    {
        if (!Folders.All(Directory.Exists))
        {
            Console.WriteLine("Run this survey from the top of the repository, since it reads the objectives' source.");
            return;
        }

        string[] files =
        [
            .. Folders
                .SelectMany(folder => Directory.GetFiles(folder).Order())
                .Where(file => File.ReadAllText(file).Contains("[Objective")),
        ];
        Cost[][] rounds =
        [
            .. Enumerable.Range(0, Rounds).Select(round => files.Select(file => Measure(file, round)).ToArray()),
        ];
        Cost[] best =
        [
            .. files.Select((_, k) => rounds.Select(round => round[k]).MinBy(cost => cost.Generator + cost.Compiler)!),
        ];
        Console.WriteLine($"{"",-16} {"lines",7} {"KB",6} {"generator, s",13} {"compiler, s",12}");
        foreach ((string file, Cost cost) in files.Zip(best))
        {
            Print(Path.GetFileNameWithoutExtension(file), [cost]);
        }

        Print("all", best);
    }

    private static void Print(string name, Cost[] costs) =>
        Console.WriteLine(
            $"{name,-16} {costs.Sum(c => c.Lines),7} {costs.Sum(c => c.Characters) / 1000,6} {costs.Sum(c => c.Generator),13:F2} {costs.Sum(c => c.Compiler),12:F2}"
        );

    /// <summary>Each round moves the source down a line, or the generator would remember it.</summary>
    private static Cost Measure(string file, int round)
    {
        IEnumerable<string> sources =
        [
            Shared,
            new string('\n', round) + File.ReadAllText(file),
            .. Helpers.Select(File.ReadAllText),
        ];
        var compilation = CSharpCompilation.Create(
            "Objective",
            sources.Select((source, k) => CSharpSyntaxTree.ParseText(source, path: $"{k}.cs")),
            References,
            new(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release,
                concurrentBuild: false
            )
        );
        Type generator = Assembly
            .LoadFrom(Path.Combine(AppContext.BaseDirectory, "HpcCG.Generators.dll"))
            .GetType("HpcCG.Generators.HpcCGGenerator")!;
        var clock = Stopwatch.StartNew();
        SyntaxTree generated = CSharpGeneratorDriver
            .Create((IIncrementalGenerator)Activator.CreateInstance(generator)!)
            .RunGeneratorsAndUpdateCompilation(compilation, out Compilation whole, out _)
            .GetRunResult()
            .GeneratedTrees.Single();
        double generating = clock.Elapsed.TotalSeconds;
        return whole.Emit(Stream.Null) is { Success: false } failure
            ? throw new InvalidOperationException(
                $"{file}: {failure.Diagnostics.First(d => d.Severity == DiagnosticSeverity.Error)}"
            )
            : new(
                generated.GetText().Lines.Count,
                generated.Length,
                generating,
                clock.Elapsed.TotalSeconds - generating
            );
    }

    private sealed record Cost(int Lines, int Characters, double Generator, double Compiler);
}
