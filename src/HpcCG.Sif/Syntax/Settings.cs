namespace HpcCG.Sif.Syntax;

/// <summary>The parameters that a file offers to be changed, and the other values that its comments list for them.</summary>
internal sealed class Settings
{
    private readonly OrderedDictionary<string, Card> offered = [];
    private readonly ILookup<string, double> listed;

    public Settings(SourceLine[] lines)
    {
        (Card Card, bool IsActive)[] marked =
        [
            .. lines
                .Where(line => line.Text is [' ' or '*', 'I' or 'R', 'E', ' ', ..])
                .Select(line => (Card: new Card(line.Number, line.Text), !line.IsComment))
                .Where(entry => entry.Card is { IsSettable: true, Field4.Value: not null }),
        ];
        foreach ((Card card, _) in marked.Where(entry => entry.IsActive))
        {
            offered[card.Field2.Text] = card;
        }

        listed = marked.ToLookup(entry => entry.Card.Field2.Text, entry => entry.Card.Number4);
    }

    public string Defaults => Format(offered.Select(entry => KeyValuePair.Create(entry.Key, entry.Value.Number4)));

    /// <summary>The first integer with several values sets the size. Those with as many values as it has go in step with it.</summary>
    public string[] Listed
    {
        get
        {
            string[] varied = [.. offered.Keys.Where(name => offered[name].Code == "IE" && listed[name].Count() > 1)];
            int count = varied is [var first, ..] ? listed[first].Count() : 0;
            IEnumerable<KeyValuePair<string, double>> Choice(int k) =>
                varied
                    .Where(name => listed[name].Count() == count)
                    .Select(name => KeyValuePair.Create(name, listed[name].ElementAt(k)));
            return
            [
                .. Enumerable
                    .Range(0, count)
                    .OrderBy(k => Choice(k).First().Value)
                    .Select(k => Format(Choice(k)))
                    .Distinct(),
            ];
        }
    }

    public static string Format(IEnumerable<KeyValuePair<string, double>> values) =>
        string.Join(',', values.Select(entry => Invariant($"{entry.Key}={entry.Value}")));

    /// <summary>Reads text such as "N=200,M=400", into the file's order and spelling.</summary>
    public OrderedDictionary<string, double> Parse(string text)
    {
        Dictionary<string, double> given = [];
        foreach (
            string setting in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        )
        {
            (string name, double value) = ParseOne(setting);
            if (!given.TryAdd(name, value))
            {
                throw new SifException(0, $"{name} is set twice");
            }
        }

        return new(offered.Keys.Where(given.ContainsKey).Select(name => KeyValuePair.Create(name, given[name])));
    }

    private (string Name, double Value) ParseOne(string setting)
    {
        if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, [_, ..] text])
        {
            throw new SifException(0, $"'{setting}' is not of the form name=value");
        }

        string name =
            (
                offered.ContainsKey(key)
                    ? key
                    : offered.Keys.FirstOrDefault(known => known.Equals(key, StringComparison.OrdinalIgnoreCase))
            )
            ?? throw new SifException(
                0,
                offered.Count == 0 ? "it has no parameters" : $"it has no parameter '{key}'. It has {Defaults}"
            );
        bool isInteger = offered[name].Code == "IE";
        return
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            && (!isInteger || double.IsInteger(value))
            ? (name, value)
            : throw new SifException(
                0,
                $"{name} must be {(isInteger ? "a whole number" : "a number")}, but is '{text}'"
            );
    }
}
