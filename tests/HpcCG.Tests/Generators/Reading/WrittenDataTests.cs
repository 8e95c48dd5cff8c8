namespace HpcCG.Tests.Generators;

/// <summary>Memory that outlives the method is followed through every read, or the objective is refused with the cause.</summary>
public class WrittenDataTests
{
    private const string Shared = """
        class World { public double[] Position = new double[6]; public double A; }
        record Spring(double[] Position, int From, int To) { public double Energy => Math.Pow(Position[To] - Position[From] - 1, 2); }
        """;

    private const string Work = "double[] u = new double[6];";

    private static readonly Dictionary<string, (string Members, string Body)> ReadUnseen = new()
    {
        ["springs"] = (
            "World world = new(); List<Spring> springs; public F() => springs = [.. Enumerable.Range(0, 5).Select(i => new Spring(world.Position, i, i + 1))];",
            "x.CopyTo(world.Position); return springs.Sum(s => s.Energy) + x[0] * x[0];"
        ),
        ["memory"] = (
            Work + "Memory<double> view; public F() => view = u.AsMemory(2);",
            "x.CopyTo(u); return Math.Pow(view.Span[1] - 1, 2);"
        ),
        ["segment"] = (
            Work + "ArraySegment<double> view; public F() => view = u;",
            "x.CopyTo(u); return Math.Pow(view[1] - 1, 2) + x[0] * x[0];"
        ),
        ["list"] = (
            "List<double> u = [0, 0]; IReadOnlyList<double> view; public F() => view = u;",
            "u[1] = x[1]; return view.Sum(v => Math.Cosh(v - 1));"
        ),
        ["list, in loops that have no closed form"] = (
            "List<double> u = [0, 0]; IReadOnlyList<double> view; public F() => view = u;",
            "u[1] = x[1]; double s = 9 + x[0]; while (s > 1) s /= 2; return s * view.Sum(v => Math.Cosh(v - 1));"
        ),
        ["vector"] = (
            Work + "Vector view; public F() => view = Vector.Build.Dense(u);",
            "x.CopyTo(u); return (view - 1).L2Norm();"
        ),
        ["matrix"] = (
            Work + "Matrix view; public F() => view = Matrix.Build.Dense(2, 3, u);",
            "x.CopyTo(u); return Math.Pow(view[1, 1] - 1, 2);"
        ),
        ["interpolant"] = (
            Work
                + "MathNet.Numerics.Interpolation.IInterpolation steps; public F() => steps = new MathNet.Numerics.Interpolation.StepInterpolation([0, 1, 2, 3, 4, 5], u);",
            "x.CopyTo(u); return Math.Pow(steps.Interpolate(2.5) - 1, 2) + x[0] * x[0];"
        ),
        ["stored query"] = (
            "World fit = new(); IEnumerable<double> line; public F() => line = new[] { 1.0, 2 }.Select(s => fit.A * s - 1);",
            "fit.A = x[0]; return line.Sum(r => r * r) + x[0] * x[0];"
        ),
        ["delegate on a count"] = (
            "int k; Func<double> next; public F() => next = () => k;",
            "k = (int)(1e6 * x[0]); return 1e-6 * next() + x[0] * x[0];"
        ),
        ["delegate on a counter"] = (
            "int k; Func<double> weight; public F() => weight = () => k;",
            "double f = 0; for (k = 0; k < 6; k++) f += weight() * Math.Cosh(x[k]); return f;"
        ),
        ["gradient alone"] = (
            Work + "Memory<double> view; public F() => view = u;",
            "x.CopyTo(u); return x[0] * view.Span[1];"
        ),
    };

    private static readonly Dictionary<string, (string Members, string Body)> ReadFirst = new()
    {
        ["spelled out"] = (
            Work,
            "double f = 0; for (int i = 0; i < 6; i++) { u[i] = u[i] + x[i]; f += Math.Pow(u[i] - 1, 2); } return f;"
        ),
        ["last point"] = (Work, "double f = Math.Pow(x[0] - 1, 2) + u[0]; u[0] = x[0]; return f;"),
        ["half cleared"] = (Work, "u[0] = 0; u[0] += x[0]; u[1] += x[1]; return u.Sum(v => Math.Pow(v - 1, 2));"),
    };

    private static readonly Dictionary<string, (string Members, string Body)> Sound = new()
    {
        ["fixed edges"] = (
            "double[] u = [1, 0, 0, 2];",
            "u[1] = x[0]; u[2] = x[1]; return u.Zip(u.Skip(1), (a, b) => (a - b) * (a - b)).Sum();"
        ),
        ["cleared afterwards"] = (
            Work,
            "for (int i = 0; i < 6; i++) u[i / 2] += x[i]; double f = u.Sum(v => Math.Pow(v - 1, 2)); Array.Clear(u); return f;"
        ),
        ["restored"] = (Work, "double old = u[2]; u[2] = x[0]; double f = u.Sum(Math.Cosh); u[2] = old; return f;"),
        ["view of another part"] = (
            "double[] u = [0, 0, 3, 4]; Memory<double> view; public F() => view = u.AsMemory(2);",
            "u[0] = x[0]; return Math.Pow(u[0] - view.Span[0], 2);"
        ),
        ["other rows"] = (
            Work + "double[][] rows = [[1, 2], [3]];",
            "x.CopyTo(u); return rows.Sum(row => Math.Pow(u[row.Length] - row[0], 2));"
        ),
    };

    private static readonly Lazy<Objectives> All = new(() =>
        new Objectives(Shared, [.. ReadUnseen.Values, .. ReadFirst.Values, .. Sound.Values])
    );

    public static TheoryData<string> Faulty => [.. ReadUnseen.Keys, .. ReadFirst.Keys];

    public static TheoryData<string> SoundNames => [.. Sound.Keys];

    [Theory]
    [MemberData(nameof(Faulty))]
    public void A_read_that_is_not_followed_is_refused_on_the_first_evaluation(string name)
    {
        string body = (ReadUnseen.TryGetValue(name, out var text) ? text : ReadFirst[name]).Body;
        string cause = ReadFirst.ContainsKey(name) ? "reads it before it writes it" : "cannot follow";
        IObjective objective = All.Value[body];

        // The memory then holds just what a call at this point leaves.
        objective.Value(new double[6]);
        Assert.Contains(cause, Assert.Throws<NotSupportedException>(() => objective.GradientAt(new double[6])).Message);
        Assert.Contains(cause, Assert.Throws<NotSupportedException>(() => objective.GradientAt(new double[6])).Message);
        Assert.Contains(
            cause,
            Assert.Throws<NotSupportedException>(() => Minimizer.Minimize(objective, new double[6])).Message
        );
        BatchException failure = Assert.Throws<BatchException>(() =>
            Minimizer.MinimizeMany([All.Value[body]], Arrays.Filled(6, 0.5), new MinimizeResult[1])
        );
        Assert.Contains(cause, failure.InnerException.Message);
    }

    [Fact]
    public void The_refusal_names_what_is_written() =>
        Assert.StartsWith(
            "The objective writes to 'world.Position', and",
            Assert.Throws<NotSupportedException>(() => All.Value[0].GradientAt(new double[6])).Message
        );

    [Theory]
    [MemberData(nameof(SoundNames))]
    public void An_array_that_is_only_partly_written_or_is_put_back_is_accepted(string name)
    {
        IObjective objective = All.Value[Sound[name].Body];
        Idiom.Check(objective);
        Assert.True(Minimizer.Minimize(objective, Arrays.Filled(6, 0.5)).Converged);
    }

    [Theory]
    [InlineData(
        Work,
        "double f = 0; for (int i = 0; i < 6; i++) { u[i] += x[i]; f += u[i] * u[i]; } return f;",
        "'u' is added to, but never set"
    )]
    [InlineData(
        "World fit = new(); Func<double, double> line;",
        "fit.A = x[0]; return line(2);",
        "may read a field that the method writes"
    )]
    public void What_the_source_shows_is_refused_at_build_time(string members, string body, string cause)
    {
        Microsoft.CodeAnalysis.Diagnostic refusal = Assert.Single(Objectives.Refusals(Shared, (members, body))[0]);
        Assert.Equal("HPCCG004", refusal.Id);
        Assert.Contains(cause, refusal.GetMessage(null));
    }

    [Fact]
    public void Solves_on_several_threads_may_share_one_with_no_closed_form()
    {
        IObjective objective = Objectives.Compile(
            "double[] u = new double[12]; static double Read(double[] u, int i) => u[2 * i] + u[i * 14 % 12 + 1];",
            "for (int i = 0; i < x.Length; i++) { u[2 * i] = x[i] - i; u[2 * i + 1] = 1; } double f = 0; for (int i = 0; i < x.Length; i++) f += Math.Cosh(Read(u, i) / 9); return f;"
        );
        Assert.False(new Passes(objective, new double[6]).Shape.IsVectorised);
        Parallel.For(0, 500, k => Assert.True(Minimizer.Minimize(objective, Arrays.Filled(6, k % 9)).Converged));
    }

    [Fact]
    public void Solves_on_several_threads_may_share_an_objective_that_writes()
    {
        IObjective objective = All.Value[Sound["other rows"].Body];
        Parallel.For(0, 2000, k => Assert.True(Minimizer.Minimize(objective, Arrays.Filled(6, k)).Converged));
    }
}
