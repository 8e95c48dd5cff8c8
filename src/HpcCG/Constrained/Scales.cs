using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// Brings the slopes of f and of each constraint at the start into the range that the barrier method's constants were chosen for
/// (Wächter and Biegler, 2006). Every scale is a power of two, so that it changes no digit and no bound.
/// </summary>
internal sealed unsafe class Scales(MatrixResources resources)
{
    private const double Steepest = 100;

    private const double Flattest = 0.1;

    /// <summary>A function that is flatter may be nothing but rounding.</summary>
    private const double Negligible = 1e-14;

    /// <summary>An inequality that holds by this much is one that the data have switched off, as with a limit of infinity.</summary>
    private const double Unreachable = 1e30;

    private readonly VectorPool memory = new(resources);
    private readonly VariableUnits units = new(resources);

    /// <summary>The factor on f.</summary>
    public double Objective { get; private set; }

    /// <summary>The factor on each constraint. It is negative for one that says "at most", and zero for one that is left out.</summary>
    public double* Rows { get; private set; }

    /// <summary>What one unit of each scaled variable is.</summary>
    public double* Units { get; private set; }

    /// <summary>Whether those of the functions have been fitted to a point.</summary>
    public bool AreChosen { get; private set; }

    /// <summary>Whether any of those is not 1.</summary>
    public bool HasUnits { get; private set; }

    /// <summary>The factor that brings a slope into range.</summary>
    /// <param name="slope">The steepest slope.</param>
    /// <param name="reach">Another measure of the function's size, in case it is flat only here.</param>
    public static double FactorFor(double slope, double reach)
    {
        double size = Math.Max(slope, reach);
        return slope > Steepest ? PowerOfTwo(Steepest / slope)
            : size is < Flattest and > Negligible ? PowerOfTwo(1 / size)
            : 1;
    }

    public static bool IsSwitchedOff(double value, Sense sense) => (int)sense * value >= Unreachable;

    /// <summary>Leaves everything in the user's units, given the constraints' values at the start.</summary>
    public void Reset(Functions functions, double* values)
    {
        memory.Reclaim();
        (Objective, HasUnits, AreChosen) = (1, false, false);
        Rows = memory.Take(functions.Rows);
        Units = memory.Take(functions.Variables);
        new Span<double>(Units, functions.Variables).Fill(1);
        for (int k = 0; k < functions.Rows; k++)
        {
            Sense sense = functions.Senses[k];
            Rows[k] =
                IsSwitchedOff(values[k], sense) ? 0
                : sense == Sense.AtMost ? -1
                : 1;
        }
    }

    /// <summary>Whether these values switch off just the constraints that are left out.</summary>
    public bool LeaveOutTheSame(Functions functions, double* values)
    {
        bool areSame = true;
        for (int k = 0; k < functions.Rows; k++)
        {
            Sense sense = functions.Senses[k];
            areSame &= IsSwitchedOff(values[k], sense)
                ? Rows[k] == 0
                : (sense == Sense.AtMost ? -Rows[k] : Rows[k]) > 0;
        }

        return areSame;
    }

    /// <summary>One that is left out stays satisfied, for as long as it is out of reach.</summary>
    [MethodImpl(AggressiveInlining)]
    public double OfValue(double value, int row, Sense sense) =>
        Rows[row] != 0 ? value * Rows[row]
        : IsSwitchedOff(value, sense) ? 1
        : double.NaN;

    /// <summary>Chooses the units of the variables anew, and changes a point to match.</summary>
    /// <inheritdoc cref="Choose"/>
    public void ChooseUnits(ScaledProblem problem, Point point)
    {
        double* guessed = units.Guess(problem, point);
        HasUnits = false;
        for (int j = 0; j < problem.Variables; j++)
        {
            double factor = guessed[j] / Units[j];
            Units[j] = guessed[j];
            HasUnits |= guessed[j] != 1;
            point.X[j] /= factor;
            point.G[j] *= factor;
        }
    }

    /// <summary>Goes back to the user's units. The point must then be evaluated again.</summary>
    public void ForgetUnits(ScaledProblem problem, Point point)
    {
        HasUnits = false;
        for (int j = 0; j < problem.Variables; j++)
        {
            (point.X[j], Units[j]) = (point.X[j] * Units[j], 1);
        }
    }

    /// <summary>Chooses those of the functions anew, and changes a point to match.</summary>
    /// <param name="problem">Its matrix is that of the point, with no multipliers.</param>
    /// <param name="point">In the present scales.</param>
    public void Choose(ScaledProblem problem, Point point)
    {
        (int n, KktPattern pattern) = (problem.Variables, problem.Pattern);
        double curvature = Elements.Largest(problem.Matrix, pattern.Starts[n]);
        double reach = curvature * Math.Max(1, Elements.Largest(point.X, n));
        double factor = ChangeOf(Objective, Elements.Largest(point.G, n), reach);
        (Objective, AreChosen) = (Objective * factor, true);
        point.F *= factor;
        for (int j = 0; j < n; j++)
        {
            point.G[j] *= factor;
        }

        for (int k = 0; k < problem.Rows; k++)
        {
            (int from, int to) = (pattern.Starts[n + k], pattern.Starts[n + k + 1]);
            factor = ChangeOf(
                Math.Abs(Rows[k]),
                Elements.Largest(problem.Matrix + from, to - from),
                Math.Abs(point.C[k])
            );
            Rows[k] *= factor;
            point.C[k] *= factor;
        }
    }

    /// <summary>What to multiply a scale by, given the sizes that it leads to. Its past does not count.</summary>
    private static double ChangeOf(double scale, double slope, double reach) =>
        scale == 0 ? 1 : FactorFor(slope / scale, reach / scale) / scale;

    public static double PowerOfTwo(double factor) => Math.ScaleB(1, Math.ILogB(factor));
}
