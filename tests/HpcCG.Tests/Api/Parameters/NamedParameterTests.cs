namespace HpcCG.Tests.Api;

public class NamedParameterTests
{
    private static readonly Decay Start = new(1, 1, 0.5);

    [Fact]
    public void A_record_gives_the_answer_and_the_method_of_an_array()
    {
        double[] x = [1, 1, 0.5];
        MinimizeResult byIndex = Minimizer.Minimize(new DecayByIndex(Decay.Times, Decay.Readings), x);

        MinimizeResult<Decay> fit = Minimizer.Minimize(DecayFit.Usual, Start);

        Assert.True(fit.Converged);
        Assert.Equal(byIndex.Method, fit.Result.Method);
        Near.Equal(x, [fit.Parameters.Amplitude, fit.Parameters.Rate, fit.Parameters.Offset], 1e-9);
        Near.Equal(DecayFit.Usual.Value(fit.Parameters), fit.Value, 1e-12);
        Assert.Contains("Rate = 0.5355", fit.ToString());
    }

    [Theory]
    [InlineData("record P(double A, double B);", "A,B")]
    [InlineData("readonly record struct P(double B, double A);", "B,A")]
    [InlineData("record struct P(double A, double B) { public double Twice { get; } = 2 * A; }", "A,B")]
    [InlineData("record P { public required double B { get; init; } public double A { get; init; } = 7; }", "B,A")]
    [InlineData("struct P { public double A; public double B { get; set; } }", "B,A")]
    [InlineData("class P(double a) { public double A => a; public double B { get; set; } }", "A,B")]
    [InlineData("class P { public P(double b, double a) { A = a; B = b; } public readonly double A, B; }", "B,A")]
    [InlineData("record Q(double A); record P(double A, double B) : Q(A);", "A,B")]
    [InlineData("record Q { public double A { get; init; } } record P : Q { public double B { get; init; } }", "B,A")]
    public void The_generator_and_the_runtime_order_any_record_alike(string record, string names)
    {
        string source = $$"""
            {{record}}
            [Objective] partial class F { public double Value(P p) => Math.Cosh(p.A - 1) + Math.Pow(p.B - 2 * p.A, 2); }
            public static class Run
            {
                public static string Go()
                {
                    P best = Minimizer.Minimize(new F(), ParameterRecord.FromArray<P>([0.3, 0.4])).Parameters;
                    return $"{string.Join(",", ParameterRecord.NamesOf<P>())} {Math.Round(best.A, 5)} {Math.Round(best.B, 5)}";
                }
            }
            """;

        Assert.Equal($"{names} 1 2", Compiler.Generate(source).Load().GetType("Run").GetMethod("Go").Invoke(null, []));
    }

    [Theory]
    [InlineData("record P(double A, int N);", "HPCCG002")]
    [InlineData("record P(double A) { public string Label { get; init; } }", "HPCCG002")]
    [InlineData("class P { public double A { get; set => field = 2 * value; } }", "HPCCG006")]
    public void What_is_no_record_of_doubles_is_refused(string record, string id)
    {
        Generated generated = Compiler.Generate(
            record + "[Objective] partial class F { public double Value(P p) => p.A; }"
        );

        Assert.Equal(id, Assert.Single(generated.Diagnostics).Id);
    }

    [Fact]
    public void Bounds_are_records_too()
    {
        MinimizeOptions options = new MinimizeOptions()
            .WithLowerBounds(new Decay(0, 0, 0))
            .WithUpperBounds(new Decay(10, 0.4, 10));

        MinimizeResult<Decay> fit = Minimizer.Minimize(DecayFit.Usual, Start, options);

        Assert.Equal(0.4, fit.Parameters.Rate);
        Assert.Contains("no standard error: Rate", Uncertainty.FromLeastSquares(fit, 8).Message);
    }

    [Fact]
    public void A_fixed_parameter_keeps_the_value_of_each_start()
    {
        MinimizeOptions options = new() { Fixed = [nameof(Decay.Offset)] };
        Solver solver = new(3, options);
        double[] points = [1, 1, 0.5, 1, 1, 0.25];
        Minimizer.MinimizeMany<DecayFit>([DecayFit.Usual, DecayFit.Usual], points, new MinimizeResult[2], options);

        foreach ((int k, double offset) in new[] { 0.5, 0.25 }.Index())
        {
            double[] expected = [1, 1, offset];
            MinimizeOptions equal = new() { LowerBounds = [-99, -99, offset], UpperBounds = [99, 99, offset] };
            Minimizer.Minimize(new DecayByIndex(Decay.Times, Decay.Readings), expected, equal);

            Decay found = solver.Minimize(DecayFit.Usual, Start with { Offset = offset }).Parameters;

            Assert.Equal(offset, found.Offset);
            Near.Equal(expected, ParameterRecord.ToArray(found), 1e-7);
            Near.Equal(expected, points[(3 * k)..((3 * k) + 3)], 1e-7);
        }

        Assert.Null(solver.EffectiveOptions.LowerBounds);
        Assert.Equal(options.Fixed, solver.EffectiveOptions.Fixed);
    }

    [Fact]
    public void A_fixed_parameter_costs_no_degree_of_freedom()
    {
        var fit = Minimizer.Minimize(DecayFit.Usual, Start, new MinimizeOptions { Fixed = ["Offset"] });

        Uncertainty<Decay> errors = Uncertainty.FromLeastSquares(fit, observations: 8);

        Assert.True(errors.IsReliable);
        Assert.Equal(6, errors.DegreesOfFreedom);
        Assert.Equal([2], errors.Fixed);
        Near.Equal(errors.StandardErrors[0], errors.StandardErrorOf(p => p.At(0)), 1e-8);
    }

    [Fact]
    public void Constraints_take_the_record_and_a_warm_solver_follows_a_fixed_value()
    {
        Can best = Minimizer.Minimize(new LeastTin(2 * Math.PI), new Can(2, 1)).Parameters;
        Near.Equal([1, 2], [best.Radius, best.Height], 1e-7);

        Solver solver = new(2, new MinimizeOptions { Fixed = ["Radius"] });
        foreach (double radius in new[] { 1.0, 2, 0.5 })
        {
            Can found = solver.Minimize(new LeastTin(Math.PI), new Can(radius, 1)).Parameters;
            Near.Equal([radius, 1 / (radius * radius)], [found.Radius, found.Height], 1e-8);
        }
    }

    [Fact]
    public void An_overload_for_a_record_is_a_helper_where_another_takes_a_span()
    {
        double[] x = [2, 1, 1, 1];

        MinimizeResult result = Minimizer.Minimize(new TwoTins(), x);

        Assert.Equal(2, result.Multipliers.Count);
        Near.Equal([1, 2, 1, 2], x, 1e-7);
    }

    [Fact]
    public void Messages_use_the_names()
    {
        string Refusal(Action call) => Assert.ThrowsAny<ArgumentException>(call).Message;
        DecayFit fit = DecayFit.Usual;
        MinimizeOptions crossed = new() { LowerBounds = [0, 2, 0], UpperBounds = [9, 1, 9] };

        Assert.Contains("Rate is NaN", Refusal(() => Minimizer.Minimize(fit, Start with { Rate = double.NaN })));
        Assert.Contains("LowerBounds[Rate] = 2", Refusal(() => Minimizer.Minimize(fit, Start, crossed)));
        Assert.Contains("3 parameters: Amplitude, Rate, Offset", Refusal(() => Minimizer.Minimize(fit, new double[4])));
        Assert.Contains(
            "No parameter is called 'offset'. They are Amplitude, Rate, Offset.",
            Refusal(() => Minimizer.Minimize(fit, Start, new MinimizeOptions { Fixed = ["offset"] }))
        );
        Assert.Contains("where Rate has no effect", Minimizer.Minimize(new DecayFit([0, 0], [1, 2]), Start).Message);
    }

    [Fact]
    public void What_cannot_be_honoured_is_refused()
    {
        string Refusal(Action call) => Assert.ThrowsAny<ArgumentException>(call).Message;
        MinimizeOptions options = new() { Fixed = ["Rate"] };

        Assert.Contains("have none", Refusal(() => Minimizer.Minimize(x => x[0] * x[0], [1.0], options)));
        Assert.Contains(
            "starts are drawn",
            Refusal(() => Minimizer.MinimizeFromManyStarts(DecayFit.Usual, [0, 0, 0], [1, 1, 1], options: options))
        );
        Assert.Contains("not a record of doubles", Refusal(() => Minimizer.Minimize(x => x * x, 1.0)));
        Assert.Contains("changes the numbers", Refusal(() => Minimizer.Minimize(p => p.A, new Doubling(1))));
    }

    [Fact]
    public void A_start_that_is_refused_leaves_nothing_to_step()
    {
        Solver solver = new(2);
        solver.Start(new LeastTin(1), [1, 1]);

        Assert.Throws<ArgumentException>(() => solver.Start(DecayFit.Usual, [1, 1]));

        Assert.Throws<InvalidOperationException>(() => solver.Step());
    }

    [Fact]
    public void A_NaN_in_the_data_is_suggested()
    {
        MinimizeResult<Decay> fit = Minimizer.Minimize(new DecayFit([0, 1, 2], [3, double.NaN, 1]), Start);

        Assert.Equal(MinimizeStatus.NonFiniteStart, fit.Result.Status);
        Assert.Contains("Look at the data", fit.Message);
        Assert.Equal(Start, fit.Parameters);
    }

    private sealed record Doubling(double A)
    {
        public double A { get; } = 2 * A;
    }
}
