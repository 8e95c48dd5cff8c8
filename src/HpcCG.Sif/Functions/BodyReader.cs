using HpcCG.Sif.Syntax;

namespace HpcCG.Sif.Functions;

/// <summary>Reads the value of one type. Its G and H lines are passed over, since the generator differentiates.</summary>
internal sealed class BodyReader
{
    private readonly FunctionType type;
    private readonly Dictionary<string, DataType> scope;
    private readonly OrderedDictionary<string, Expression> combinations = [];
    private readonly List<Assignment> steps = [];
    private Expression? value;

    private BodyReader(FunctionType type, FunctionPart part)
    {
        this.type = type;
        scope = new(part.Temporaries);
        foreach (string name in type.Variables.Concat(type.InternalVariables).Concat(type.Parameters))
        {
            scope[name.ToUpperInvariant()] = DataType.Real;
        }
    }

    public static FunctionBody Read(FunctionType type, FunctionPart part)
    {
        List<FunctionLine> lines =
            part.Individuals.GetValueOrDefault(type.Name)
            ?? throw new SifException(type.Line, $"the type '{type.Name}' is not defined under {part.Heading}");
        BodyReader reader = new(type, part);
        foreach (FunctionLine line in part.Globals.Concat(lines.Skip(1)))
        {
            reader.Add(line);
        }

        return reader.Finish(lines[0].Source);
    }

    /// <summary>The name under which a variable is an argument. An internal variable may have the same name as one.</summary>
    public static string ArgumentName(FunctionType type, string variable) =>
        variable.ToUpperInvariant() + (FunctionType.IndexIn(type.InternalVariables, variable) >= 0 ? "'" : "");

    private static List<Assignment> Needed(IEnumerable<Assignment> all, HashSet<string> live)
    {
        List<Assignment> needed = [];
        foreach (Assignment step in all.Reverse().Where(step => live.Contains(step.Target.Name)))
        {
            if (step.Condition is null)
            {
                live.Remove(step.Target.Name);
            }

            live.UnionWith([.. step.Value.Reads, .. step.Condition?.Reads ?? []]);
            needed.Add(step);
        }

        needed.Reverse();
        return needed;
    }

    private FunctionBody Finish(SourceLine heading)
    {
        Expression result = value ?? throw heading.Fault($"the type '{type.Name}' has no F line");
        IEnumerable<Assignment> internals = type.InternalVariables.Select(name => new Assignment(
            new Variable(DataType.Real, name.ToUpperInvariant()),
            combinations.GetValueOrDefault(name.ToUpperInvariant())
                ?? throw heading.Fault($"the internal variable '{name}' has no R line")
        ));
        HashSet<string> live = [.. result.Reads];
        List<Assignment> needed = Needed(internals.Concat(steps), live);
        live.ExceptWith(type.Variables.Select(name => ArgumentName(type, name)));
        live.ExceptWith(type.Parameters.Select(name => name.ToUpperInvariant()));
        live.ExceptWith(needed.Where(step => step.Condition is not null).Select(step => step.Target.Name));
        return live.Count == 0
            ? new FunctionBody(needed, result)
            : throw heading.Fault($"the type '{type.Name}' reads {live.Min()} before giving it a value");
    }

    private void Add(FunctionLine line)
    {
        switch (line.Code)
        {
            case "R":
                Combine(new Card(line.Source.Number, line.Source.Text));
                break;
            case "A":
                Assign(line, line.Field2, null);
                break;
            case "I" or "E":
                Expression test = Parse(line, line.Field2, DataType.Logical);
                Assign(line, line.Field3, line.Code == "I" ? test : new Operation(DataType.Logical, ".NOT.", test));
                break;
            case "F":
                // Later lines may reuse the temporaries, for the derivatives.
                value = value is null
                    ? Parse(line, line.Text, DataType.Real)
                    : throw line.Source.Fault("F is given twice");
                break;
            case not ("G" or "H"):
                throw line.Source.Fault($"the code '{line.Code}' does not belong in a function");
        }
    }

    private void Assign(FunctionLine line, string name, Expression? condition)
    {
        if (value is not null)
        {
            return;
        }

        name = name.ToUpperInvariant();
        DataType target = scope.TryGetValue(name, out DataType known)
            ? known
            : throw line.Source.Fault($"'{name}' is not declared under TEMPORARIES");
        Expression assigned = Parse(line, line.Text, target);
        if (target == DataType.Integer && assigned.Type == DataType.Real)
        {
            assigned = IntegerCheck.Of(line.Source.Number, new Operation(DataType.Integer, "INT", assigned));
        }

        steps.Add(new Assignment(new Variable(target, name), assigned, condition));
    }

    private Expression Parse(FunctionLine line, string text, DataType wanted)
    {
        Expression expression = ExpressionParser.Parse(line.Source.Number, text, scope);
        return (expression.Type == DataType.Logical) == (wanted == DataType.Logical)
            ? expression
            : throw line.Source.Fault(wanted == DataType.Logical ? "a logical value is needed" : "a number is needed");
    }

    private void Combine(Card card)
    {
        if (FunctionType.IndexIn(type.InternalVariables, card.Field2.Text) < 0)
        {
            throw card.Fault($"the type '{type.Name}' has no internal variable '{card.Field2}'");
        }

        Combine(card, card.Field3, card.Number4);
        if (!card.Field5.IsBlank)
        {
            Combine(card, card.Field5, card.Number6);
        }
    }

    private void Combine(Card card, Name variable, double coefficient)
    {
        Expression term =
            FunctionType.IndexIn(type.Variables, variable.Text) >= 0
                ? new Variable(DataType.Real, ArgumentName(type, variable.Text))
                : throw card.Fault($"the type '{type.Name}' has no variable '{variable}'");
        if (Math.Abs(coefficient) != 1)
        {
            term = new Operation(DataType.Real, "*", new Literal(DataType.Real, Math.Abs(coefficient)), term);
        }

        string name = card.Field2.Text.ToUpperInvariant();
        string sign = coefficient < 0 ? "-" : "+";
        combinations[name] =
            combinations.TryGetValue(name, out Expression? sum) ? new Operation(DataType.Real, sign, sum, term)
            : coefficient < 0 ? new Operation(DataType.Real, sign, term)
            : term;
    }
}
