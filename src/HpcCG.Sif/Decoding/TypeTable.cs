using HpcCG.Sif.Functions;
using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Decoding;

/// <summary>The types of element, or those of group, and the lines that give a use its type and its parameters.</summary>
internal sealed class TypeTable(string kind, FunctionPart definitions, Parameters parameters)
{
    private readonly NameTable<FunctionType> types = new($"{kind} type");
    private FunctionType? defaultType;

    /// <summary>Adds the one or two names of a line to one of its type's lists.</summary>
    public void Declare(Card card, Func<FunctionType, List<string>> listOf)
    {
        string name = card.Field2.Text;
        FunctionType type = types.Find(name) ?? types.Add(card, name, new FunctionType(name, card.Line));
        if (type.Body is not null)
        {
            throw card.Fault($"the {kind} type '{name}' is already in use");
        }

        foreach (Name member in new[] { card.Field3, card.Field5 }.Where(member => !member.IsBlank))
        {
            List<string> list = listOf(type);
            bool isTaken =
                FunctionType.IndexIn(
                    [.. list, .. list == type.Parameters ? type.Variables : type.Parameters],
                    member.Text
                ) >= 0;
            list.Add(isTaken ? throw card.Fault($"the type '{name}' has '{member}' twice") : member.Text);
        }
    }

    public void SetDefault(Card card) => defaultType = Use(card);

    public void SetType(Card card, FunctionUse use)
    {
        FunctionType type = Use(card);
        if (use.Type is null)
        {
            use.Take(type);
        }
        else if (use.Type != type)
        {
            throw card.Fault($"the {kind} '{use.Name}' already has the type '{use.Type.Name}'");
        }
    }

    public void ApplyDefault(FunctionUse use)
    {
        if (use.Type is null && defaultType is not null)
        {
            use.Take(defaultType);
        }
    }

    public FunctionType TypeOf(Card card, FunctionUse use)
    {
        ApplyDefault(use);
        return use.Type ?? throw card.Fault($"the {kind} '{use.Name}' has no type");
    }

    public void SetParameters(Card card, FunctionUse use)
    {
        FunctionType type = TypeOf(card, use);
        foreach ((string name, double value, _) in parameters.Entries(card))
        {
            int index = FunctionType.IndexIn(type.Parameters, name);
            use.Parameters[index >= 0 ? index : throw card.Fault($"the type '{type.Name}' has no parameter '{name}'")] =
                value;
        }
    }

    public void CheckParameters(FunctionUse use)
    {
        if (Array.FindIndex(use.Parameters, double.IsNaN) is >= 0 and var index)
        {
            throw new SifException(
                use.Origin.Line,
                $"the {kind} '{use.Name}' has no value for its parameter '{use.Type!.Parameters[index]}'"
            );
        }
    }

    private FunctionType Use(Card card)
    {
        FunctionType type = types.Get(card, card.Field3.Text);
        if (type.Variables.Count == 0 || (kind == "group" && type.Variables.Count > 1))
        {
            throw new SifException(type.Line, $"the {kind} type '{type.Name}' has {type.Variables.Count} variables");
        }

        type.Body ??= BodyReader.Read(type, definitions);
        return type;
    }
}
