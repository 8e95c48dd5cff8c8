using System.Globalization;

namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Writes a random objective for <see cref="Twins"/>. It is finite, and stays in range, for any n of 12 or more.</summary>
internal sealed class RandomObjective(int seed) : RandomText(seed)
{
    private const string Helpers = """
        static Real Square(Real v) => v * v;
        Real Huber(Real v, double edge) { if (M.Abs(v) < edge) return v * v / 2; return edge * (M.Abs(v) - edge / 2) * Weight; }
        static void AddTo(ref Real total, Real term, out Real old) { old = total; total += term; }
        static (Real, Real) Rotate(Real u, Real v) => (0.6 * u - 0.8 * v, 0.8 * u + 0.6 * v);
        static Real Total(ReadOnlySpan<Real> part) { Real s = 0; foreach (Real v in part) s += v; return s / (1 + part.Length); }
        """;

    private readonly List<string> reals = [];

    // Expressions that are valid indices of x here.
    private readonly List<string> indices = ["0", "n - 1", "n / 2", "3"];
    private readonly List<string> counters = [];
    private readonly List<string> totals = ["f"];
    private bool mayCarry;

    public string Write()
    {
        mayCarry = Chance(0.3);
        Line(
            "public Real Value(ReadOnlySpan<Real> x)\n{\nint n = x.Length;\nReal f = 0;\nReal Bump(Real v) => Weight * v / (1 + v * v);"
        );
        Repeat(1, 3, () => Statement(depth: 0, wantsLoop: true));
        Line($"return {Pick("f", "f", "0.5 * f", "f + Bump(f)", $"f / n + {Expression(2)}")};\n}}");
        return Text + Helpers;
    }

    private string Constant() => (0.1 + Dice.NextDouble()).ToString("F3", CultureInfo.InvariantCulture);

    private void Block(string header, Action body)
    {
        int[] marks = [reals.Count, indices.Count, counters.Count, totals.Count];
        Line(header + "\n{");
        body();
        Line("}");
        foreach ((List<string> list, int mark) in new[] { reals, indices, counters, totals }.Zip(marks))
        {
            list.RemoveRange(mark, list.Count - mark);
        }
    }

    private void Statement(int depth, bool wantsLoop = false)
    {
        switch (
            wantsLoop && Chance(0.8)
                ? Dice.Next(3)
                : Dice.Next(counters.Count >= 2 || depth > 3 ? 3 : 0, mayCarry ? 16 : 12)
        )
        {
            case 0 or 1:
                Loop(() => Repeat(1, 3, () => Statement(depth + 1)));
                break;
            case 2:
                InnerSum(depth);
                break;
            case 3:
                Declare(Expression(2));
                break;
            case 4 when depth < 4:
                Block($"if ({Condition()})", () => Statement(depth + 1));
                Block("else", () => Repeat(0, 1, () => Statement(depth + 1)));
                break;
            case 5 when counters.Count > 0:
                Line(
                    $"if ({Condition()}) {(mayCarry ? Pick("continue", "break", "return f") : Chance(0.15) ? "return 3" : "continue")};"
                );
                break;
            case 6:
                string u = Fresh("u");
                string v = Fresh("v");
                Line(
                    $"var ({u}, {v}) = {Pick(() => $"Rotate({Expression(1)}, {Expression(1)})", () => $"M.SinCos({Expression(1)})")};"
                );
                reals.AddRange([u, v]);
                break;
            case 7:
                Line($"AddTo(ref {Pick([.. totals])}, {Expression(2)}, out _);");
                break;
            case 8 when counters.Count < 2:
                Lag(depth);
                break;
            case 12 or 13 when counters.Count < 2:
                Recurrence(depth);
                break;
            case 14:
                Scratch();
                break;
            case 15:
                Line($"f = {Pick("0.9 * f", "M.Max(f, " + Expression(1) + ")", "f + 0.1 * M.Sin(f)")};");
                break;
            default:
                Line($"{Pick([.. totals])} {Pick("+=", "+=", "-=")} {Expression(3)};");
                break;
        }
    }

    private string Declare(string value)
    {
        string name = Fresh("t");
        Line($"Real {name} = {value};");
        reals.Add(name);
        return name;
    }

    private void InnerSum(int depth)
    {
        string sum = Fresh("s");
        Line($"Real {sum} = 0;");
        Loop(() =>
        {
            totals.Add(sum);
            Repeat(0, 1, () => Statement(depth + 2));
            Line($"{sum} += {Expression(2)};");
        });
        Line($"f += Square({Declare($"{sum} / n")});");
    }

    private void Recurrence(int depth)
    {
        string state = Declare(Expression(1));
        Block(
            "",
            () =>
                Loop(() =>
                {
                    Line(
                        $"{state} = {Pick($"{state} + 0.1 * ", $"0.5 * M.Tanh({state}) + ", $"{state} * 0.7 - ")}M.Sin({Expression(1)});"
                    );
                    Statement(depth + 4);
                })
        );
        Line($"f += {state};");
    }

    private void Lag(int depth)
    {
        string older = Fresh("t");
        string newer = Fresh("t");
        Line($"Real {older} = {Expression(1)}, {newer} = {Pick("x[0]", "x[n - 1]", Expression(1))};");
        Loop(() =>
        {
            // Chosen before the lags are in scope: feeding them back could amplify rounding without limit.
            string value = Pick(() => $"x[{Index()}]", () => Expression(1));
            reals.AddRange([older, newer]);
            Line($"f += M.Sin({older} + {Expression(1)}) * {newer};");
            Repeat(0, 1, () => Statement(depth + 4));
            Line(Pick($"{newer} = {value};", $"({older}, {newer}) = ({newer}, {value});"));
        });
        reals.AddRange([older, newer]);
    }

    private void Scratch()
    {
        string work = Fresh("w");
        bool isSmall = Chance(0.5);
        string k = Fresh("k");
        Line(
            $"{Pick($"Real[] {work} = new", counters.Count == 0 ? $"Span<Real> {work} = stackalloc" : $"var {work} = new")} Real[{(isSmall ? "3" : "n")}];"
        );
        Line($"for (int {k} = 0; {k} < {work}.Length; {k}++) {work}[{k}] = x[{k}] * {Expression(1)};");
        Line(
            Pick(
                $"{work}[1] *= {work}[^1];",
                $"({work}[0], {work}[2]) = ({work}[2], {work}[0] + 1);",
                $"{work}[({Index()}) % 3] += {Expression(1)};"
            )
        );
        Declare($"Total({work}) + {work}[0]");
    }

    private void Loop(Action body)
    {
        string i = Fresh("i");
        int reach = Dice.Next(4);
        int stride = Dice.Next(2, 6);
        string[] stencil = [.. Enumerable.Range(0, reach + 1).Select(k => $"{i} + {k}")];
        (string header, string[] valid) = Dice.Next(counters.Count > 0 ? 13 : 11) switch
        {
            0 => ($"for (int {i} = 0; {i} < n - {reach}; {i}++)", stencil),
            1 => (
                $"for (int {i} = 0; {Pick($"{i} != n - {reach}", $"{i} < n - {reach} && {i} < {Counter()} + 9", $"{i} < a.Length && {i} < n - {reach}")}; {i}++)",
                stencil
            ),
            2 => ($"for (int {i} = {reach}; {i} <= n - 1; ++{i})", [i, $"{i} - {reach}", $"n - 1 - {i}", $"{i} / 2"]),
            3 => (
                $"for (int {i} = n - 1 - {reach}; {Pick($"{i} >= 0", $"{i} >= 0", $"{i} != -1", $"{i} >= 0 && {i} >= n - 25")}; {i}--)",
                stencil
            ),
            4 => ($"for (int {i} = 0; {i} + {reach} < n; {i} += {stride})", stencil),
            5 => (
                $"for (int {i} = 0; {i} < n / {stride}; {i}++)",
                [.. Enumerable.Range(0, stride).Select(k => $"{stride} * {i} + {k}")]
            ),
            6 => (
                $"for (int {i} = 0; {i} < n; {i}++)",
                [i, $"({i} + 1) % n", $"({i} + n - 1) % n", $"({i} == 0 ? n - 1 : {i} - 1)", $"M.Min({i} + 2, n - 1)"]
            ),
            7 => (
                $"for (int {i} = 0; {i} < n / 3; {i}++)",
                [i, $"{i} + n / 3", $"{i} + 2 * (n / 3)", $"{i} * Width / 2"]
            ),
            8 => ($"for (int {i} = 0; {i} < 2 * n; {i}++)", [$"picks[{i}] % n", $"edges[{i}].From % n", "1", "2"]),
            9 => ($"for (int {i} = 0; {i} < {stride}; {i}++)", stencil),
            10 => ($"for (int {i} = 0; {i} < n - 3; {i} += Width)", stencil),
            11 => ($"for (int {i} = 0; {i} < {counters[^1]} % n; {i}++)", [i, $"{i} + 1"]),
            _ => ($"for (int {i} = 0; {i} < Width; {i}++)", [i, $"({counters[^1]} % (n / Width)) * Width + {i}"]),
        };
        Block(
            header,
            () =>
            {
                counters.Add(i);
                indices.AddRange([.. valid, .. valid, .. valid]);
                body();
            }
        );
    }

    private string Index() =>
        indices[Chance(0.8) ? Dice.Next(Math.Max(0, indices.Count - 6), indices.Count) : Dice.Next(indices.Count)];

    private string Counter() => counters.Count == 0 ? "n" : Pick([.. counters]);

    private string Condition() =>
        Pick(
            () => $"{Expression(1)} {Pick("<", ">", "<=", ">=")} {Expression(1)} + {Constant()}317",
            () => $"x[{Index()}] > 0.0137",
            () => $"flags[{Counter()}]",
            () => $"{Counter()} {Pick("==", "!=", "<", ">=")} {Pick("0", "1", "n - 1", "n / 2", Counter() + " + 1")}",
            () => $"{Counter()} % 3 == 1",
            () => $"({Condition()}) {Pick("&&", "||")} !(a[{Counter()}] < 0)"
        );

    private string Leaf() =>
        Dice.Next(10) switch
        {
            < 5 => $"x[{Index()}]",
            < 7 when reals.Count > 0 => Pick([.. reals]),
            7 when Counter() is var i && i != "n" => Pick(
                $"({i} > 0 && {i} <= n ? x[{i} - 1] : 0)",
                $"({i} + 1 < n ? x[{i} + 1] : x[^1])"
            ),
            _ => $"(Real){Datum(Counter())}",
        };

    private string Datum(string i) =>
        Pick(
            Constant(),
            "Weight",
            $"a[{i}]",
            $"b[{i} + 1]",
            $"single[{i}]",
            $"bytes[{i}]",
            $"memory.Span[{i}]",
            $"list[{i}]",
            $"jagged[{Counter()}][{i}]",
            $"grid[{Index()}, {Index()}]",
            $"edges[{i}].Weight",
            $"(({i} + 1.0) / n)",
            $"({i} / 7 * 0.1)",
            $"(0.001 * ({i} * {Counter()}))"
        );

    private string Expression(int depth)
    {
        if (depth == 0 || Chance(0.1))
        {
            return Leaf();
        }

        string p = Expression(depth - 1);
        string q = Expression(depth - 1);
        return Dice.Next(12) switch
        {
            < 5 => $"({p} {Pick("+", "-", "*", "*")} {q})",
            5 => Pick($"Square({p})", $"M.Pow({p}, 2)", $"M.Pow(0.5 * {p}, 3)", $"(2 * {p})", $"-({p})", $"({p} / 3)"),
            6 => Pick($"M.Sin({p})", $"M.Cos({p})", $"M.Tanh({p})", $"M.Exp(M.Sin({p}))", $"M.Atan({p})", $"Bump({p})"),
            7 => Pick(
                $"M.Sqrt(1 + Square({p}))",
                $"M.Log(2 + M.Cos({p}))",
                $"({p} / (2 + M.Sin({q})))",
                $"M.Pow(2 + M.Sin({p}), M.Cos({q}))"
            ),
            8 => Pick(
                $"M.Abs({p} + 0.0731)",
                $"M.Max({p}, {q} + 0.0419)",
                $"M.Min({p}, 0.2137)",
                $"M.Clamp({p}, -0.3137, 0.4137)",
                $"Huber({p}, 0.3137)"
            ),
            9 => $"({Condition()} ? {p} : {q})",
            10 => Pick(
                () => NanOnOneSide($"x[{Index()}]"),
                () => $"M.Atan2({p}, 2 + M.Sin({q}))",
                () => $"Total(x.Slice(({Index()}) / 2, 3))",
                () => counters.Count < 2 ? "Total(x[1..^2])" : p
            ),
            _ => $"x[{Index()}] * {p}",
        };
    }

    private string NanOnOneSide(string v) =>
        Pick($"({v} > 0.05 ? {v} * M.Sqrt({v}) : 0)", $"({v} <= 0.05 ? {v} : M.Log({v}))");
}
