namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>
/// Writes a random objective for <see cref="Twins"/> whose terms are plain, but whose few variables are added to, overwritten
/// and read in any order. It tests which sums may be taken out of their loops. Any n of 12 or more will do.
/// </summary>
internal sealed class RandomDataFlow(int seed) : RandomText(seed)
{
    private readonly List<string> counters = [];
    private readonly List<string> variables = ["f", "p", "q"];

    // The chance of anything but adding a term in x. Faults hide where nearly everything is a plain sum.
    private double tangle;

    // Of the function being written: whether it returns nothing, and how many of the open loops lie outside it.
    private (bool IsVoid, int OuterLoops) function;

    private string Counter => counters.Count == 0 ? "2" : Pick([.. counters]);

    private string Variable => Pick([.. variables]);

    // Steps shrink with the number of iterations, so that no recurrence amplifies rounding.
    private string Scale => string.Concat(counters.Select(_ => " / n"));

    public string Write()
    {
        tangle = 0.1 + (0.4 * Dice.NextDouble());
        Line("public Real Value(ReadOnlySpan<Real> x)\n{\nint n = x.Length, count = 0;\nbool seen = false;");
        Line($"Real f = 0, p = {Pick("0", "0", "x[1]")}, q = {Pick("0", "1", "x[0] * x[2]")};");
        if (Chance(0.3))
        {
            Line($"var w = new Real[{Pick("2", "2", "n")}];");
            variables.AddRange(Chance(0.3) ? ["w[0]", "w[count % 2]"] : ["w[0]", "w[1]"]);
        }

        Repeat(2, 4, () => (Chance(0.65) ? Loop : (Action)Statement)());
        Line(
            $"return {Pick("f + p + q", "f + p + q", "f - 2 * p + q / n", "Weight * (f + q)", $"f + M.Sin({Variable}) + {Variable}", "f + p * q", "f + p + count * x[3]", "seen ? f + p : f + q")};\n}}"
        );
        return Text;
    }

    private void Block(string header, int most)
    {
        int mark = variables.Count;
        Line(header + "\n{");
        Repeat(1, most, Statement);
        Line("}");
        variables.RemoveRange(mark, variables.Count - mark);
    }

    private void Loop()
    {
        string i = Fresh("i");
        string limit = Chance(tangle)
            ? Pick("0", "1", "3", "n - 30", "(count + 4) % n", $"n && {Condition()}", $"n && {Condition()}", Counter)
            : Pick("n", "n", "n - 1");
        counters.Add(i);
        Block(
            Chance(0.15) ? $"for (int {i} = n - 1; {i} >= 0; {i}--)" : $"for (int {i} = 0; {i} < {limit}; {i}++)",
            most: 4
        );
        counters.Remove(i);
    }

    private void Statement()
    {
        switch (Dice.Next(11))
        {
            case 0 when counters.Count < 2:
                Loop();
                break;
            case 1:
                Block($"if ({Condition()})", most: 2);
                break;
            case 2:
                string local = Fresh("t");
                Line($"Real {local} = {Term()};");
                variables.AddRange([local, local]);
                break;
            case 3 when NamesUsed < 6:
                CallLocalFunction();
                break;
            case 4 when counters.Count > 0 && Chance(0.5):
                string lag = Pick("p", "q");
                Line($"f += M.Sin({lag}) * x[{Counter}]{Scale};\n{lag} = {Term()};");
                break;
            default:
                Line(Chance(tangle) ? Disturbance(Variable) : $"{Variable} {Pick("+=", "+=", "-=")} {Term()}{Scale};");
                break;
        }
    }

    private void CallLocalFunction()
    {
        string name = Fresh("Part");
        (bool, int) outer = function;
        function = (Chance(0.5), counters.Count);
        Line($"{(function.IsVoid ? "void" : "Real")} {name}(ReadOnlySpan<Real> x)\n{{");
        if (counters.Count < 2)
        {
            Loop();
        }

        Block("", most: 1);
        Line(function.IsVoid ? $"}}\n{name}(x);" : $"return M.Sin({Variable});\n}}\n{Variable} += {name}(x){Scale};");
        function = outer;
    }

    private string Disturbance(string v) =>
        Pick(
            $"{v} = {Term()};",
            $"{v} = 0.5 * M.Sin({v}) + x[{Counter}];",
            $"{v} *= 0.9;",
            $"{v} = 0.25;",
            "(p, q) = (q, p);",
            $"{v} = {Variable};",
            $"{v} += {Variable}{Scale};",
            "count++;",
            $"if ({Condition()}) count += 2;",
            $"seen |= {Condition()};",
            $"if ({Condition()}) seen = true;",
            Return(v),
            Return(v),
            counters.Count == function.OuterLoops ? $"{v} = -{v};" : $"if ({Condition()}) {Pick("break", "continue")};"
        );

    private string Return(string v) => $"if ({Condition()}) return {(function.IsVoid ? "" : Pick("3", v))};";

    private string Condition() =>
        Chance(tangle)
            ? Pick($"{Variable} > 0.2137", "seen", "!seen", "count % 2 == 0", "count < 5")
            : Pick(
                $"x[{Counter}] > -0.6137",
                $"x[{Counter}] > 0.7137",
                $"flags[{Counter}]",
                $"{Counter} == 0",
                $"{Counter} >= 1",
                "n > 15"
            );

    private string Term() =>
        Chance(tangle)
            ? Pick(
                $"M.Sin({Variable})",
                $"M.Sin({Variable}) * x[{Counter}]",
                $"M.Cos({Variable} + x[{Counter}])",
                "x[count % n]"
            )
            : Pick(
                $"x[{Counter}]",
                $"x[{Counter}] * x[{Counter}]",
                $"a[{Counter}] * x[{Counter}]",
                $"M.Sin(x[{Counter}])",
                $"a[{Counter}]"
            );
}
