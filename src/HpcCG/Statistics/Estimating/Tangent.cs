using HpcCG.Constrained;
using HpcCG.Evaluation;
using HpcCG.Gradients;

namespace HpcCG.Statistics;

/// <summary>
/// The Lagrangian on the plane that touches the active constraints, as a function of the independent variables. It has the slope and
/// the curvature that f has along the constraints themselves, so it can stand for f in an estimate of errors.
/// </summary>
internal sealed unsafe class Tangent : IObjective, IBoundedGradient
{
    private readonly SolveContext context = new();
    private readonly Functions functions;
    private readonly double[] centre;
    private readonly (int Variable, double Rate)[][] sources;

    private Tangent(IObjective objective, Curvature at, MinimizeOptions options)
    {
        centre = at.Near.Point;
        context.Objective.Bind(objective);
        context.Objective.Begin(options);
        functions = new FunctionStore(context.Matrices.Resources).For(objective, context.Objective.Host);
        functions.Begin(context.Objective.Host, centre, options, new Budget(int.MaxValue, context.Deadline));
        Active = new BindingSet(functions, centre, at.IsOnBound);
        sources = [.. centre.Select((_, j) => Active.SourcesOf(j).ToArray())];
        IsApproximate =
            at.Near.HasApproximateGradient
            || (
                functions is HandWrittenFunctions
                && Active.Numbers.Except(functions.Own.Slopes.Select(slope => slope.Constraint)).Any()
            );
    }

    public BindingSet Active { get; }

    public bool IsApproximate { get; }

    /// <summary>Null if no constraint is active.</summary>
    public static Tangent? Of(IObjective objective, Curvature at, MinimizeOptions? options) =>
        ConstraintSource.IsIn(objective)
        && new Tangent(objective, at, options ?? new()) is { Active.Numbers.Length: > 0 } tangent
            ? tangent
            : null;

    /// <summary>A curvature in all the variables, as one in the independent ones.</summary>
    public double[,] Restrict(double[,] matrix) => Multiply(Multiply(matrix, toSources: true), toSources: true);

    /// <summary>A covariance of the independent variables, as one of all.</summary>
    public double[,] Extend(double[,] matrix) => Multiply(Multiply(matrix, toSources: false), toSources: false);

    public double Value(ReadOnlySpan<double> x) => ValueAndGradient(x, new double[x.Length]);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient, double[]? lower, double[]? upper) =>
        ValueAndGradient(x, gradient);

    public double ValueAndGradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double[] point = x.ToArray();
        foreach (int j in Active.Dependent)
        {
            point[j] = centre[j] + sources[j].Sum(s => s.Rate * (point[s.Variable] - centre[s.Variable]));
        }

        double[] slopes = new double[x.Length];
        bool isInside = point
            .Index()
            .All(element => functions.Options.Project(element.Item, element.Index) == element.Item);
        double result = isInside ? Evaluate(point, slopes) : double.NaN;
        gradient.Clear();
        for (int j = 0; j < x.Length; j++)
        {
            foreach ((int source, double rate) in sources[j])
            {
                gradient[source] += rate * slopes[j];
            }
        }

        return result;
    }

    private double Evaluate(double[] point, double[] slopes)
    {
        fixed (
            double* x = point,
                gradient = slopes,
                multipliers = Active.Multipliers,
                values = new double[functions.Count]
        )
        {
            return functions.Evaluate(x, weight: 1, multipliers, gradient, values);
        }
    }

    /// <summary>Carries each row of a matrix to its variable's sources, or from them, and transposes the result.</summary>
    private double[,] Multiply(double[,] matrix, bool toSources)
    {
        double[,] product = new double[centre.Length, centre.Length];
        for (int j = 0; j < centre.Length; j++)
        {
            foreach ((int source, double rate) in sources[j])
            {
                (int target, int read) = toSources ? (source, j) : (j, source);
                for (int column = 0; column < centre.Length; column++)
                {
                    product[column, target] += rate * matrix[read, column];
                }
            }
        }

        return product;
    }
}
