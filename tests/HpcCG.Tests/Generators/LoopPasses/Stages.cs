using HpcCG.Generators.LoopForm;
using HpcCG.Generators.LoopPasses;
using HpcCG.Generators.Reading;
using HpcCG.Generators.Representation;
using HpcCG.Tests.Generators.LoopForm;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HpcCG.Tests.Generators.LoopPasses;

/// <summary>An objective in loop form after each pass. Making one checks that no pass changes its value, and that all after reverse mode give its gradient.</summary>
internal sealed class Stages
{
    private const string Fields = """
        public readonly double[] a = [.. Enumerable.Range(0, 200).Select(k => Math.Sin(k))];
        public readonly int[] picks = [.. Enumerable.Range(0, 200).Select(k => k * 7 % 11)];
        public readonly int m = 5;
        """;

    private readonly OrderedDictionary<string, List<Instruction>> programs = [];
    private readonly Graph graph;
    private readonly object owner;
    private readonly double[] x = new Random(1).Uniform(18);

    /// <param name="body">That of <c>Value</c>, which may use <c>a</c>, <c>picks</c> and <c>m</c>.</param>
    /// <param name="members">Its helpers.</param>
    /// <param name="countsTies">Whether to count the ties of minima and maxima.</param>
    public Stages(string body, string members = "", bool countsTies = false)
    {
        (Declaration declaration, owner) = Read(body, members);
        graph = declaration.Graph;
        Compiled = new LoopCompiler(
            graph,
            declaration.Procedure,
            countsTies,
            (pass, program) => programs[pass] = program
        );
        (Fast, ScalarLoops, _) = Compiled.Gradient();
        CheckMeaning(ValueOf(owner));
    }

    public delegate double Function(ReadOnlySpan<double> x);

    public LoopCompiler Compiled { get; }

    public List<Instruction> Fast { get; }

    public HpcCG.Generators.Diagnostics.Finding[] ScalarLoops { get; }

    public IEnumerable<string> Passes => programs.Keys;

    public List<Instruction> this[string pass] => programs[pass];

    /// <summary>What the generator reads of an objective, and an instance of it that has only the user's own code.</summary>
    public static (Declaration Declaration, object Owner) Read(string body, string members = "")
    {
        string source =
            $"[Objective] partial class F {{ {Fields} {members} public double Value(ReadOnlySpan<double> x) {{ {body} }} }}";
        CSharpCompilation compilation = Compiler.Create(source);
        Capture capture = new();
        CSharpGeneratorDriver.Create(capture).RunGenerators(compilation);
        return (capture.Declaration, Activator.CreateInstance(new Generated(compilation, [], "").Load().GetType("F")));
    }

    public static Function ValueOf(object owner) => owner.GetType().GetMethod("Value").CreateDelegate<Function>(owner);

    public static double[] Differences(Function value, double[] x)
    {
        const double step = 1e-6;
        double Moved(int k, double by) => value([.. x.Select((v, i) => i == k ? v + by : v)]);
        return [.. x.Select((_, k) => (Moved(k, step) - Moved(k, -step)) / (2 * step))];
    }

    public List<Instruction> Before(string pass) => programs.GetAt(programs.IndexOf(pass) - 1).Value;

    /// <summary>The listing, with expressions nested and without the count of its work.</summary>
    public string Text(string pass)
    {
        Node work = graph.At(graph.Totals, graph.Int(2));
        List<Instruction> program = DeadInstructions.Remove(
            graph,
            this[pass]
                .Rewrite(i =>
                    i.Element() == work ? []
                    : i is Routine { Parts: { } parts } routine
                        ? [routine with { Parts = parts with { Work = graph.Zero } }]
                    : null
                )
        );
        return string.Join("\n", new Listing(graph).Of(ExpressionTrees.Build(graph, program, dataMayChange: false)));
    }

    /// <summary>The instructions that lie inside so many loops or more.</summary>
    public IEnumerable<T> Find<T>(List<Instruction> program, int depth = 0)
        where T : Instruction
    {
        Usage usage = new(graph, program);
        return program.Flatten().OfType<T>().Where(instruction => usage.DepthOf(instruction) >= depth);
    }

    public Interpreter Run(List<Instruction> program, int stageLength = 1 << 20)
    {
        Interpreter interpreter = new(graph, owner, x)
        {
            StageLength = stageLength,
            Direction = [.. x.Select(Math.Cos)],
        };
        Assert.True(interpreter.Run(program), string.Join("\n", new Listing(graph).Of(program)));
        return interpreter;
    }

    private void CheckMeaning(Function value)
    {
        double[] gradient = Differences(value, x);
        foreach (
            (string pass, List<Instruction> program) in programs
                .Append(new("careful", Compiled.CarefulGradient))
                .Append(new("fast", Fast))
        )
        {
            Interpreter run = Run(program);
            Near.Equal(value(x), run.Result, 1e-12, $"value after '{pass}'", 1 + Math.Abs(value(x)));
            if (!programs.ContainsKey(pass) || programs.IndexOf(pass) >= programs.IndexOf("reverse"))
            {
                Near.Equal(gradient, run.Gradient, 1e-6, $"gradient after '{pass}'", 1);
            }
        }

        double Along(double t) => value([.. x.Select(v => v + (t * Math.Cos(v)))]);
        double curvature = (Along(1e-4) - (2 * Along(0)) + Along(-1e-4)) / 2e-8;
        Near.Equal(
            curvature,
            Run(Compiled.Curvature()).Result,
            1e-4,
            "curvature",
            1 + Math.Abs(curvature) + Math.Abs(Along(0))
        );
    }

#pragma warning disable RS1036, RS1038, RS1041 // It runs only here, and is never shipped as an analyzer.
    private sealed class Capture : IIncrementalGenerator
#pragma warning restore RS1036, RS1038, RS1041
    {
        public Declaration Declaration { get; private set; }

        public void Initialize(IncrementalGeneratorInitializationContext context) =>
            context.RegisterSourceOutput(
                context.SyntaxProvider.ForAttributeWithMetadataName(
                    "HpcCG.ObjectiveAttribute",
                    (_, _) => true,
                    DeclarationReader.ReadObjective
                ),
                (_, declaration) => Declaration = declaration
            );
    }
}
