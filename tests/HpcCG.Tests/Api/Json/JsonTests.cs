using System.Text.Json;
using System.Text.Json.Serialization;

namespace HpcCG.Tests.Api;

public class JsonTests
{
    public static TheoryData<string> Settings => ["default", "web", "generated"];

    [Theory]
    [MemberData(nameof(Settings))]
    public void Every_property_of_a_result_survives(string settings)
    {
        MinimizeResult[] results =
        [
            Minimizer.Minimize(new DecayFit([0, 1], [1, double.NaN]), [1.0, 1, 1]),
            Minimizer.Minimize(new DecayFit([0, 0], [1, 2]), [1.0, 1, 1]),
            Minimizer.Minimize(new LeastTin(1), [1.0, 1]),
            Minimizer.Minimize(DecayFit.Usual, [1.0, 1, 1], Preset.NmlsArmijo),
            default,
        ];

        Assert.All(results, result => AssertSame(result, RoundTrip(result, settings)));
        Assert.True(double.IsNaN(results[0].Value));
        Assert.Equal(1, results[1].UndeterminedVariable);
        Assert.Single(results[2].Multipliers);
    }

    [Theory]
    [MemberData(nameof(Settings))]
    public void An_uncertainty_survives_with_its_NaNs_and_still_answers(string settings)
    {
        var fit = Minimizer.Minimize(DecayFit.Usual, new Decay(1, 1, 0.5), new MinimizeOptions { Fixed = ["Offset"] });
        Uncertainty<Decay> errors = Uncertainty.FromLeastSquares(fit, 8);

        Uncertainty<Decay> read = RoundTrip(errors, settings);

        AssertSame(errors, read);
        AssertSame(errors, RoundTrip<Uncertainty>(errors, settings));
        Assert.True(double.IsNaN(read.Covariance[2, 2]));
        Assert.Equal(errors.Report(), read.Report());
        Assert.Equal(errors.IntervalOf(p => p.HalfLife), read.IntervalOf(p => p.HalfLife));
        Assert.Equal(errors.Interval("Offset"), RoundTrip(errors.Interval("Offset"), settings));
    }

    [Theory]
    [MemberData(nameof(Settings))]
    public void Named_results_and_many_starts_survive(string settings)
    {
        var fit = Minimizer.Minimize(DecayFit.Usual, new Decay(1, 1, 0.5));
        ManyStartsResult found = Minimizer.MinimizeFromManyStarts(DecayFit.Usual, [1, 0.1, 0], [9, 2, 1], starts: 5);

        MinimizeResult<Decay> read = RoundTrip(fit, settings);

        Assert.Equal(fit.Parameters, read.Parameters);
        AssertSame(fit.Result, read.Result);
        Assert.Throws<ArgumentException>(() => Uncertainty.FromLeastSquares(read, 8));
        Assert.Equal(found.Best.X, RoundTrip(found, settings).Minima[0].X);
        Assert.Matches(
            @"^f = 0.0214\d+ at Amplitude = 5.004\d+, Rate = [\d.]+, Offset = [\d.]+, from 5 starts$",
            found.ToString()
        );
    }

    [Theory]
    [InlineData("[[1, 2]]")]
    [InlineData("[[\"one\"]]")]
    [InlineData("3")]
    public void A_bad_matrix_is_refused(string matrix) =>
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Uncertainty>($$"""{"Covariance": {{matrix}}}"""));

    private static T RoundTrip<T>(T value, string settings)
    {
        JsonSerializerOptions options = settings switch
        {
            "web" => JsonSerializerOptions.Web,
            "generated" => StoredTypes.Default.Options,
            _ => JsonSerializerOptions.Default,
        };
        return JsonSerializer.Deserialize<T>(JsonSerializer.Serialize(value, options), options);
    }

    private static void AssertSame<T>(T expected, T actual) =>
        Assert.All(
            actual.GetType().GetProperties(),
            property => Assert.Equal(ItemsOf(property.GetValue(expected)), ItemsOf(property.GetValue(actual)))
        );

    private static object[] ItemsOf(object value) =>
        value is System.Collections.IEnumerable items ? [.. items.Cast<object>()] : [value];
}

[JsonSerializable(typeof(MinimizeResult<Decay>))]
[JsonSerializable(typeof(ManyStartsResult))]
[JsonSerializable(typeof(Uncertainty))]
[JsonSerializable(typeof(Uncertainty<Decay>))]
[JsonSerializable(typeof(ConfidenceInterval))]
internal sealed partial class StoredTypes : JsonSerializerContext;
