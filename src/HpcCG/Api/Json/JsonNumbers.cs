using System.Globalization;
using System.Text.Json;

namespace HpcCG.CompilerServices;

/// <summary>Arrays of doubles in JSON. It has no number for NaN or an infinity, so those are strings, as System.Text.Json spells them.</summary>
internal static class JsonNumbers
{
    public static JsonElement.ArrayEnumerator ItemsOf(JsonElement array) =>
        array.ValueKind == JsonValueKind.Array
            ? array.EnumerateArray()
            : throw new JsonException($"An array was expected, and not {array.ValueKind}.");

    public static double[] Read(JsonElement array) => [.. ItemsOf(array).Select(ReadOne)];

    public static void Write(Utf8JsonWriter writer, IEnumerable<double> numbers)
    {
        writer.WriteStartArray();
        foreach (double number in numbers)
        {
            if (double.IsFinite(number))
            {
                writer.WriteNumberValue(number);
            }
            else
            {
                writer.WriteStringValue(number.ToString(CultureInfo.InvariantCulture));
            }
        }

        writer.WriteEndArray();
    }

    private static double ReadOne(JsonElement item) =>
        double.TryParse(item.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new JsonException($"A number was expected, and not {item.GetRawText()}.");
}
