namespace HpcCG.Harness.Input;

internal readonly record struct Row(Table Table, int Line, string[] Fields)
{
    /// <summary>Whether a comma in a field cannot be one that parts fields.</summary>
    public bool HasDecimalCommas => Table.Delimiter != ",";

    /// <summary>The field, or empty text if the column or the field is missing.</summary>
    public string this[Column column] => this[Table.IndexOf(column)];

    public string this[int index] => index >= 0 && index < Fields.Length ? Fields[index] : "";

    public InputException Fault(string cause) => new(Describe(cause));

    public void Warn(string cause) => Table.Warnings.Add(Describe(cause));

    /// <summary>Runs a reader of fields, adding this row's place to any complaint.</summary>
    public T Locate<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException exception)
        {
            throw Fault(exception.Message);
        }
    }

    private string Describe(string cause) => $"{Table.Source}, line {Line}: {cause.TrimEnd('.')}.";
}
