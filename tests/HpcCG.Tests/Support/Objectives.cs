using System.Reflection;
using Microsoft.CodeAnalysis;

namespace HpcCG.Tests.Support;

/// <summary>Objectives that are compiled together, each from its members and the body of <c>Value(double[] x)</c>.</summary>
internal sealed class Objectives
{
    private const string Usings =
        "using System.Numerics; using MathNet.Numerics.LinearAlgebra.Double; using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>; using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;";

    private readonly (string Members, string Body)[] texts;
    private readonly Assembly assembly;

    /// <param name="shared">Types that they all may use.</param>
    /// <param name="texts">The objectives, each a class F in a namespace of its own.</param>
    public Objectives(string shared, params (string Members, string Body)[] texts)
        : this(shared, usesClosedForms: true, texts) { }

    public Objectives(string shared, bool usesClosedForms, (string Members, string Body)[] texts)
    {
        this.texts = texts;
        assembly = Generate(shared, texts, usesClosedForms).Load();
    }

    /// <summary>A new instance.</summary>
    public IObjective this[int k] => (IObjective)Activator.CreateInstance(assembly.GetType($"N{k}.F"));

    public IObjective this[string body] => this[Array.FindIndex(texts, text => text.Body == body)];

    public static IObjective Compile(string members, string body, string shared = "") =>
        new Objectives(shared, (members, body))[0];

    /// <summary>The errors of each, which stands on a line of its own.</summary>
    public static ILookup<int, Diagnostic> Refusals(string shared, params (string Members, string Body)[] texts) =>
        Generate(shared, texts)
            .Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
            .ToLookup(diagnostic => diagnostic.Location.GetLineSpan().StartLinePosition.Line - 1);

    private static Generated Generate(
        string shared,
        (string Members, string Body)[] texts,
        bool usesClosedForms = true
    ) =>
        Compiler.Generate(
            string.Join(
                "\n",
                [
                    Usings,
                    .. texts.Select(
                        (text, k) =>
                            $"namespace N{k} {{ [Objective(Batch = true)] partial class F {{ {text.Members.ReplaceLineEndings(" ")} public double Value(double[] x) {{ {text.Body} }} }} }}"
                    ),
                    shared,
                ]
            ),
            usesClosedForms
        );
}
