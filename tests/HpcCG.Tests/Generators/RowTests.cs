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

    [LongFact]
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
    public void A_wide_stencil_gathers_its_adjoint_in_registers_at_every_width()
    {
        const string Text = """
            public Real Value(ReadOnlySpan<Real> p)
            {
                int height = Width, width = p.Length / height;
                Real f = 0;
                for (int y = 0; y < height; y++)
                    for (int x = 0; x < width; x++)
                    {
                        Real blurred = 0;
                        for (int dy = -2; dy <= 2; dy++)
                            for (int dx = -3; dx <= 3; dx++)
                                blurred += a[7 * dy + dx + 17] * p[Math.Clamp(y + dy, 0, height - 1) * width + Math.Clamp(x + dx, 0, width - 1)];
                        f += M.Pow(blurred - b[y * width + x], 2);
                    }
                return f;
            }
            """;
        Twins twins = new(Text) { EmulatesWidest = true };
        twins.Check(0, 12, 60, 79);
        Assert.Contains("Hpc::Lanes.ShiftIn(", twins.Generated);
        Assert.Contains("Hpc::WideLanes.ShiftIn(", twins.Generated);
        Assert.DoesNotContain("Lanes.Pack(", twins.Generated);
    }

    [Theory]
    [InlineData("1e3")]
    [InlineData("double.PositiveInfinity")]
    public void A_loop_over_a_mesh_that_returns_a_constant_has_no_gradient_there(string penalty)
    {
        Twins twins = new(
            $$"""
            public Real Value(ReadOnlySpan<Real> x)
            {
                Real f = 0;
                for (int e = 0; e < 40; e++)
                {
                    Real gap = 3 + x[picks[e] % x.Length] - x[edges[e].From % x.Length];
                    if (gap <= 0) return {{penalty}};
                    f -= M.Log(gap);
                }
                return f;
            }
            """
        );
        twins.Check(0, 12, 31);
        double[] x = [9, .. new double[11]];
        double[] gradient = Arrays.Filled(12, double.NaN);
        Assert.Equal(twins.Objective(0).Value(x), twins.Objective(0).ValueAndGradient(x, gradient));
        Assert.True(twins.Objective(0).Value(x) >= 1e3);
        Assert.Equal(new double[12], gradient);
        Assert.DoesNotContain("Gradient2", twins.Generated);
    }

    [Fact]
    public void Neighbours_may_get_shares_that_no_iteration_changes()
    {
        Twins twins = new(
            """
            public Real Value(ReadOnlySpan<Real> p)
            {
                Real sum = 0;
                for (int i = 1; i < p.Length - 1; i++) sum += p[i - 1] + p[i + 1];
                Real mean = sum / p.Length;
                return mean * mean;
            }
            """
        );
        twins.Check(0, 12, 41);
    }

    [Fact]
    public void A_network_of_constant_sizes_keeps_its_loops()
    {
        Twins twins = new(
            """
            public Real Value(ReadOnlySpan<Real> p)
            {
                Real f = 0;
                for (int row = 0; row < 19; row++)
                {
                    Real output = 0;
                    for (int unit = 0; unit < 9; unit++)
                    {
                        Real input = 0;
                        for (int j = 0; j < 4; j++) input += p[4 * unit + j] * a[4 * row + j];
                        output += p[36 + unit] * M.Tanh(input);
                    }
                    f += M.Pow(output - b[row], 2);
                }
                return f;
            }
            """
        );
        twins.Check(0, 45);
        Assert.Contains("for (int unit", twins.Generated);
    }

    [LongTheory]
    [InlineData(3)]
    [InlineData(5)]
    public void Softmax_with_a_constant_number_of_classes_has_a_closed_form(int classes)
    {
        Twins twins = new(
            $$"""
            public Real Value(ReadOnlySpan<Real> p)
            {
                const int Classes = {{classes}};
                var scores = new Real[Classes];
                Real f = 0;
                for (int row = 0; row < 21; row++)
                {
                    Real top = -100, total = 0;
                    for (int c = 0; c < Classes; c++)
                    {
                        Real score = 0;
                        for (int j = 0; j < 4; j++) score += p[4 * c + j] * a[4 * row + j];
                        scores[c] = score;
                        top = M.Max(top, score);
                    }
                    for (int c = 0; c < Classes; c++) total += M.Exp(scores[c] - top);
                    f += top + M.Log(total) - scores[picks[row] % Classes];
                }
                return f;
            }
            """
        );
        twins.Check(0, 20);
        Assert.True(twins.IsVectorised(0));
    }

    [Fact]
    public void An_embedding_of_constant_length_is_read_as_vectors()
    {
        Twins twins = new(
            """
            public Real Value(ReadOnlySpan<Real> p)
            {
                Real f = 0;
                for (int row = 0; row < 21; row++)
                {
                    Real dot = 0;
                    for (int k = 0; k < 8; k++) dot += p[picks[row] % 5 * 8 + k] * p[picks[row + 21] % 5 * 8 + k];
                    f += M.Pow(dot - a[row], 2);
                }
                return f;
            }
            """
        );
        twins.Check(0, 40);
        Assert.Contains("FirstLanes(", twins.Generated);
    }

    [LongTheory]
    [InlineData("for (int row = 1; row < 30; row++)")]
    [InlineData("for (int line = 0; line < Width; line++) for (int row = 9 * line + 1; row < 20 * line; row++)")]
    public void The_Jacobian_of_a_sum_of_peaks_runs_in_the_lanes(string loops)
    {
        Twins twins = new(
            $$"""
            public Real Value(ReadOnlySpan<Real> p)
            {
                Real f = 0;
                {{loops}}
                {
                    Real model = p[0];
                    for (int k = 0; k < p.Length / 2; k++) model += p[2 * k] * M.Exp(-M.Pow(a[row] - p[2 * k + 1], 2));
                    if (flags[row]) f += b[row] * M.Pow(model - a[row - 1], 2);
                }
                return f;
            }
            """
        );
        twins.Check(0, 2, 9, 40);
        Assert.Contains("hessian.EndRows(", twins.Generated);
    }

    [Fact]
    public void A_fit_with_a_prior_on_its_parameters_takes_Levenberg_Marquardt_steps()
    {
        Twins twins = new(
            """
            public Real Value(ReadOnlySpan<Real> p)
            {
                Real f = 0;
                for (int row = 0; row < 50; row++) f += M.Pow(p[0] * M.Exp(p[1] * a[row]) + p[2] - 2 * M.Exp(-a[row]), 2);
                for (int k = 0; k < p.Length; k++) f += 1e-9 * p[k] * p[k];
                return f;
            }
            """
        );
        double[] p = [1, -0.5, 0.5];
        MinimizeResult result = Minimizer.Minimize(twins.Objective(0), p);
        Assert.Contains("levenberg-marquardt", result.Explanation);
        Near.Equal([2, -1, 0], p, 1e-6, "parameters", 1);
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

    [Fact]
    public void Rows_with_nested_sums_may_end_early()
    {
        Twins twins = new(
            """
            public Real Value(ReadOnlySpan<Real> x)
            {
                int n = x.Length, m = 2, w = 3 + picks[0] % 2;
                var residuals = new Real[n + 20];
                for (int i = 0; i < n + 20; i++)
                {
                    Real v = 0;
                    for (int e = 0; e < w; e++)
                    {
                        Real z = 0;
                        for (int c = 0; c < m; c++) z += x[(e * m + c) % n] * jagged[i][c] / m;
                        v += 0.3 * z / w;
                    }
                    if (x[i % n] > 0.93137) break;
                    residuals[i] = M.Sin(v + v);
                }
                Real f = 0;
                foreach (Real r in residuals) f += r * r / n;
                return f + x[2];
            }
            """
        );
        twins.Check(0, 12, 30);
    }
}
