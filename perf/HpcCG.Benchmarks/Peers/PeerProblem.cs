using HpcCG.CompilerServices;
using HpcCG.Constrained;
using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Benchmarks.Peers;

/// <summary>A minimiser that honours constraints.</summary>
internal interface IConstrainedPeer
{
    string Name { get; }

    /// <summary>Leaves its answer in x, and returns the iterations or evaluations that it took.</summary>
    int Minimize(PeerProblem problem, double[] x);
}

/// <summary>
/// Our kernels, for a peer to call. The pattern is found beforehand, and so is not in the peer's time, though it is in ours.
/// Nothing is evaluated twice at one point.
/// </summary>
internal sealed unsafe class PeerProblem
{
    private readonly GeneratedFunctions functions;
    private readonly SweptDerivatives derivatives;
    private readonly KktPattern pattern;
    private readonly double[] evaluatedAt;
    private readonly double[] differentiatedAt;
    private readonly int version;

    public PeerProblem(IObjective objective, double[] start, MinimizeOptions options)
    {
        SolveContext context = new();
        MatrixResources resources = context.Matrices.Resources;
        context.Objective.Bind(objective);
        functions = new GeneratedFunctions(resources);
        pattern = new KktPattern(resources);
        derivatives = new SweptDerivatives(resources, pattern, functions);
        double[] x = [.. start.Select((value, j) => options.Project(value, j))];
        functions.Begin(context.Objective.Host, x, options, new Budget(int.MaxValue, context.Deadline));
        Lower = [.. x.Select((_, j) => functions.LowerBound(j))];
        Upper = [.. x.Select((_, j) => functions.UpperBound(j))];
        Senses = functions.Own.Senses.ToArray();
        (Gradient, Values) = (new double[x.Length], new double[Senses.Length]);
        (evaluatedAt, differentiatedAt) = (new double[x.Length], new double[x.Length]);
        derivatives.Begin(mayReuse: false);
        fixed (double* point = x)
        {
            derivatives.Take(point, weight: 1, multipliers: null);
        }

        version = pattern.Version;
        Entries =
        [
            .. Enumerable
                .Range(0, pattern.Size)
                .SelectMany(row => ColumnsOf(row).ToArray().Select(column => (row, column))),
        ];
        HessianEntries = pattern.Starts[x.Length];
        Forget();
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public Sense[] Senses { get; }

    /// <summary>Those of the Hessian's lower triangle, and then those of the Jacobian, whose rows follow the variables.</summary>
    public (int Row, int Column)[] Entries { get; }

    public int HessianEntries { get; }

    public double Value { get; private set; }

    public double[] Gradient { get; }

    public double[] Values { get; }

    public static bool CanBeMadeOf(IObjective objective) =>
        (Hosts.Bind(null, objective).Shape.Lagrangian & LagrangianTraits.HasConstraints) != 0;

    public void Forget() => evaluatedAt[0] = differentiatedAt[0] = double.NaN;

    public void Evaluate(double* x)
    {
        if (IsNew(x, evaluatedAt))
        {
            fixed (
                double* gradient = Gradient,
                    values = Values
            )
            {
                Value = functions.Evaluate(x, weight: 1, multipliers: null, gradient, values);
            }
        }
    }

    /// <summary>The values of the Jacobian's entries.</summary>
    public ReadOnlySpan<double> Jacobian(double* x)
    {
        if (IsNew(x, differentiatedAt))
        {
            derivatives.Take(x, weight: 1, multipliers: null);
        }

        return ValuesOf(HessianEntries, Entries.Length);
    }

    public ReadOnlySpan<double> Hessian(double* x, double weight, double* multipliers)
    {
        IsNew(x, differentiatedAt);
        derivatives.Take(x, weight, multipliers);
        return ValuesOf(0, HessianEntries);
    }

    private static bool IsNew(double* x, double[] last)
    {
        ReadOnlySpan<double> point = new(x, last.Length);
        bool isNew = double.IsNaN(last[0]) || !point.SequenceEqual(last);
        point.CopyTo(last);
        return isNew;
    }

    private ReadOnlySpan<int> ColumnsOf(int row) =>
        new(pattern.Columns + pattern.Starts[row], pattern.Starts[row + 1] - pattern.Starts[row]);

    /// <summary>A branch may have added entries since the start.</summary>
    private ReadOnlySpan<double> ValuesOf(int from, int to) =>
        pattern.Version == version
            ? new ReadOnlySpan<double>(derivatives.Values + from, to - from)
            : Array.ConvertAll(
                Entries[from..to],
                entry => derivatives.Values[pattern.Starts[entry.Row] + ColumnsOf(entry.Row).IndexOf(entry.Column)]
            );
}
