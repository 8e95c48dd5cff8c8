namespace HpcCG.Workloads.Constrained;

/// <summary>
/// Checks an answer against the optimality conditions by differences of the objective's own methods. It shares no code with
/// the solver, and uses no generated derivative.
/// </summary>
public sealed class OptimalityCheck(IObjective objective, MinimizeOptions options)
{
    private const double Tolerance = 1e-6;

    /// <summary>Of a larger problem, an evenly spaced sample is checked.</summary>
    private const int MostVariables = 100;

    private static readonly double[] Steps = [1e-5, 1e-3, 1e-7, 1e-9, 1e-11];

    private readonly Constraints list = new();
    private readonly double[]? lower = options.LowerBounds;
    private readonly double[]? upper = options.UpperBounds;

    /// <summary>The most by which a constraint or a bound is violated.</summary>
    public double ViolationAt(double[] x) =>
        ValuesAt(x)
            .Select((value, k) => list.Senses[k] == Sense.Equal ? Math.Abs(value) : -(int)list.Senses[k] * value)
            .Concat(x.Select((value, j) => Math.Max(Lower(j) - value, value - Upper(j))))
            .Append(0)
            .Aggregate(Math.Max);

    /// <summary>What is wrong with an answer, if anything.</summary>
    public IEnumerable<string> Faults(double[] x, IReadOnlyList<double> multipliers)
    {
        double violation = ViolationAt(x);
        bool isInside = x.Index().All(e => e.Item >= Lower(e.Index) && e.Item <= Upper(e.Index));
        int stride = (x.Length + MostVariables - 1) / MostVariables;
        return
        [
            .. isInside && violation <= Tolerance ? [] : new[] { $"the violation is {violation:G3}" },
            .. FaultsOfMultipliers(x, multipliers),
            .. Enumerable
                .Range(0, x.Length)
                .Where(j => j % stride == 0 && Lower(j) < Upper(j))
                .Select(j => (Variable: j, Error: Steps.Min(step => SlopeError(x, multipliers, j, step))))
                .Where(slope => !(slope.Error <= 10 * Tolerance))
                .Select(slope =>
                    $"the Lagrangian's slope in x[{slope.Variable}] is off by a share of {slope.Error:G3}"
                ),
        ];
    }

    private double Lower(int j) => lower?[j] ?? double.NegativeInfinity;

    private double Upper(int j) => upper?[j] ?? double.PositiveInfinity;

    private double[] ValuesAt(double[] x)
    {
        list.Clear();
        (objective as IConstrained)?.Constrain(x, list);
        return list.Values.ToArray();
    }

    private List<string> FaultsOfMultipliers(double[] x, IReadOnlyList<double> multipliers)
    {
        double size = Math.Max(1, Math.Abs(objective.Value(x)));
        List<string> faults = [];
        foreach ((int k, double value) in ValuesAt(x).Index())
        {
            bool isIdle = Math.Abs(value) > Tolerance && Math.Abs(value * multipliers[k]) > Tolerance * size;
            if (
                (int)list.Senses[k] * multipliers[k] < 0
                || (isIdle && multipliers[k] != 0)
                || !double.IsFinite(multipliers[k])
            )
            {
                faults.Add($"constraint {k} is {value:G3}, and has a multiplier of {multipliers[k]:G3}");
            }
        }

        return faults;
    }

    /// <summary>From a polynomial through five points within the bounds. A bound that x lies on takes up a slope that points at it.</summary>
    private double SlopeError(double[] x, IReadOnlyList<double> multipliers, int j, double share)
    {
        double step = Math.Min(share * Math.Max(Math.Abs(x[j]), 1), (Upper(j) - Lower(j)) / 5);
        double[] multiples =
            x[j] - (2 * step) < Lower(j) ? [0.5, 1, 1.5, 2]
            : x[j] + (2 * step) > Upper(j) ? [-0.5, -1, -1.5, -2]
            : [-2, -1, 1, 2];
        double[] moves = [.. multiples.Select(multiple => x[j] + (multiple * step) - x[j])];
        double[] TermsAt(double move)
        {
            double[] moved = [.. x];
            moved[j] += move;
            return
            [
                objective.Value(moved),
                .. ValuesAt(moved).Select((c, k) => multipliers[k] == 0 ? 0 : -multipliers[k] * c),
            ];
        }

        double[] centre = TermsAt(0);
        double[] slopes = new double[centre.Length];
        foreach (double move in moves)
        {
            double weight = moves
                .Where(other => other != move)
                .Aggregate(1 / move, (w, other) => w * other / (other - move));
            slopes = [.. TermsAt(move).Select((term, k) => slopes[k] + (weight * (term - centre[k])))];
        }

        double slope = slopes.Sum();
        double room = slope > 0 ? x[j] - Lower(j) : Upper(j) - x[j];
        double error =
            room <= 1e-8 * Math.Max(Math.Abs(x[j]), 1) ? 0 : Math.Abs(slope) / Math.Max(1, slopes.Sum(Math.Abs));
        return double.IsNaN(error) ? double.PositiveInfinity : error;
    }
}
