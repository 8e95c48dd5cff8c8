using HpcCG.Sif.Decoding;
using HpcCG.Sif.Writing;

namespace HpcCG.Sif;

/// <summary>The problem that a SIF file describes, for one choice of its parameters.</summary>
public sealed class SifProblem
{
    /// <summary>SIF's own stand-in for no bound.</summary>
    private const double Infinite = 1e20;

    private readonly Lazy<ClassWriter> code;

    internal SifProblem(string id, Model model)
    {
        Id = id;
        ProblemVariable usual = model.DefaultVariable;
        Start = [.. model.Variables.All.Select(v => v.Start ?? usual.Start ?? 0)];
        LowerBounds = [.. model.Variables.All.Select(v => Widen(v.Lower ?? usual.Lower ?? 0))];
        UpperBounds = [.. model.Variables.All.Select(v => Widen(v.Upper ?? usual.Upper ?? Infinite))];
        (double Lower, double Upper)[] limits =
        [
            .. model
                .Groups.All.Where(group => group.Kind != 'N')
                .Select(group => LimitsOf(group.Kind, group.Range, model.DefaultGroup.Range)),
        ];
        ConstraintLowerBounds = [.. limits.Select(limit => limit.Lower)];
        ConstraintUpperBounds = [.. limits.Select(limit => limit.Upper)];
        code = new(() => new ClassWriter(id.Split(':')[0], model, limits));
    }

    /// <summary>The file's name, with any parameters that were set, as in <c>TORSION1:Q=37</c>.</summary>
    public string Id { get; }

    /// <summary>The file's first start, with the variables in the order of their declaration. It may lie outside the bounds.</summary>
    public IReadOnlyList<double> Start { get; }

    /// <summary>The least value of each variable, or minus infinity.</summary>
    public IReadOnlyList<double> LowerBounds { get; }

    /// <summary>The greatest value of each variable, or infinity.</summary>
    public IReadOnlyList<double> UpperBounds { get; }

    /// <summary>The least value of each constraint, in the order of their declaration.</summary>
    public IReadOnlyList<double> ConstraintLowerBounds { get; }

    /// <summary>The greatest value of each constraint. For an equality, both are zero.</summary>
    public IReadOnlyList<double> ConstraintUpperBounds { get; }

    /// <summary>Whether any variable has a finite bound.</summary>
    public bool HasBounds => LowerBounds.Concat(UpperBounds).Any(double.IsFinite);

    internal ClassWriter Code => code.Value;

    /// <summary>A C# file with the problem as an <c>[Objective]</c> class, its data included.</summary>
    public string ToCSharp() => Code.Complete(this);

    private static double Widen(double bound) => Math.Abs(bound) < Infinite ? bound : bound * double.PositiveInfinity;

    /// <summary>As in MPS, the range of an equality lies on the side of its sign.</summary>
    private static (double, double) LimitsOf(char kind, double? range, double? usualRange)
    {
        double width = Widen(Math.Abs(range ?? usualRange ?? Infinite));
        return kind switch
        {
            'G' => (0, width),
            'L' => (-width, 0),
            _ => (Widen(Math.Min(range ?? 0, 0)), Widen(Math.Max(range ?? 0, 0))),
        };
    }
}
