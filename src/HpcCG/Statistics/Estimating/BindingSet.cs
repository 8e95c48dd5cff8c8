using HpcCG.Arguments;
using HpcCG.Constrained;

namespace HpcCG.Statistics;

/// <summary>
/// The constraints that hold with equality at a point, each solved for one variable. Those are the <em>dependent</em> variables:
/// to first order, the others move them.
/// </summary>
internal sealed unsafe class BindingSet
{
    /// <summary>The share of its terms within which a constraint holds with equality.</summary>
    private const double Touching = 1e-7;

    /// <summary>An entry that elimination has reduced to this share of its row was a combination of the other rows.</summary>
    private const double Cancelled = 1e-9;

    private readonly int length;

    /// <summary>For each: its slopes, then those by which it was formed from all of them.</summary>
    private readonly double[][] rows;

    private readonly Dictionary<int, double[]> solved = [];

    /// <param name="functions">The problem.</param>
    /// <param name="x">The point.</param>
    /// <param name="isOnBound">Whether a variable is held, and so cannot be dependent.</param>
    /// <exception cref="ArgumentException">A constraint is violated.</exception>
    public BindingSet(Functions functions, double[] x, Func<int, bool> isOnBound)
    {
        length = x.Length;
        (double[] gradient, double[] values, double[][] jacobian) = Evaluate(functions, x);
        double least = 1e-3 * Math.Min(1, x.Max(Math.Abs));
        double[] sizes = [.. x.Select(value => Math.Abs(value) + (least > 0 ? least : 1e-3))];
        double RoomOf(int k) =>
            (Touching * jacobian[k].Zip(sizes, (slope, size) => Math.Abs(slope) * size).Sum()) + 1e-14;
        for (int k = 0; k < values.Length; k++)
        {
            double violation = Constraints.ViolationOf(values[k], functions.Senses[k]);
            if (!(violation <= 100 * RoomOf(k)))
            {
                throw Require.Bad(nameof(x), $"x violates constraint {k} by {violation:G3}. Minimise first.");
            }
        }

        Numbers = [.. Enumerable.Range(0, values.Length).Where(k => (int)functions.Senses[k] * values[k] <= RoomOf(k))];
        rows =
        [
            .. Numbers.Select(
                (k, row) =>
                    (double[])
                        [
                            .. jacobian[k].Select((slope, j) => isOnBound(j) ? 0 : slope),
                            .. Neighbourhood.Axis(Numbers.Length, row),
                        ]
            ),
        ];
        Inequalities = [.. Numbers.Where(k => functions.Senses[k] != Sense.Equal)];
        Eliminate(sizes, Numbers.Except(Inequalities));
        FixedByEquations = [.. Fixed];
        Eliminate(sizes, Inequalities);
        Multipliers = new double[values.Length];
        foreach ((int row, int k) in Numbers.Index())
        {
            Multipliers[k] = -solved.Sum(pair => gradient[pair.Key] * pair.Value[length + row]);
        }

        double steepest = gradient.Zip(sizes, (slope, size) => Math.Abs(slope) * size).Max();
        HasWrongSign =
            solved.Count == Numbers.Length
            && Inequalities.Any(k =>
                (int)functions.Senses[k] * Multipliers[k] * RoomOf(k) > Touching * ((0.01 * steepest) + 1e-6)
            );
    }

    /// <summary>Their places among the calls.</summary>
    public int[] Numbers { get; }

    private int[] Inequalities { get; }

    /// <summary>For every constraint, what cancels the slopes of f in the dependent variables.</summary>
    public double[] Multipliers { get; }

    /// <summary>Whether f plainly falls into the side that an inequality allows. Redundant constraints cannot show that.</summary>
    public bool HasWrongSign { get; }

    public IEnumerable<int> Dependent => solved.Keys;

    /// <summary>The dependent variables that no other moves.</summary>
    public IEnumerable<int> Fixed => Dependent.Where(j => !SourcesOf(j).Any());

    /// <summary>Those that the equations alone fix.</summary>
    public int[] FixedByEquations { get; }

    /// <summary>The independent variables that move a variable, with the rate at which each does.</summary>
    public IEnumerable<(int Variable, double Rate)> SourcesOf(int variable) =>
        solved.TryGetValue(variable, out double[]? row)
            ? Enumerable.Range(0, length).Where(j => j != variable && row[j] != 0).Select(j => (j, -row[j]))
            : [(variable, 1)];

    private static (double[] Gradient, double[] Values, double[][] Jacobian) Evaluate(Functions functions, double[] x)
    {
        double[] gradient = new double[x.Length];
        double[] values = new double[functions.Count];
        double[] jacobian = new double[checked(x.Length * values.Length)];
        fixed (
            double* point = x,
                slopes = gradient,
                rows = values,
                matrix = jacobian
        )
        {
            functions.Evaluate(point, weight: 1, multipliers: null, slopes, rows);
            functions.WriteJacobian(point, matrix);
        }

        return (gradient, values, [.. jacobian.Chunk(x.Length)]);
    }

    /// <summary>Gauss-Jordan elimination. Each constraint is solved for the variable that, by its size, matters most in it.</summary>
    private void Eliminate(double[] sizes, IEnumerable<int> constraints)
    {
        foreach (double[] row in constraints.Select(k => rows[Array.IndexOf(Numbers, k)]))
        {
            int pivot = Enumerable.Range(0, length).MaxBy(j => Math.Abs(row[j]) * sizes[j]);
            double slope = row[pivot];
            if (slope == 0)
            {
                continue;
            }

            for (int j = 0; j < row.Length; j++)
            {
                row[j] /= slope;
            }

            foreach (double[] other in rows.Where(other => other != row && other[pivot] != 0))
            {
                Subtract(other, other[pivot], row);
            }

            solved[pivot] = row;
        }
    }

    private static void Subtract(double[] target, double factor, double[] row)
    {
        for (int j = 0; j < row.Length; j++)
        {
            double difference = target[j] - (factor * row[j]);
            target[j] = Math.Abs(difference) <= Cancelled * Math.Abs(target[j]) ? 0 : difference;
        }
    }
}
