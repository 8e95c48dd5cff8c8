namespace HpcCG.Tests.Generators.Fuzzing;

/// <summary>Writes an objective that fills part of an array, and reads one element of a view: of that part, another part, or a copy.</summary>
internal sealed class RandomViews(int seed) : RandomText(seed)
{
    public const string Shared =
        "record Box(double[] Items); class Store { public double[] Items = [1, 2, 3, 4, 5, 6]; }";

    private static readonly (string Type, string Creation, string Read)[] Views =
    [
        ("Memory<double>", "ARRAY", "view.Span[AT]"),
        ("ReadOnlyMemory<double>", "ARRAY.AsMemory()", "view.Span[AT]"),
        ("ArraySegment<double>", "ARRAY", "view[AT]"),
        ("IReadOnlyList<double>", "ARRAY", "view[AT]"),
        ("IEnumerable<double>", "ARRAY.Select(v => 2 * v)", "view.ElementAt(AT)"),
        ("List<Box>", "[new(ARRAY)]", "view[0].Items[AT]"),
        ("double[][]", "[[1, 1, 1, 1, 1, 1], ARRAY]", "view.Sum(row => row[AT])"),
        ("Dictionary<int, double[]>", "new() { [7] = ARRAY }", "view[7][AT]"),
        ("Vector", "Vector.Build.Dense(ARRAY)", "view[AT]"),
        ("Matrix", "Matrix.Build.Dense(6, 1, ARRAY)", "view[AT, 0]"),
    ];

    public bool ReadsWhatItWrites { get; private set; }

    public (string Members, string Body) Write()
    {
        (string type, string creation, string read) = Views[Dice.Next(Views.Length)];
        string array = Pick("own", "store.Items");
        bool isCopy = Chance(0.25);
        (int written, int at) = (Dice.Next(1, 7), Dice.Next(6));
        ReadsWhatItWrites = !isCopy && at < written;
        string fill = Pick(
            $"for (int i = 0; i < {written}; i++) {array}[i] = x[i] * x[0];",
            $"x.AsSpan(0, {written}).CopyTo({array});",
            $"{array}.AsSpan(0, {written}).Fill(x[1]);"
        );
        return (
            $"double[] own = [1, 2, 3, 4, 5, 6]; Store store = new(); {type} view; public F() => view = {creation.Replace("ARRAY", isCopy ? $"{array}.ToArray()" : array)};",
            $"{fill} return {array}.Sum(v => v * v) + {Pick("1", "x[2]", "1e-4")} * Math.Sin({read.Replace("AT", $"{at}")});"
        );
    }
}
