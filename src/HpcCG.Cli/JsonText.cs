using System.Text.Json.Nodes;

namespace HpcCG.Cli;

internal static class JsonText
{
    /// <summary>JSON has no NaN.</summary>
    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    public static JsonArray Of(double[] values) => [.. values.Select(value => (JsonNode?)Finite(value))];

    public static JsonObject Of(OrderedDictionary<string, double> values) =>
        new(values.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)Finite(entry.Value))));
}
