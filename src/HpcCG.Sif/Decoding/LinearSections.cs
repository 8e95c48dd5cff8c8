using HpcCG.Sif.Functions;
using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Decoding;

/// <summary>Reads the sections that declare variables and groups, with their linear and quadratic terms.</summary>
internal sealed class LinearSections(Model model, Parameters parameters, LoopRunner loops)
{
    private const string Scale = "'SCALE'";

    private readonly FunctionType product = FunctionType.CreateProduct();

    public void ReadVariable(Card card)
    {
        if (card.Kind != "")
        {
            throw card.Misplaced("VARIABLES");
        }

        ProblemVariable variable = model.DeclareVariable(card, parameters.Expand(card, card.Field2));
        if (card.Field3.Text is "'INTEGER'" or "'ZERO-ONE'" or "INTEGER" or "ZERO-ONE")
        {
            return;
        }

        // A variable's scale is advice to a solver, and no part of the problem.
        foreach ((string group, double value, int slot) in parameters.Entries(card).Where(entry => entry.Name != Scale))
        {
            model.AddTerm(
                card,
                model.Groups.Get(card, group),
                new Term(loops.OriginOf(card, slot), value, null, variable.Index)
            );
        }
    }

    public void ReadGroup(Card card)
    {
        char kind = card.Kind is "N" or "E" or "L" or "G" or "DN" or "DE" or "DL" or "DG"
            ? card.Kind[^1]
            : throw card.Misplaced("GROUPS");
        string name = parameters.Expand(card, card.Field2);
        Group group =
            model.Groups.Find(name) ?? model.Groups.Add(card, name, new Group(name, loops.OriginOf(card), kind));
        foreach ((string entry, double value, int slot) in parameters.Entries(card))
        {
            if (entry == Scale)
            {
                group.Scale = value != 0 ? value : throw card.Fault($"the group '{name}' has a scale of zero");
            }
            else if (card.Kind[0] == 'D')
            {
                AddMultiple(card, group, model.Groups.Get(card, entry), value);
            }
            else
            {
                int variable = model.Variables.Get(card, entry).Index;
                model.AddTerm(card, group, new Term(loops.OriginOf(card, slot), value, null, variable));
            }
        }
    }

    /// <summary>An entry off the diagonal stands for its mirror image too.</summary>
    public void ReadQuadratic(Card card)
    {
        int row =
            card.Kind == ""
                ? model.Variables.Get(card, parameters.Expand(card, card.Field2)).Index
                : throw card.Misplaced("QUADRATIC");
        foreach ((string name, double value, int slot) in parameters.Entries(card))
        {
            int column = model.Variables.Get(card, name).Index;
            Element element = new("", loops.OriginOf(card, slot));
            element.Take(product);
            element.Variables[0] = row;
            element.Variables[1] = column;
            model.AddTerm(card, model.Quadratic, new Term(element.Origin, row == column ? value / 2 : value, element));
        }
    }

    private void AddMultiple(Card card, Group group, Group other, double factor)
    {
        foreach (Term term in other.Terms.ToArray())
        {
            model.AddTerm(card, group, term with { Weight = factor * term.Weight });
        }
    }
}
