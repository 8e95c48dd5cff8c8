namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Random chains of LINQ over numbers, tuples and objects, against the framework's own LINQ.</summary>
[Trait("Category", "Kernels")]
public class RandomQueryTests
{
    private const string Shared = """
        class Data { protected double[] t = [.. Enumerable.Range(0, 23).Select(i => Math.Sin(i))]; protected List<int> picks = [3, 0, 5, 5, 1]; }
        record Pair(double A, double B) { public double Mix => A * Math.Cos(B); }
        class Cell { public double Value; public void Blend(double v) => Value = 0.5 * Value + v; }
        """;

    private static readonly string[] Sources =
    [
        "x",
        "x.ToList()",
        "t.Select(u => u * x[1])",
        "picks.Select(i => x[i])",
        "Enumerable.Range(0, x.Length - 1).Select(i => x[i] - x[i + 1])",
        "(from v in x let s = v * v select s + v)",
        "new List<double> { x[0], 0.3, x[2] * x[3] }",
        "new[] { x[4], x[5] }",
    ];

    private static readonly string[] Steps =
    [
        ".Select(v => Math.Sin(v) + x[0])",
        ".Select((v, i) => v / (1 + i))",
        ".Where(v => v > 0.31)",
        ".Where((v, i) => i % 2 == 0)",
        ".Skip(1)",
        ".Skip(40)",
        ".Take(4)",
        ".SkipLast(1)",
        ".TakeLast(3)",
        ".AsEnumerable().Reverse()",
        ".ToArray()",
        ".ToList()",
        ".Append(x[3])",
        ".Concat(x)",
        ".Zip(t, (v, u) => v * u)",
        ".Zip(x).Select(p => p.First * p.Second)",
        ".Select(v => new Pair(v, x[2])).Select(p => p.Mix)",
        ".Select(v => new Pair(x[1], v)).ToList().Select(p => (p with { A = 2 }).Mix * p.A)",
        ".Select(v => new { v, w = v * v }).ToArray().Where(p => p.w < 0.5).Select(p => p.v - p.w)",
        ".SelectMany(v => picks, (v, i) => 0.2 * v * x[i])",
        ".Select(v => { Cell c = new() { Value = v }; c.Blend(x[5]); return c.Value; })",
    ];

    private static readonly string[] Endings =
    [
        "return q.Sum();",
        "return q.Sum(v => v * v) + q.Count() * x[0];",
        "return q.Any() ? q.Average() : x[0];",
        "return q.Append(0.123).Max() + x[1];",
        "return q.Aggregate(x[2], (s, v) => 0.5 * s + v);",
        "return q.Any() ? q.First() * q.Last() : 0;",
        "Cell c = new(); foreach (double v in q) c.Blend(v * v); return c.Value;",
        "double f = 0; foreach (double v in q) { if (v > 0.83) break; f += Math.Cos(v); } return f;",
    ];

    public static TheoryData<int> Batches => Seeds.Batches(usualCount: 50);

    [Theory]
    [MemberData(nameof(Batches))]
    public void Value_and_gradient_match_the_objective_as_it_is_written(int firstSeed)
    {
        string[] bodies = [.. Enumerable.Range(firstSeed, Seeds.BatchSize).Select(seed => Write(new Random(seed)))];
        IEnumerable<string> types = bodies.Select(
            (body, k) => $"\n[Objective] partial class F{k} : Data {{ public double Value(double[] x) {{ {body} }} }}"
        );
        System.Reflection.Assembly assembly = Compiler.Generate(Shared + string.Concat(types)).Load();

        Assert.All(
            bodies.Index(),
            body => Idiom.Check((IObjective)Activator.CreateInstance(assembly.GetType($"F{body.Index}")))
        );
    }

    private static string Write(Random random) =>
        $"var q = {random.GetItems(Sources, 1)[0]}{string.Concat(random.GetItems(Steps, random.Next(4)))}; {random.GetItems(Endings, 1)[0]}";
}
