using System.Text.Json;
using System.Text.Json.Serialization;

namespace HpcCG.CompilerServices;

/// <summary>Stores multipliers as an array. It is public for the code that System.Text.Json generates.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MultiplierJsonConverter : JsonConverter<MultiplierList>
{
    /// <inheritdoc/>
    public override MultiplierList Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        double[] values = JsonNumbers.Read(JsonElement.ParseValue(ref reader));
        MultiplierStore store = new();
        values.CopyTo(store.Overwrite(values.Length));
        return new MultiplierList(store, store.Version);
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, MultiplierList value, JsonSerializerOptions options) =>
        JsonNumbers.Write(writer, value);
}
