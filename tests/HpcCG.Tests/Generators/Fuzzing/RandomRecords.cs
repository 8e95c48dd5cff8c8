namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>
/// Writes a random objective for <see cref="Twins"/> that fills an array a few elements at a time, and then sums over it.
/// Some leave fields or records out, or read across records. Any n from 12 to 80 will do.
/// </summary>
internal sealed class RandomRecords(int seed) : RandomText(seed)
{
    private int fields;

    private string Field => $"{Dice.Next(fields)}";

    public string Write()
    {
        fields = Dice.Next(2, 5);
        Line("public Real Value(ReadOnlySpan<Real> x)\n{");
        Line($"int n = x.Length, m = {Pick("n / 2", "Width", "Width - 3", "20", "n / 4 + 1")};");
        Line($"Real f = 0; var r = new Real[{fields} * m{Pick("", "", "", " + 1", $" + {fields}")}];");
        if (Chance(0.25))
        {
            Line("for (int j = 0; j < r.Length; j++) r[j] = x[2] * b[j];");
        }

        Repeat(1, 2, () => Line(Fill()));
        Repeat(1, 2, () => Line(Pick("", "", "", "if (x[4] > 0.0171) ") + Sum()));
        Line("return f + x[0];\n}");
        return Text;
    }

    private string Range() =>
        Chance(0.85)
            ? Pick("for (int i = 0; i < m; i++)", "for (int i = m - 1; i >= 0; i--)")
            : Pick("for (int i = 1; i < m; i++)", "for (int i = 0; i < m - 1; i++)");

    private string Term() =>
        Pick(
            "x[0] * M.Exp(x[1] * a[i]) - b[i]",
            "M.Sin(x[picks[i] % n] - x[3])",
            "x[i % n] * x[5]",
            "a[i]",
            $"M.Cos(r[{fields} * i + {Field}] + x[6])"
        );

    private string Fill()
    {
        IEnumerable<int> all = Enumerable.Range(0, fields);
        string Store(int field) =>
            $"{Pick("", "", "", "if (flags[i]) ")}r[{fields} * i + {field}] {Pick("=", "=", "+=")} {Term()};";
        return Pick(
            $"{Range()} {{ {string.Join(" ", all.Reverse().Where(_ => Chance(0.9)).Select(Store))} }}",
            $"{Range()} for (int c = 0; c < {fields}; c++) r[{fields} * i + c] = x[c] * ({Term()});",
            $"for (int i = 0, k = 0; i < m; i++) {{ {string.Join(" ", all.Select(_ => $"r[k++] = {Term()};"))} }}",
            $"{Range()} for (int c = 0; c < Width; c++) {{ r[{fields} * i] += x[c] * grid[i, c]; r[{fields} * i + 1] += x[c + 1] * a[i]; }}"
        );
    }

    private string Sum() =>
        Pick(
            "foreach (Real e in r) f += e * e;",
            "for (int j = r.Length - 1; j >= 0; j--) f += b[j] * M.Sin(r[j]) + (j % 2 == 0 ? r[j] : 0.1);",
            $"for (int j = {Pick("0", "1", $"{fields}")}; j < {fields} * m; j++) if (r[j] > 0.0313) f += r[j] * x[j % n];",
            "for (int j = 1; j < r.Length; j++) f += r[j] * r[j - 1];",
            "foreach (Real e in r) f = 0.5 * f + e;",
            $"{Range()} f += r[{fields} * i + {Field}] * M.Cos(r[{fields} * i + {Field}]);"
        );
}
