using HpcCG.Arguments;
using HpcCG.Results;

namespace HpcCG.Constrained;

/// <summary>What the user's own methods say of the point that a solve returns.</summary>
internal sealed unsafe class OwnReading
{
    /// <summary>The share by which kernels may differ from those methods, far above what the solver's tolerances leave.</summary>
    private const double Agreement = 1e-6;

    /// <summary>So that a solver which names the same constraint again allocates nothing.</summary>
    private readonly Dictionary<ConstraintSite, string> names = [];
    private int worst;
    private string? worstName;
    private double size;
    private bool isSingle;

    public double Value { get; private set; }

    /// <summary>The largest.</summary>
    public double Violation { get; private set; }

    public void Forget() => (Value, Violation, worstName) = (double.NaN, double.NaN, null);

    public void Read(Functions functions, Answer answer)
    {
        ReadOnlySpan<double> x = new(answer.X, functions.Length);
        Value = functions.Host.IsGenerated ? functions.Host.UserValue(x) : answer.Standing.Value;
        (size, isSingle) = (
            1 + LinearAlgebra.Elements.Largest(answer.X, functions.Variables),
            functions.Host.Shape.RoundsToSingle
        );
        ReadConstraints(functions, answer.X, namesWorst: !answer.Standing.IsFeasible);
    }

    public void ReadBadStart(Functions functions, double* x, double value)
    {
        Value = value;
        ReadConstraints(functions, x, namesWorst: true);
        worstName = double.IsFinite(Violation) ? null : worstName;
    }

    /// <summary>Whether they agree with what the solver believed.</summary>
    public bool Confirms(Standing believed)
    {
        double share = isSingle ? 1e3 * Agreement : Agreement;
        return Math.Abs(Value - believed.Value) <= share * (Math.Abs(Value) + size)
            && Violation <= (2 * believed.Violation) + (share * size);
    }

    public TerminationDetail DetailOf(Cause cause) => new(cause, worst) { Constraint = worstName };

    private static string Describe(ConstraintSite site) =>
        Require.Text(
            $"c.{site.Sense}({site.Left}, {site.Right}) on line {site.Line} of {site.File[(site.File.AsSpan().LastIndexOfAny('/', '\\') + 1)..]}"
        );

    private void ReadConstraints(Functions functions, double* x, bool namesWorst)
    {
        functions.TakeOwn(x);
        (Violation, worstName) = (0, null);
        for (int k = 0; k < functions.Count && !double.IsNaN(Violation); k++)
        {
            double violation = Constraints.ViolationOf(functions.Own.Values[k], functions.Senses[k]);
            (Violation, worst) = violation <= Violation ? (Violation, worst) : (violation, k);
        }

        if (namesWorst && Violation != 0)
        {
            functions.TakeOwn(x, toName: worst);
            ConstraintSite site = functions.Own.Site;
            worstName = CollectionsMarshal.GetValueRefOrAddDefault(names, site, out _) ??= Describe(site);
        }
    }
}
