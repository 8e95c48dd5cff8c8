namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Draws the nests whose accesses the vectoriser must reason about: windows with edges, meshes, and rows of every length.</summary>
internal sealed class RandomNests(int seed)
{
    private readonly Random random = new(seed);

    public string Write() =>
        $$"""
            public Real Value(ReadOnlySpan<Real> x)
            {
            int n = x.Length, r = Width - {{random.Next(1, 4)}}, w = n / Width, h = Width;
            Real f = 0;
            {{string.Join(
                "\n",
                Enumerable.Range(0, random.Next(1, 3)).Select(_ =>
                    Pick<Func<string>>(Line, Plane, Mesh, Rows, Layers)()
                )
            )}}
            return f;
            }
            """;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private string Loss(string s) =>
        Pick(
            $"{s} * {s}",
            $"M.Exp(0.1 * {s})",
            $"0.5 * M.Log(1 + {s} * {s})",
            $"M.Sin({s}) * M.Cos({s})",
            $"({s} > 0.2 ? {s} * {s} : 0)"
        );

    /// <summary>An element of a line of this length, at a place that may lie beyond either end.</summary>
    private string Read(string at, string length, string start) =>
        Pick(
            $"x[{start} + Math.Clamp({at}, 0, {length} - 1)]",
            $"x[{start} + ({at} + 4 * {length}) % {length}]",
            $"x[{start} + ({at} + {length} + ({at} < -{length} ? {length} : 0)) % {length}]",
            $"x[{start} + Math.Min(Math.Abs({at}), {length} - 1)]",
            $"({at} >= 0 && {at} < {length} ? x[{start} + {at}] : 0.3)",
            $"({at} == 0 || {at} < 0 || {at} > {length} - 1 ? 0 : x[{start} + {at}])"
        );

    private string Taps(string t) =>
        Pick(
            $"int {t} = -r; {t} <= r; {t}++",
            $"int {t} = 0; {t} < r; {t}++",
            $"int {t} = -1; {t} < 2; {t}++",
            $"int {t} = r; {t} >= -1; {t}--"
        );

    private string Line() =>
        $"for (int i = {random.Next(2)}; i < n; i++) {{ Real s = -b[i]; for ({Taps("t")}) s += {Pick("a[t + 9]", "x[t + 4]", "grid[i, t + 4]")} * {Read(Pick("i + t", "i - t", "i + t + 1"), "n", "0")}; f += {Loss("s")}; }}";

    private string Plane() =>
        $"for (int y = 0; y < h; y++) for (int i = 0; i < w; i++) {{ Real s = 0; for ({Taps("dy")}) for ({Taps("t")}) s += grid[dy + 4, t + 4] * "
        + $"{Read("i + t", "w", Pick("Math.Clamp(y + dy, 0, h - 1) * w", "(y + dy + h) % h * w"))}; f += {Loss("s")}; }}";

    private string Mesh()
    {
        int size = random.Next(2, 5);
        string squares = string.Join(
            " + ",
            Enumerable
                .Range(0, size)
                .Where(k => k == 0 || random.Next(5) > 0)
                .Select(k => $"M.Pow(x[p + {k}] - x[q + {k}], 2)")
        );
        string guard = Pick("", "", "if (p >= 0)", "if (p >= 0 && x[p] > -0.5)");
        return $"for (int e = 0; e < {Pick("n", "2 * n", "37")}; e++) {{ int p = {size} * (picks[e] % (n / {size}){(guard == "" ? "" : " - 1")}), q = {size} * (edges[e].From % (n / {size})); "
            + $"{guard} {{ Real s = {squares} - edges[e].Weight; f += {Loss("s")}; }} }}";
    }

    private string Rows()
    {
        (string range, string term) = Pick(
            ("j = 0; j < n", "jagged[i][j] * x[j]"),
            ("j = 1; j < w", "grid[i, j] * x[j] + (j > 1 ? grid[i, j - 2] * x[j - 2] : 0)"),
            ("j = 0; j <= i", "a[i + j] * x[j] * x[i]"),
            ("j = picks[i] % 9; j < picks[i + 1] % 23", "single[j] * x[picks[j] % n]"),
            ("j = 0; j < r + 3", "x[picks[i] % (n - 6) + j] * x[picks[i + 1] % (n - 6) + j]"),
            ("j = 0; j < w", "(j == picks[i] % w ? 2 : 0.5) * x[j] * x[n - 1 - j]")
        );
        return $"for (int i = 0; i < n - {random.Next(3)}; i++) {{ Real s = b[i]; for (int {range}; j++) s += 0.25 * ({term}); f += {Loss("s")}; }}";
    }

    private string Layers() =>
        $"for (int i = 0; i < n; i++) {{ Real s = 0; for (int u = 0; u < {Pick("h", "h + 2", "w")}; u++) {{ Real z = 0; for (int j = 0; j < {Pick("w", "h")}; j++) "
        + $"z += x[(u * h + j) {Pick("% n", "% n", "/ 6")}] * {Pick("jagged[i][j]", "grid[i, j]", "single[i + j]", "a[i + j]")}; s += {Pick("M.Tanh(z)", "z * z", "M.Exp(0.1 * z) * x[u]")}; }} f += {Loss("s")}; }}";
}
