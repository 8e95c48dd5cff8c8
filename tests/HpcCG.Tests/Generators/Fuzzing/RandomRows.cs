namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>
/// Writes a random objective for <see cref="Twins"/> in the shapes that applications have: rows with inner loops, scratch
/// arrays, running maxima, labels, sparse and short vectors, convolutions and recurrences. Any n of 12 or more will do.
/// </summary>
internal sealed class RandomRows(int seed) : RandomText(seed)
{
    private readonly List<string> rowValues = [];
    private readonly List<string> arrays = [];

    private string RowValue => Pick([.. rowValues]);

    public string Write()
    {
        Line("static int Mirror(int i, int n) => i < 0 ? -i : i >= n ? 2 * n - 2 - i : i;");
        Line("public Real Value(ReadOnlySpan<Real> x)\n{");
        Line($"int n = x.Length, m = {Pick("Width", "n / 4", "n / 4", "2")}, w = {Pick("Width", "3", "2 + n / 30")};");
        Line($"Real f = 0, h = {Pick("0.5", "x[2]")}, norm = 1;");
        Line(Chance(0.3) ? "Real[] p = x.ToArray();" : "ReadOnlySpan<Real> p = x;");
        if (Chance(0.3))
        {
            Line("for (int c = 0; c < m; c++) norm += M.Exp(p[c]) / m;");
        }

        Repeat(1, 2, Rows);
        Line($"return {Pick("f + h", "f / norm", "M.Sqrt(1 + f * f) + h * h")};\n}}");
        return Text;
    }

    private void Rows()
    {
        string count = Pick("n", "n", "n - 3", "n + 20");
        string residuals = Chance(0.2) ? Fresh("residuals") : null;
        rowValues.Clear();
        arrays.Clear();
        rowValues.AddRange(["a[i]", "(double)single[i]", Pick("p[i % n]", "b[i]", "norm")]);
        Line(residuals is null ? "" : $"var {residuals} = new Real[{count}];");
        Line(
            Chance(0.1)
                ? $"for (long row = 0; row < {count}; row++)\n{{\nint i = (int)row;"
                : $"for (int i = 0; i < {count}; i++)\n{{"
        );
        Repeat(1, 3, InnerLoop);
        Leave();
        string term = Dear($"{rowValues[^1]} + {RowValue}");
        Line(
            residuals is null
                ? $"f += {term} / n;\n}}"
                : $"{residuals}[i] = {term};\n}}\nforeach (Real r in {residuals}) f += r * r / n;"
        );
    }

    private void Leave() =>
        Line(
            Chance(0.6)
                ? ""
                : Pick(
                    $"if ({RowValue} > 40) return double.PositiveInfinity;",
                    "if (p[i % n] > 0.97137) return 9 + p[i % n] * b[i];",
                    "if (p[i % n] > 0.93137) break;",
                    "if (flags[i]) continue;",
                    $"h = 0.5 * M.Sin(h) + 0.1 * {RowValue};\nf += h * h / n;"
                )
        );

    private void InnerLoop()
    {
        string v = Fresh("v");
        string over = $"for (int c = 0; c < m; c++)";
        switch (Dice.Next(10))
        {
            case 0 or 1:
                Line($"Real {v} = 0;\n{over} {v} += {Term("c")} / m;");
                break;
            case 2 or 3:
                string array = Fresh("s");
                Line(
                    $"var {array} = new Real[m];\n{over} {{ Real z = p[c]; for (int j = 0; j < w; j++) z += {Weight()} * {Datum("j")} / w; {array}[c] = {Dear("z")}; }}"
                );
                arrays.Add(array);
                Line($"Real {v} = {array}[picks[i] % m];");
                break;
            case 4:
                Line($"Real {v} = -7;\n{over} {v} = M.Max({v}, {Term("c")} + 0.01 * c);");
                break;
            case 5:
                Line($"Real {v} = {RowValue};\nfor (int c = m - 1; c >= 0; c--) {v} = 0.5 * M.Sin({v}) + {Term("c")};");
                break;
            case 6:
                Line(
                    $"Real {v} = 0;\nfor (int k = i + bytes[i]; k < i + {Pick("3", "3 + m", "40")}; k++) {v} += 0.2 * a[k] * p[picks[k] % n];"
                );
                break;
            case 7:
                Line(
                    $"Real {v} = 0;\n{over} {v} += p[picks[i] % 4 * m % (n - m) + c] * {Pick("p[bytes[i] + c]", "jagged[i][c]")} / m;"
                );
                break;
            case 8:
                Line(
                    $"Real {v} = 0;\nfor (int t = -w; t <= w; t++) {v} += {Pick("a[t + w]", "p[t + w]")} * {Neighbour()} / w;"
                );
                break;
            default:
                Line(
                    $"Real {v} = 0;\nfor (int e = 0; e < w; e++) {{ Real z = 0; {over} z += p[(e * m + c) % n] * {Element("c")} / m; {v} += {Dear("z")} / w; }}"
                );
                break;
        }

        rowValues.AddRange([v, v]);
    }

    private string Weight() => Pick("p[(c * w + j) % n]", "p[c + j]", "M.Exp(p[c + j])");

    private string Datum(string j) =>
        Pick($"jagged[i][{j}]", $"a[i + {j}]", $"grid[i % 90, {j}]", $"edges[i + {j}].Weight", $"b[{j}]");

    private string Element(string c) => arrays.Count > 0 && Chance(0.7) ? $"{Pick([.. arrays])}[{c}]" : Datum(c);

    private string Neighbour() =>
        Pick(
            "p[Math.Clamp(i + t, 0, n - 1)]",
            "p[(i + t + n) % n]",
            "p[Mirror(i % n + t, n)]",
            "(i + t >= 0 && i + t < n ? p[i + t] : 0.3)",
            "(i < n ? p[Mirror(i - t, n)] : 1)"
        );

    private string Term(string c) =>
        Pick(
            $"p[{c}] * {Element(c)}",
            Dear($"{Element(c)} * p[{c}] - {RowValue}"),
            $"M.Exp(p[{c}]) / norm * {Dear($"({RowValue} - p[m + {c}]) / (2 + p[2 * m + {c}])")}",
            $"({c} == bytes[i] ? p[{c}] : {Dear(Element(c))})",
            $"p[{c}] * M.Exp(-0.01 * (i - {c}) * (i - {c}))"
        );

    private string Dear(string z) =>
        Pick(
            $"M.Tanh({z})",
            $"M.Sin({z})",
            $"M.Log(1 + M.Exp({z}))",
            $"1 / (1 + M.Pow({z}, 2))",
            $"M.Atan({z})",
            $"M.Pow(2 + M.Cos({z}), 0.3 * p[1])",
            $"0.3 * ({z})"
        );
}
