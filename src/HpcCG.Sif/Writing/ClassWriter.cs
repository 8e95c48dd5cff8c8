using HpcCG.Sif.Decoding;
using HpcCG.Sif.Functions;
using HpcCG.Sif.Loops;

namespace HpcCG.Sif.Writing;

/// <summary>Writes a problem as an objective: either complete, or with its tables left to its constructor.</summary>
internal sealed class ClassWriter
{
    public const string ConstraintMethod = "ConstraintValues";

    /// <summary>The names that the code uses itself, or that the generator adds to it.</summary>
    private static readonly string[] Reserved =
    [
        "Value",
        "Constrain",
        ConstraintMethod,
        "Math",
        "Array",
        "Span",
        "System",
        "Start",
        "Info",
        "Sizes",
        "Objective",
        "Enumerable",
        "Equals",
        "Finalize",
        "Kernels",
    ];

    private readonly Identifiers identifiers = new(Reserved);
    private readonly OrderedDictionary<FunctionType, string> functions = [];
    private readonly Tables tables = new();
    private readonly CodeText methods = new();
    private readonly string name;

    public ClassWriter(string problemName, Model model, (double Lower, double Upper)[] limits)
    {
        name = identifiers.Member(problemName, "Problem");
        RowWriter rows = new(tables, NameOf);
        methods.Open("public double Value(ReadOnlySpan<double> x)");
        methods.Line("double f = 0;");
        rows.WriteObjective(methods, Row.OfObjective(model));
        methods.Line("return f;");
        methods.Close();
        if (Row.OfConstraints(model) is [_, ..] constraints)
        {
            methods.Line();
            methods.Open("public void Constrain(ReadOnlySpan<double> x, HpcCG.Constraints c)");
            rows.WriteLimits(methods, constraints, limits);
            methods.Close();
            methods.Line();
            methods.Open($"public void {ConstraintMethod}(ReadOnlySpan<double> x, Span<double> c)");
            rows.WriteConstraints(methods, constraints);
            methods.Close();
        }

        foreach ((FunctionType type, string method) in functions)
        {
            methods.Line();
            FunctionWriter.Write(methods, method, type);
        }
    }

    /// <summary>The argument for the constructor of <see cref="WithoutData"/>.</summary>
    public Array[] Data => [.. tables.All.Select(table => table.Values)];

    /// <summary>Code that is quick to compile, and the same for any data of the same pattern.</summary>
    public string WithoutData()
    {
        CodeText code = Begin("(Array[] data)");
        foreach ((int k, (string table, Array values)) in tables.All.Index())
        {
            code.Line(Invariant($"readonly {TypeOf(values)} {table} = ({TypeOf(values)})data[{k}];"));
        }

        code.Lines(methods);
        code.Close();
        return code.ToString();
    }

    public string Complete(SifProblem problem)
    {
        CodeText code = Begin("", $"// The SIF problem {CodeText.Quoted(problem.Id)}, with n = {problem.Start.Count}.");
        code.Lines(methods);
        foreach ((string member, IReadOnlyList<double> values) in VectorsOf(problem))
        {
            WriteArray(code, $"public double[] {member} {{ get; }} =", values.ToArray());
        }

        foreach ((string table, Array values) in tables.All)
        {
            WriteArray(code, $"readonly {TypeOf(values)} {table} =", values);
        }

        code.Close();
        WriteDescription(code, problem);
        return code.ToString();
    }

    private static IEnumerable<(string, IReadOnlyList<double>)> VectorsOf(SifProblem problem) =>
        new (string Name, IReadOnlyList<double> Values)[]
        {
            ("Start", problem.Start),
            ("LowerBounds", problem.HasBounds ? problem.LowerBounds : []),
            ("UpperBounds", problem.HasBounds ? problem.UpperBounds : []),
            ("ConstraintLowerBounds", problem.ConstraintLowerBounds),
            ("ConstraintUpperBounds", problem.ConstraintUpperBounds),
        }.Where(vector => vector.Values.Count > 0);

    private static string TypeOf(Array values) => values is int[]? "int[]" : "double[]";

    private static void WriteArray(CodeText code, string declaration, Array values)
    {
        const int inALine = 6;
        string[] items = values is int[] whole
            ? [.. whole.Select(k => Invariant($"{k}"))]
            : [.. ((double[])values).Select(CodeText.Real)];
        code.Line();
        if (items.Length <= inALine || items.All(item => item == items[0]))
        {
            code.Line(
                $"{declaration} [{(items.Length <= inALine ? string.Join(", ", items) : Invariant($".. Enumerable.Repeat({items[0]}, {items.Length})"))}];"
            );
            return;
        }

        code.Open(declaration, "[");
        foreach (string[] line in items.Chunk(values is int[]? 3 * inALine : inALine))
        {
            code.Line(string.Join(", ", line) + ",");
        }

        code.Close("];");
    }

    /// <summary>What the tool needs to run the file as a spec. Elsewhere it compiles with the runtime's package alone.</summary>
    private void WriteDescription(CodeText code, SifProblem problem)
    {
        code.Line();
        code.Line("#if HPCCG_SPEC");
        code.Open($"partial class {name} : HpcCG.Problems.IProblem");
        code.Open($"public HpcCG.Problems.ProblemInfo Info => new({CodeText.Quoted(problem.Id.Split(':')[0])}, Start)");
        if (problem.HasBounds)
        {
            code.Line("LowerBounds = LowerBounds,");
            code.Line("UpperBounds = UpperBounds,");
        }

        code.Line(Invariant($"ConstraintCount = {problem.ConstraintLowerBounds.Count},"));
        code.Close("};");
        code.Close();
        code.Line("#endif");
    }

    private CodeText Begin(string parameters, params string[] comments)
    {
        CodeText code = new();
        Array.ForEach(
            [.. comments, "using System;", "using System.Linq;", "", "namespace SifProblems;", "", "[HpcCG.Objective]"],
            code.Line
        );
        code.Open($"public sealed partial class {name}{parameters}");
        return code;
    }

    private string NameOf(FunctionType type) =>
        functions.TryGetValue(type, out string? known)
            ? known
            : functions[type] = identifiers.Member(type.Name, "Type");
}
