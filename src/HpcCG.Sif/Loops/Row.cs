using HpcCG.Sif.Decoding;
using HpcCG.Sif.Functions;

namespace HpcCG.Sif.Loops;

/// <summary>One value that the code computes: Factor * Type(sum of the terms - Constant, Parameters).</summary>
internal sealed record Row(Origin Origin, IReadOnlyList<Term> Terms)
{
    public FunctionType? Type { get; init; }

    public double[] Parameters { get; init; } = [];

    public double Factor { get; init; } = 1;

    public double Constant { get; init; }

    /// <summary>For a constraint, its place among them.</summary>
    public int Position { get; init; }

    /// <summary>A group with no function is only a sum, so each of its terms is a row, in the loop that the file gives it.</summary>
    public static List<Row> OfObjective(Model model)
    {
        List<Row> rows = [];
        double constant = 0;
        foreach (Group group in model.Groups.All.Where(group => group.Kind == 'N'))
        {
            Row whole = Of(model, group);
            if (group.Type is not null)
            {
                rows.Add(whole);
                continue;
            }

            constant += whole.Constant * whole.Factor;
            rows.AddRange(group.Terms.Select(term => Alone(term with { Weight = term.Weight / group.Scale })));
        }

        rows.AddRange(model.Quadratic.Terms.Select(Alone));
        return constant == 0 ? rows : [.. rows, new Row(new Origin(0, []), []) { Constant = constant }];
    }

    public static List<Row> OfConstraints(Model model) =>
        [
            .. model
                .Groups.All.Where(group => group.Kind != 'N')
                .Select((group, k) => Of(model, group) with { Position = k }),
        ];

    private static Row Alone(Term term) => new(term.Origin, [term]);

    private static Row Of(Model model, Group group) =>
        new(group.Origin, group.Terms)
        {
            Type = group.Type,
            Parameters = group.Parameters,
            Factor = 1 / group.Scale,
            Constant = group.Constant ?? model.DefaultGroup.Constant ?? 0,
        };
}
