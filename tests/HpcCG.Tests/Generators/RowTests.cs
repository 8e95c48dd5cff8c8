namespace HpcCG.Tests.Generators;

/// <summary>Inner loops that run with a row in each lane.</summary>
[Trait("Category", "Kernels")]
public class RowTests
{
    private static readonly string[] Windows =
    [
        "p[Math.Clamp(i + t, 0, n - 1)]",
        "p[Math.Clamp(i - t, 0, n - 1)]",
        "p[(i + t + n) % n]",
        "p[(i + t + 2 * n) % (n - 5)]",
        "p[i + t < 0 ? -i - t : i + t >= n ? 2 * n - 2 - i - t : i + t]",
        "p[t < 0 ? (i - t) % n : (i + t) % n]",
        "p[(i + t + n) % n] * p[(i - t + n) % n]",
        "(i + t >= 0 && i + t < n ? p[i + t] : 0.3)",
    ];

    [Fact]
    public void A_window_of_any_length_slides_over_every_kind_of_edge()
    {
        string[] ranges = ["t = -n / 5; t <= n / 5", "t = 2; t < n / 13"];
        string[] texts =
        [
            .. from window in Windows
            from range in ranges
            select $$"""
                public Real Value(ReadOnlySpan<Real> p)
                {
                    int n = p.Length;
                    Real f = 0;
                    for (int i = 0; i < n; i++)
                    {
                        Real blurred = p[i];
                        for (int {{range}}; t++) blurred += a[t + 20] * {{window}};
                        f += M.Pow(blurred - b[i], 2);
                    }
                    return f;
                }
                """,
        ];
        Twins twins = new(texts);
        Assert.All(Enumerable.Range(0, texts.Length), k => twins.Check(k, 12, 41, 79));
    }

    [Fact]
    public void Rows_that_a_branch_leaves_out_may_hold_NaN()
    {
        Twins twins = new(
            """
            readonly double[][] rows = Make(11, v => Make((int)(100 * v), w => v > 0.5 ? double.NaN : w));
            readonly bool[] isValid = Make(11, v => v <= 0.5);
            public Real Value(ReadOnlySpan<Real> p)
            {
                int classes = p.Length / 6, width = p.Length / classes;
                Real f = 0;
                for (int i = 0; i < 50; i++)
                {
                    var scores = new Real[classes];
                    Real total = 0;
                    for (int c = 0; c < classes; c++)
                    {
                        Real score = 0;
                        for (int j = 0; j < width; j++) score += p[c * width + j] * rows[i][j];
                        scores[c] = score;
                        total += M.Exp(score);
                    }
                    if (isValid[i]) f += M.Log(total) - scores[picks[i] % classes];
                }
                return f;
            }
            """
        );
        twins.Check(0, 12, 30);
    }
}
