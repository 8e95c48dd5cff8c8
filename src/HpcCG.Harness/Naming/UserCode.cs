using System.Reflection;
using HpcCG.Harness.Input;
using HpcCG.Harness.Naming;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Harness;

/// <summary>Formulas and objectives given as text, compiled by the same generator as the built-in ones. Using them runs that code.</summary>
public sealed class UserCode
{
    private const string Usings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using HpcCG; global using HpcCG.Problems; global using static HpcCG.Vec; global using static System.Math;";

    /// <summary>Beyond this many parts, there are too many ways to leave some out.</summary>
    private const int MostPartsToCombine = 14;

    private readonly List<SyntaxTree> trees = [];

    // By the name that a diagnostic gives as its path.
    private readonly OrderedDictionary<string, string> texts = [];

    /// <summary>Notes from the generator, such as why an objective is not vectorised. <see cref="Compile()"/> fills it.</summary>
    public IReadOnlyList<string> Notes { get; private set; } = [];

    /// <summary>The C# that the generator wrote. <see cref="Compile()"/> fills it.</summary>
    internal string Generated { get; private set; } = "";

    /// <summary>A hash of all the code, or empty text if there is none.</summary>
    public string Fingerprint => Hash([.. texts.Values]);

    /// <summary>The fingerprints that this code had before some of its files or formulas were added.</summary>
    internal IEnumerable<string> FingerprintsOfLess =>
        Enumerable
            .Range(0, 1 << Math.Min(texts.Count, MostPartsToCombine))
            .Select(leftOut =>
                Hash([.. texts.Values.Where((_, k) => ((leftOut >> Math.Min(texts.Count - 1 - k, 31)) & 1) == 0)])
            );

    /// <summary>Adds a C# file.</summary>
    public void AddFile(string path)
    {
        if (texts.TryAdd(path, TextFile.Read(path)))
        {
            trees.Add(Compiler.Parse(texts[path], path: path));
        }
    }

    /// <summary>Adds a formula from an expression for beta in g, gPrev, d, s, y, alpha, f and fPrev. It is named by any <c>name =</c> before it, or else <c>beta = </c> and the expression. A quotient of integers is a real one.</summary>
    public void AddBeta(string expression) => AddExpression("beta", "double Beta", expression);

    /// <summary>Adds a formula from an expression for the direction. It is named <c>direction = </c> and the expression.</summary>
    public void AddDirection(string expression) => AddExpression("direction", "Vec Direction", expression);

    /// <summary>Compiles and loads the code.</summary>
    /// <exception cref="InputException">It has a mistake, which the message shows in the user's own text.</exception>
    public Registry Compile() => Compile(sif: null);

    /// <summary>Compiles and loads the code, into a registry that also has the problems of a folder.</summary>
    /// <exception cref="InputException">It has a mistake, which the message shows in the user's own text.</exception>
    public Registry Compile(SifFolder? sif) =>
        new(trees.Count == 0 ? null : Build()) { Sif = sif, Source = new SourceFingerprints(trees) };

    private static string Hash(string[] parts) => parts.Length == 0 ? "" : Hashes.Of(string.Join('\0', parts));

    private void AddExpression(string kind, string signature, string expression)
    {
        string place = texts.ContainsKey($"--{kind}") ? $"--{kind} {texts.Count + 1}" : $"--{kind}";
        texts[place] = expression.ReplaceLineEndings(" ");
        (string? name, string line) = TypedFormula.Split(place, texts[place]);

        // Alone first, so that only an expression can reach the template.
        if (SyntaxFactory.ParseExpression(line).GetDiagnostics().FirstOrDefault() is { } fault)
        {
            throw new InputException(
                Describe(place, 0, fault.Location.SourceSpan.Start, fault.Location.SourceSpan.Length, fault)
            );
        }

        trees.Add(
            Compiler.Parse(
                $$"""
                [Formula({{SymbolDisplay.FormatLiteral(name ?? $"{kind} = {line.Trim()}", quote: true)}})]
                readonly partial struct {{SourceFingerprints.TypedFormulaPrefix}}{{trees.Count}}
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
        CSharpCompilation compilation = Compiler.Create("UserCode", [Compiler.Parse(Usings), .. trees]);
        // Only a file has a path. There, C# keeps its own meaning.
        foreach (SyntaxTree typed in trees.Where(tree => tree.FilePath.Length == 0))
        {
            compilation = compilation.ReplaceSyntaxTree(
                typed,
                TypedFormula.WithRealQuotients(typed, compilation.GetSemanticModel(typed))
            );
        }

        Compiled compiled = Compiler.Run(compilation);
        Generated = compiled.Generated;
        Notes = [.. compiled.Findings.Select(Describe)];
        Diagnostic[] errors = compiled.Errors;
        return errors.Length == 0
            ? Assembly.Load(compiled.Image)
            : throw new InputException(
                string.Join('\n', errors.Take(5).Select(Describe).Concat(errors.SelectMany(HintsFor).Distinct()))
            );
    }

    private IEnumerable<string> HintsFor(Diagnostic error) =>
        error.Location.GetMappedLineSpan() is { HasMappedPath: true } span
        && texts.TryGetValue(span.Path, out string? text)
            ? TypedFormula.Hints(text)
            : [];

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
