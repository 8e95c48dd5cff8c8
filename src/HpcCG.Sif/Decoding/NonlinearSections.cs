using HpcCG.Sif.Functions;
using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Decoding;

/// <summary>Reads the sections that declare types of element and of group, and those that use them.</summary>
internal sealed class NonlinearSections(
    Model model,
    Parameters parameters,
    LoopRunner loops,
    (FunctionPart Elements, FunctionPart Groups) definitions
)
{
    private readonly TypeTable elementTypes = new("element", definitions.Elements, parameters);
    private readonly TypeTable groupTypes = new("group", definitions.Groups, parameters);
    private readonly NameTable<Element> elements = new("element");

    public void ReadElementType(Card card) =>
        elementTypes.Declare(
            card,
            card.Code switch
            {
                "EV" => type => type.Variables,
                "IV" => type => type.InternalVariables,
                "EP" => type => type.Parameters,
                _ => throw card.Misplaced("ELEMENT TYPE"),
            }
        );

    public void ReadGroupType(Card card) =>
        groupTypes.Declare(
            card,
            card.Code switch
            {
                "GV" => type => type.Variables,
                "GP" => type => type.Parameters,
                _ => throw card.Misplaced("GROUP TYPE"),
            }
        );

    public void ReadElementUse(Card card)
    {
        switch (card.Kind)
        {
            case "T" when card.Field2.IsDefault:
                elementTypes.SetDefault(card);
                break;
            case "T":
                elementTypes.SetType(card, ElementOf(card));
                break;
            case "V":
                SetVariable(card, ElementOf(card));
                break;
            case "P":
                elementTypes.SetParameters(card, ElementOf(card));
                break;
            default:
                throw card.Misplaced("ELEMENT USES");
        }
    }

    public void ReadGroupUse(Card card)
    {
        switch (card.Kind)
        {
            // A default can only be of a type, so its code may be left out.
            case "T" or "" when card.Field2.IsDefault:
                groupTypes.SetDefault(card);
                break;
            case "T":
                groupTypes.SetType(card, GroupOf(card));
                break;
            case "E":
                AddElements(card, GroupOf(card));
                break;
            case "P":
                groupTypes.SetParameters(card, GroupOf(card));
                break;
            default:
                throw card.Misplaced("GROUP USES");
        }
    }

    /// <summary>Gives the groups their default type, and checks that all that is used is complete.</summary>
    public void Finish()
    {
        foreach (Group group in model.Groups.All)
        {
            groupTypes.ApplyDefault(group);
            groupTypes.CheckParameters(group);
            foreach (Term term in group.Terms.Where(term => term.Element is not null))
            {
                elementTypes.CheckParameters(term.Element!);
                CheckVariables(term.Element!);
            }
        }
    }

    private static void CheckVariables(Element element)
    {
        if (Array.IndexOf(element.Variables, -1) is >= 0 and var index)
        {
            throw new SifException(
                element.Origin.Line,
                $"the element '{element.Name}' has no variable for '{element.Type!.Variables[index]}'"
            );
        }
    }

    private Element ElementOf(Card card)
    {
        string name = parameters.Expand(card, card.Field2);
        return elements.Find(name) ?? elements.Add(card, name, new Element(name, loops.OriginOf(card)));
    }

    private Group GroupOf(Card card) => model.Groups.Get(card, parameters.Expand(card, card.Field2));

    /// <summary>A variable that no linear term has may first appear here.</summary>
    private void SetVariable(Card card, Element element)
    {
        FunctionType type = elementTypes.TypeOf(card, element);
        int index = FunctionType.IndexIn(type.Variables, card.Field3.Text);
        element.Variables[
            index >= 0 ? index : throw card.Fault($"the type '{type.Name}' has no variable '{card.Field3}'")
        ] = model.DeclareVariable(card, parameters.Expand(card, card.Field5)).Index;
        element.Site = card.Line;
    }

    private void AddElements(Card card, Group group)
    {
        foreach ((string name, double weight, int slot) in parameters.Entries(card, blank: 1))
        {
            model.AddTerm(card, group, new Term(loops.OriginOf(card, slot), weight, elements.Get(card, name)));
        }
    }
}
