using HpcCG.Sif.Functions;

namespace HpcCG.Sif.Decoding;

/// <summary>Where something came from: the place in the file, and the counters of the loops around that place.</summary>
internal readonly record struct Origin(int Site, int[] Counters)
{
    /// <summary>A line may hold two entries, which its slot tells apart.</summary>
    private const int SlotsInALine = 2;

    public int Line => Site / SlotsInALine;

    public static Origin At(int line, int slot, int[] counters) => new((SlotsInALine * line) + slot, counters);
}

/// <summary>A use of a type of function, with the values of its parameters. NaN stands for one that is not yet given.</summary>
internal abstract class FunctionUse(string name, Origin origin)
{
    public string Name => name;

    public Origin Origin => origin;

    public FunctionType? Type { get; private set; }

    public double[] Parameters { get; private set; } = [];

    public virtual void Take(FunctionType type)
    {
        Type = type;
        Parameters = type.Parameters.Count == 0 ? [] : new double[type.Parameters.Count];
        Array.Fill(Parameters, double.NaN);
    }
}

/// <summary>A nonlinear function of a few variables.</summary>
internal sealed class Element(string name, Origin origin) : FunctionUse(name, origin)
{
    /// <summary>Indices into x, or -1 for one that is not yet given.</summary>
    public int[] Variables { get; private set; } = [];

    /// <summary>The place that gave it its last variable. Elements from one place tend to step alike through x.</summary>
    public int Site { get; set; }

    public override void Take(FunctionType type)
    {
        base.Take(type);
        Variables = new int[type.Variables.Count];
        Array.Fill(Variables, -1);
    }
}

/// <summary>A weighted element, or a weighted variable where there is no element.</summary>
internal readonly record struct Term(Origin Origin, double Weight, Element? Element, int Variable = 0)
{
    public FunctionType? Type => Element?.Type;

    public int VariableCount => Element?.Variables.Length ?? 1;

    public int VariableAt(int position) => Element?.Variables[position] ?? Variable;
}

/// <summary>A function of a sum of terms less a constant, divided by a scale. With no type, the function is the identity.</summary>
/// <param name="name">Its name.</param>
/// <param name="origin">Where it is first declared.</param>
/// <param name="kind">N for a part of the objective, and E, L or G for a constraint.</param>
internal sealed class Group(string name, Origin origin, char kind) : FunctionUse(name, origin)
{
    public char Kind => kind;

    public List<Term> Terms { get; } = [];

    public double Scale { get; set; } = 1;

    public double? Constant { get; set; }

    public double? Range { get; set; }
}

internal sealed class ProblemVariable(int index)
{
    public int Index => index;

    public double? Start { get; set; }

    public double? Lower { get; set; }

    public double? Upper { get; set; }
}

/// <summary>A problem with its loops run: every variable and group by name. What a line has not set takes the default.</summary>
internal sealed class Model
{
    public NameTable<ProblemVariable> Variables { get; } = new("variable");

    public NameTable<Group> Groups { get; } = new("group");

    /// <summary>The terms of x'Hx / 2.</summary>
    public Group Quadratic { get; } = new("QUADRATIC", new Origin(0, []), 'N');

    public ProblemVariable DefaultVariable { get; } = new(-1);

    public Group DefaultGroup { get; } = new("DEFAULT", new Origin(0, []), 'N');

    public ProblemVariable DeclareVariable(Syntax.Card card, string name) =>
        Variables.Find(name) ?? Variables.Add(card, name, new ProblemVariable(Variables.Count));

    public void AddTerm(Syntax.Card card, Group group, Term term)
    {
        if (++TermCount > SifLimits.Iterations)
        {
            throw card.Fault(Invariant($"there are more than the limit of {SifLimits.Iterations:N0} terms"));
        }

        group.Terms.Add(term);
    }

    private int TermCount { get; set; }
}
