namespace HpcCG.Sif.Syntax;

/// <summary>Cuts the first part of a file, from NAME to ENDATA, into sections and loops.</summary>
internal sealed class DataParser
{
    private static readonly Dictionary<string, SectionKind> Headings = new()
    {
        ["VARIABLES"] = SectionKind.Variables,
        ["COLUMNS"] = SectionKind.Variables,
        ["GROUPS"] = SectionKind.Groups,
        ["ROWS"] = SectionKind.Groups,
        ["CONSTRAINTS"] = SectionKind.Groups,
        ["CONSTANTS"] = SectionKind.Constants,
        ["RHS"] = SectionKind.Constants,
        ["RHS'"] = SectionKind.Constants,
        ["RANGES"] = SectionKind.Ranges,
        ["BOUNDS"] = SectionKind.Bounds,
        ["START POINT"] = SectionKind.StartPoint,
        ["QUADRATIC"] = SectionKind.Quadratic,
        ["HESSIAN"] = SectionKind.Quadratic,
        ["QUADS"] = SectionKind.Quadratic,
        ["QUADOBJ"] = SectionKind.Quadratic,
        ["QSECTION"] = SectionKind.Quadratic,
        ["QMATRIX"] = SectionKind.Quadratic,
        ["ELEMENT TYPE"] = SectionKind.ElementType,
        ["ELEMENT USES"] = SectionKind.ElementUses,
        ["GROUP TYPE"] = SectionKind.GroupType,
        ["GROUP USES"] = SectionKind.GroupUses,
        ["OBJECT BOUND"] = SectionKind.ObjectBound,
    };

    private readonly Stack<Loop> open = [];

    /// <summary>Takes the part's lines from the queue.</summary>
    public DataParser(Queue<SourceLine> lines)
    {
        if (!lines.TryDequeue(out SourceLine line) || line.Text.Split(' ')[0] != "NAME")
        {
            throw new SifException(Math.Max(line.Number, 1), "a SIF file must begin with NAME");
        }

        Name = line.Text["NAME".Length..].Trim().Split(' ')[0];
        while (true)
        {
            line = lines.TryDequeue(out SourceLine next)
                ? next.Checked()
                : throw line.Fault("the file ends with no ENDATA");
            if (!line.IsHeading)
            {
                Add(new Card(line.Number, line.Text));
            }
            else if (!Begin(line))
            {
                return;
            }
        }
    }

    public string Name { get; }

    public List<Section> Sections { get; } = [new(SectionKind.Name, "NAME")];

    /// <summary>Every line but those that open and close loops.</summary>
    public List<Card> Cards { get; } = [];

    private List<Statement> Body => open.TryPeek(out Loop? loop) ? loop.Body : Sections[^1].Body;

    /// <summary>False at the end of the part.</summary>
    private bool Begin(SourceLine line)
    {
        if (open.TryPeek(out Loop? loop))
        {
            throw loop.Fault($"the loop over {loop.Counter} has no OD or ND before {line.Heading}");
        }

        if (Headings.TryGetValue(line.Heading, out SectionKind kind))
        {
            Sections.Add(new Section(kind, line.Heading));
            return true;
        }

        return line.Heading switch
        {
            "ENDATA" => false,
            "FIXED FORMAT" => true,
            "FREE FORMAT" => throw line.Fault("FREE FORMAT is not read. Put the fields in their columns"),
            _ => throw line.Fault($"'{line.Heading}' is not a section. A line of data begins with a space"),
        };
    }

    private void Add(Card card)
    {
        switch (card.Code)
        {
            case "DO":
                Open(new Loop(card.Line, card.Field2.Text, card.Field3.Text, card.Field5.Text));
                break;
            case "DI":
                Loop stepped =
                    open.FirstOrDefault(loop => loop.Counter == card.Field2.Text)
                    ?? throw card.Fault($"there is no loop over '{card.Field2}' to give a step to");
                stepped.Step = card.Field3.Text;
                break;
            case "OD":
                // Published files misname the counter here, and repeat an OD or an ND. Neither leaves a doubt.
                open.TryPop(out _);
                break;
            case "ND":
                open.Clear();
                break;
            default:
                Body.Add(card);
                Cards.Add(card);
                break;
        }
    }

    private void Open(Loop loop)
    {
        if (open.Count == SifLimits.LoopDepth)
        {
            throw loop.Fault($"loops may be nested at most {SifLimits.LoopDepth} deep");
        }

        Body.Add(loop);
        open.Push(loop);
    }
}
