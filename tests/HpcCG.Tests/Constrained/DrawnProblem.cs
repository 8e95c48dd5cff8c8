namespace HpcCG.Tests.Constrained;

/// <summary>A constraint about a centre: slopes times the offset, less a bend times its square, plus some room.</summary>
internal readonly record struct DrawnRow(
    int[] Variables,
    double[] Slopes,
    double Bend,
    double Room,
    int Kind,
    double Scale
);

/// <summary>A strictly convex problem in the variables x / units, whose answer is the centre.</summary>
[Objective]
internal sealed partial class DrawnProblem(
    double[] centre,
    double[] units,
    double[] tilt,
    double quartic,
    double scale,
    DrawnRow[] rows
)
{
    public double Value(ReadOnlySpan<double> x)
    {
        double f = 0;
        for (int j = 0; j < x.Length; j++)
        {
            double offset = Offset(x, j);
            double step = j == 0 ? 0 : offset - Offset(x, j - 1);
            f += (tilt[j] * offset) + (offset * offset) + (step * step) + (quartic * Math.Pow(offset, 4));
        }

        return scale * f;
    }

    public void Constrain(ReadOnlySpan<double> x, Constraints c)
    {
        foreach (DrawnRow row in rows)
        {
            double value = row.Room;
            for (int k = 0; k < row.Variables.Length; k++)
            {
                double offset = Offset(x, row.Variables[k]);
                value += (row.Slopes[k] * offset) - (row.Bend * offset * offset);
            }

            if (row.Kind == 0)
                c.Equal(row.Scale * value, 0);
            else if (row.Kind > 0)
                c.AtLeast(row.Scale * value, 0);
            else
                c.AtMost(-row.Scale * value, 0);
        }
    }

    private double Offset(ReadOnlySpan<double> x, int j) => (x[j] / units[j]) - centre[j];
}

/// <summary>Draws the answer and its multipliers first, and then a problem that has them.</summary>
internal sealed class Draw
{
    private readonly Random random;
    private readonly List<DrawnRow> rows = [];
    private readonly double[] tilt;
    private readonly double[] lower;
    private readonly double[] upper;

    public Draw(int seed)
    {
        random = new Random(seed);
        int n = seed % 4 == 3 ? random.Next(40, 120) : random.Next(2, 10);
        Centre = [.. random.Uniform(n, -3, 3).Select(value => Chance(0.2) ? 0 : value)];
        tilt = new double[n];
        (lower, upper) = (Arrays.Filled(n, double.NegativeInfinity), Arrays.Filled(n, double.PositiveInfinity));
        (IsDegenerate, IsInfeasible) = (seed % 3 == 1, seed % 7 == 6);
        int[] order = [.. Enumerable.Range(0, n)];
        random.Shuffle(order);
        foreach (int j in order)
        {
            AddAround(j, mayBeActive: j != order[0]);
        }

        AddAround(order[0], mayBeActive: false, mustAddRow: true);
        if (IsInfeasible)
        {
            AddConflict();
        }
    }

    public double[] Centre { get; }

    public bool IsDegenerate { get; }

    public bool IsInfeasible { get; }

    /// <summary>The problem in other units, each within so many powers of ten of 1, with a start that is mostly infeasible.</summary>
    public (DrawnProblem Problem, double[] Start, double[] Units, MinimizeOptions Options) In(
        double functions,
        double variables
    )
    {
        double Scale(double powers) => Math.Pow(10, powers * ((2 * random.NextDouble()) - 1));
        double[] units = [.. Centre.Select(_ => Scale(variables))];
        double[] Scaled(double[] x) => [.. x.Zip(units, (value, unit) => value * unit)];
        DrawnRow[] scaled = [.. rows.Select(row => row with { Scale = Scale(functions) })];
        return (
            new DrawnProblem(Centre, units, tilt, Chance(0.5) ? 0.1 : 0, Scale(functions), scaled),
            Scaled(Chance(0.3) ? new double[units.Length] : random.Uniform(units.Length, -5, 5)),
            units,
            new()
            {
                LowerBounds = Scaled(lower),
                UpperBounds = Scaled(upper),
                MaxIterations = 2000,
            }
        );
    }

    private bool Chance(double probability) => random.NextDouble() < probability;

    private double Multiplier() => IsDegenerate && Chance(0.3) ? 0 : 0.2 + (3 * random.NextDouble());

    /// <summary>Each variable has one active bound or constraint at most, in which it has the largest slope. So they are independent.</summary>
    private void AddAround(int j, bool mayBeActive, bool mustAddRow = false)
    {
        bool isActive = mayBeActive && Chance(0.5);
        double room = isActive ? 0 : 0.1 + (3 * random.NextDouble());
        double multiplier = isActive ? Multiplier() : 0;
        if (!mustAddRow && Chance(0.35))
        {
            int side = Chance(0.5) ? 1 : -1;
            (side > 0 ? lower : upper)[j] = Centre[j] - (side * room);
            tilt[j] += side * multiplier;
            return;
        }

        int[] variables = [.. Enumerable.Range(0, 3).Select(_ => random.Next(Centre.Length)).Prepend(j).Distinct()];
        double[] slopes = [Chance(0.5) ? 2 : -2, .. random.Uniform(variables.Length - 1, -0.6, 0.6)];
        int kind = random.Next(isActive ? 3 : 2) switch
        {
            0 => 1,
            1 => -1,
            _ => 0,
        };
        rows.Add(new(variables, slopes, kind != 0 && Chance(0.5) ? 0.2 : 0, room, kind, 1));
        foreach ((int variable, double slope) in variables.Zip(slopes))
        {
            tilt[variable] += multiplier * slope;
        }

        if (IsDegenerate && isActive && Chance(0.5))
        {
            Repeat(rows[^1]);
        }
    }

    /// <summary>A constraint is given twice, or an equation as two inequalities, which leave no room between them.</summary>
    private void Repeat(DrawnRow row)
    {
        bool isSplit = row.Kind == 0 && Chance(0.5);
        rows[^1] = isSplit ? row with { Kind = 1 } : row;
        rows.Add(isSplit ? Opposite(row, room: 0) : row);
    }

    private void AddConflict() => rows.Add(Opposite(rows[^1], -rows[^1].Room - 0.01 - random.NextDouble()));

    private static DrawnRow Opposite(DrawnRow row, double room) =>
        row with
        {
            Slopes = [.. row.Slopes.Select(slope => -slope)],
            Bend = 0,
            Room = room,
            Kind = 1,
        };
}
