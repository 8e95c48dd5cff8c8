namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Writes a query over six variables whose lambdas read and write a state. Any change in their order or number changes it.</summary>
internal sealed class RandomEffects(int seed) : RandomText(seed)
{
    public string Write()
    {
        Line("double s = 0.2, f = 0; var r = x.ToArray();");
        Line($"var q = {Chain(Dice.Next(1, 4))};");
        Line(Pick("", "", "s = x[1];", "r[2] = x[0] * x[5];"));
        Repeat(1, Chance(0.2) ? 2 : 1, () => Line(Use()));
        Line("return f + s;");
        return Text;
    }

    private string Chain(int steps) =>
        Pick(
            "x.AsEnumerable()",
            "r.AsEnumerable()",
            "x.ToList().AsEnumerable()",
            "Enumerable.Range(1, 4).Select(i => x[i])"
        ) + string.Concat(Enumerable.Range(0, steps).Select(_ => Step()));

    private string Step() =>
        Pick(
            () => $".Select(v => {Number("v")})",
            () => $".Select(v => {Number("v")})",
            () => $".Select(v => {Number("v")})",
            () => $".Select((v, i) => {Number("v / (1 + i)")})",
            () => $".Where(v => {Test("v")})",
            () => $".Where((v, i) => {Test("v + 0.1 * i")})",
            () => $".{Pick("Skip", "Take", "Skip", "Take", "SkipLast", "TakeLast")}({Pick("0", "1", "2", "4", "9")})",
            () => ".Reverse()",
            () => Pick(".Append(x[3])", ".ToArray().AsEnumerable()", ".Index().Select(p => p.Item + 0.1 * p.Index)"),
            () => $".Concat({Chain(Dice.Next(2))})",
            () => $".Zip({Chain(Dice.Next(2))}, (v, u) => {Number("v * u")})",
            () => $".SelectMany(v => x.Take(2).Select(u => {Number("u * v")}))"
        );

    private string Number(string item) =>
        Pick(
            $"s = 0.5 * s + 0.4 * {item}",
            $"s = 0.5 * s + 0.4 * {item}",
            $"{item} * (0.5 + Math.Sin(s))",
            $"Math.Sin({item})"
        );

    private string Test(string item) => $"({Number(item)}) {Pick("<", ">")} {Pick("0.271", "0.433")}";

    private string Use() =>
        Pick(
            () =>
                $"f += q.{Pick("Sum()", "Count()", "ToList().Sum()", "Append(0.1).Max()", "Append(0.1).Aggregate((a, b) => 0.5 * a + b + s)")};",
            () => $"f += q.Sum(v => {Number("v")});",
            () => $"f += q.{Pick("Any", "All")}(v => {Test("v")}) ? 1 : 0;",
            () => $"if (q.Any()) f += {Pick("1", "x[0]")};",
            () =>
                $"double {Fresh("t")} = s; if (q.Count() > 1) {{ s = t{NamesUsed - 1}; f += q.{Pick("First()", "Last()", "ElementAt(1)")}; }}",
            () =>
                $"foreach (double v in q) {{ {Pick("", "if (v > 0.613) break;", "if (v < 0.3) continue;", "if (v > 0.7) return s;")} {Pick("f = 0.5 * f + v;", "s = 0.3 * s + 0.5 * v;", "r[1] = 0.5 * v; f += v;")} }}"
        );
}
