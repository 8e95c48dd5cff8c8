using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Functions;

/// <summary>A line of a function, joined with the lines that continue it.</summary>
internal sealed record FunctionLine(SourceLine Source, string Text)
{
    public string Code => Card.Columns(Source.Text, 2, 3);

    public string Field2 => Card.Columns(Source.Text, 5, 14);

    public string Field3 => Card.Columns(Source.Text, 15, 24);
}

/// <summary>The ELEMENTS or the GROUPS part of a file, cut into its temporaries, its globals and the lines of each type.</summary>
internal sealed class FunctionPart(string heading)
{
    private List<FunctionLine>? current;

    public string Heading => heading;

    public Dictionary<string, DataType> Temporaries { get; } = [];

    public List<FunctionLine> Globals { get; } = [];

    /// <summary>The lines of each type, its T line first.</summary>
    public Dictionary<string, List<FunctionLine>> Individuals { get; } = [];

    /// <summary>Takes the two parts, where they are there. Whatever follows them is Fortran, which matters only if it is called.</summary>
    public static (FunctionPart Elements, FunctionPart Groups) ReadBoth(Queue<SourceLine> lines)
    {
        FunctionPart elements = new("ELEMENTS");
        FunctionPart groups = new("GROUPS");
        while (lines.TryDequeue(out SourceLine line) && line.Text.Split(' ')[0] is "ELEMENTS" or "GROUPS")
        {
            (line.Text[0] == 'E' ? elements : groups).Read(line, lines);
        }

        return (elements, groups);
    }

    private void Read(SourceLine line, Queue<SourceLine> lines)
    {
        string section = "";
        while (section != "ENDATA")
        {
            line = lines.TryDequeue(out SourceLine next)
                ? next.Checked()
                : throw line.Fault($"{heading} ends with no ENDATA");
            if (line.IsHeading)
            {
                section = line.Heading is "TEMPORARIES" or "GLOBALS" or "INDIVIDUALS" or "ENDATA"
                    ? line.Heading
                    : throw line.Fault($"'{line.Heading}' is not a section of {heading}");
                current = section == "GLOBALS" ? Globals : null;
            }
            else
            {
                Add(section, new FunctionLine(line, Card.Columns(line.Text, 25, 65)));
            }
        }
    }

    private void Add(string section, FunctionLine line)
    {
        if (section == "TEMPORARIES")
        {
            Declare(line);
        }
        else if (section == "INDIVIDUALS" && line.Code == "T")
        {
            current = Individuals.TryAdd(line.Field2, [line])
                ? Individuals[line.Field2]
                : throw line.Source.Fault($"the type '{line.Field2}' is defined twice");
        }
        else if (line.Code is [var continued, '+'])
        {
            FunctionLine last =
                current is [.., var above] && above.Code == $"{continued}"
                    ? above
                    : throw line.Source.Fault($"there is no {continued} line above for this to continue");
            current[^1] = last with { Text = last.Text + line.Text };
        }
        else if (current is not null)
        {
            current.Add(line);
        }
        else if (section != "" || line.Code is not ("EV" or "IV" or "EP"))
        {
            // Some published files repeat their declarations of types here.
            throw line.Source.Fault($"the code '{line.Code}' does not belong here");
        }
    }

    private void Declare(FunctionLine line)
    {
        if (line.Code == "M")
        {
            return;
        }

        Temporaries[line.Field2.ToUpperInvariant()] = line.Code switch
        {
            "R" => DataType.Real,
            "I" => DataType.Integer,
            "L" => DataType.Logical,
            "F" => throw line.Source.Fault($"{line.Field2} is external Fortran, which cannot be compiled"),
            _ => throw line.Source.Fault($"the code '{line.Code}' does not belong in TEMPORARIES"),
        };
    }
}
