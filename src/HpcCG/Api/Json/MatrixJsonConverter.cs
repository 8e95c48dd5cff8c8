using System.Text.Json;
using System.Text.Json.Serialization;

namespace HpcCG.CompilerServices;

/// <summary>Stores a matrix as an array of rows. It is public for the code that System.Text.Json generates.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MatrixJsonConverter : JsonConverter<double[,]>
{
    /// <inheritdoc/>
    public override double[,] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        double[][] rows = [.. JsonNumbers.ItemsOf(JsonElement.ParseValue(ref reader)).Select(JsonNumbers.Read)];
        if (Array.Exists(rows, row => row.Length != rows.Length))
        {
            throw new JsonException("The matrix must be square.");
        }

        double[,] matrix = new double[rows.Length, rows.Length];
        for (int k = 0; k < matrix.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, rows.Length);
            matrix[i, j] = rows[i][j];
        }

        return matrix;
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, double[,] value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        for (int i = 0; i < value.GetLength(0); i++)
        {
            JsonNumbers.Write(writer, Enumerable.Range(0, value.GetLength(1)).Select(j => value[i, j]));
        }

        writer.WriteEndArray();
    }
}
