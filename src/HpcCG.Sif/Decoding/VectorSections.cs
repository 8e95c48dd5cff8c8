using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Decoding;

/// <summary>Reads the constants, ranges, bounds and start. A file may name several vectors of each, and the first is taken.</summary>
internal sealed class VectorSections(Model model, Parameters parameters)
{
    private readonly Dictionary<SectionKind, string> firstVectors = [];

    public void ReadConstant(Card card)
    {
        foreach ((Group group, double value) in GroupEntries(card, SectionKind.Constants))
        {
            group.Constant = value;
        }
    }

    public void ReadRange(Card card)
    {
        foreach ((Group group, double value) in GroupEntries(card, SectionKind.Ranges))
        {
            group.Range = value;
        }
    }

    public void ReadStart(Card card)
    {
        if (card.Kind is not ("" or "V" or "M"))
        {
            throw card.Misplaced("START POINT");
        }

        if (!IsOfFirstVector(card, SectionKind.StartPoint) || card.Kind == "M")
        {
            return;
        }

        foreach ((string name, double value, _) in parameters.Entries(card))
        {
            bool isMultiplier =
                card.Kind == "" && model.Variables.Find(name) is null && model.Groups.Find(name) is not null;
            if (!isMultiplier)
            {
                VariableCalled(card, name).Start = value;
            }
        }
    }

    public void ReadBound(Card card)
    {
        if (!IsOfFirstVector(card, SectionKind.Bounds))
        {
            return;
        }

        ProblemVariable variable = VariableCalled(card, parameters.Expand(card, card.Field3));
        (double? lower, double? upper) = BoundsOf(card);
        variable.Lower = lower ?? variable.Lower;
        variable.Upper = upper ?? variable.Upper;

        // As in MPS, either half of x <= 0 replaces the default of x >= 0.
        if (model.DefaultVariable is { Lower: null, Upper: null })
        {
            variable.Lower ??= upper == 0 ? double.NegativeInfinity : null;
            variable.Upper ??= card.Code is "MI" or "XM" ? 0 : null;
        }
    }

    private (double? Lower, double? Upper) BoundsOf(Card card) =>
        card.Code switch
        {
            "LO" or "XL" or "ZL" => (parameters.NumberOf(card), null),
            "UP" or "XU" or "ZU" => (null, parameters.NumberOf(card)),
            "FX" or "XX" or "ZX" => (parameters.NumberOf(card), parameters.NumberOf(card)),
            "FR" or "XR" => (double.NegativeInfinity, double.PositiveInfinity),
            "MI" or "XM" => (double.NegativeInfinity, null),
            "PL" or "XP" => (null, double.PositiveInfinity),
            _ => throw card.Misplaced("BOUNDS"),
        };

    private IEnumerable<(Group Group, double Value)> GroupEntries(Card card, SectionKind section)
    {
        // Published files repeat the group's kind here.
        if (card.Kind is not ("" or "N" or "E" or "L" or "G"))
        {
            throw card.Misplaced(section.ToString().ToUpperInvariant());
        }

        return IsOfFirstVector(card, section)
            ? parameters
                .Entries(card)
                .Select(entry =>
                    (entry.Name == Name.Default ? model.DefaultGroup : model.Groups.Get(card, entry.Name), entry.Value)
                )
            : [];
    }

    private ProblemVariable VariableCalled(Card card, string name) =>
        name == Name.Default ? model.DefaultVariable : model.Variables.Get(card, name);

    private bool IsOfFirstVector(Card card, SectionKind section) =>
        firstVectors.TryAdd(section, card.Field2.Text) || firstVectors[section] == card.Field2.Text;
}
