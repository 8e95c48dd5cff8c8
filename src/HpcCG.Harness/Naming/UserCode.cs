using System.Collections.Immutable;
using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using HpcCG.Generators;
using HpcCG.Harness.Input;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Harness;

/// <summary>Formulas and objectives given as text, compiled by the same generator as the built-in ones. Using them runs that code.</summary>
public sealed class UserCode
{
    private const string Usings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using HpcCG; global using HpcCG.Problems; global using static HpcCG.Vec; global using static System.Math;";

    private readonly List<SyntaxTree> trees = [];

    // By the name that a diagnostic gives as its path.
    private readonly OrderedDictionary<string, string> texts = [];

    /// <summary>Notes from the generator, such as why an objective is not vectorised. <see cref="Compile"/> fills it.</summary>
    public IReadOnlyList<string> Notes { get; private set; } = [];

    /// <summary>A hash of all the code, or empty text if there is none.</summary>
    public string Fingerprint =>
        texts.Count == 0
            ? ""
            : Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', texts.Values))));

    /// <summary>Adds a C# file.</summary>
    public void AddFile(string path)
    {
        if (texts.TryAdd(path, TextFile.Read(path)))
        {
            trees.Add(CSharpSyntaxTree.ParseText(texts[path], path: path));
        }
    }

    /// <summary>Adds a formula from an expression for beta in g, gPrev, d, s, y, alpha, f and fPrev. It is named <c>beta = </c> and the expression.</summary>
    public void AddBeta(string expression) => AddExpression("beta", "double Beta", expression);

    /// <summary>Adds a formula from an expression for the direction. It is named <c>direction = </c> and the expression.</summary>
    public void AddDirection(string expression) => AddExpression("direction", "Vec Direction", expression);

    /// <summary>Compiles and loads the code.</summary>
    /// <exception cref="InputException">It has a mistake, which the message shows in the user's own text.</exception>
    public Registry Compile() => new(trees.Count == 0 ? null : Build());

    private static IEnumerable<MetadataReference> References() =>
        Directory
            .GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System*.dll")
            .Where(path => !path.EndsWith(".Native.dll", StringComparison.Ordinal))
            .Concat([typeof(IObjective).Assembly.Location, typeof(IProblem).Assembly.Location])
            .Select(path => MetadataReference.CreateFromFile(path));

    private void AddExpression(string kind, string signature, string expression)
    {
        string line = expression.ReplaceLineEndings(" ");
        string place = texts.ContainsKey($"--{kind}") ? $"--{kind} {texts.Count + 1}" : $"--{kind}";
        texts[place] = line;

        // Alone first, so that only an expression can reach the template.
        if (SyntaxFactory.ParseExpression(line).GetDiagnostics().FirstOrDefault() is { } fault)
        {
            throw new InputException(
                Describe(place, 0, fault.Location.SourceSpan.Start, fault.Location.SourceSpan.Length, fault)
            );
        }

        trees.Add(
            CSharpSyntaxTree.ParseText(
                $$"""
                [Formula({{SymbolDisplay.FormatLiteral($"{kind} = {line.Trim()}", quote: true)}})]
                readonly partial struct CommandLineFormula{{trees.Count}}
                {
                    public {{signature}}(Step k)
                    {
                        Vec g = k.G, gPrev = k.PreviousG, d = k.D, s = k.S, y = k.Y;
                        double alpha = k.Alpha, f = k.F, fPrev = k.PreviousF;
                        return
                #line 1 "{{place}}"
                {{line}}
                #line default
                        ;
                    }
                }
                """
            )
        );
    }

    private Assembly Build()
    {
        var compilation = CSharpCompilation.Create(
            "UserCode",
            [CSharpSyntaxTree.ParseText(Usings), .. trees],
            References(),
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release
            )
        );
        CSharpGeneratorDriver
            .Create(new HpcCGGenerator())
            .RunGeneratorsAndUpdateCompilation(
                compilation,
                out Compilation generated,
                out ImmutableArray<Diagnostic> findings
            );
        using MemoryStream image = new();

        // The compiler explains a plain mistake better than the generator, which only sees that it is one.
        Diagnostic[] errors = [.. generated.Emit(image).Diagnostics.Where(IsError)];
        errors =
            errors.Length > 0 && !findings.Any(finding => finding.Id is "HPCCG001" or "HPCCG002")
                ? errors
                : [.. findings.Where(IsError)];
        Notes = [.. findings.Select(Describe)];
        return errors.Length == 0
            ? Assembly.Load(image.ToArray())
            : throw new InputException(string.Join('\n', errors.Take(5).Select(Describe)));
    }

    private static bool IsError(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Error;

    private string Describe(Diagnostic diagnostic)
    {
        FileLinePositionSpan span = diagnostic.Location.GetMappedLineSpan();
        return Describe(
            span.Path ?? "",
            span.StartLinePosition.Line,
            span.StartLinePosition.Character,
            diagnostic.Location.SourceSpan.Length,
            diagnostic
        );
    }

    private string Describe(string place, int line, int column, int length, Diagnostic diagnostic)
    {
        string message = $"{diagnostic.Id}: {diagnostic.GetMessage(CultureInfo.InvariantCulture)}";
        if (texts.GetValueOrDefault(place)?.Split('\n').ElementAtOrDefault(line) is not { } source)
        {
            return message;
        }

        string underline =
            new string(' ', column) + new string('^', Math.Max(1, Math.Min(length, source.Length - column)));
        return $"{place}({line + 1},{column + 1}): {message}\n    {source.Replace('\t', ' ')}\n    {underline}";
    }
}
