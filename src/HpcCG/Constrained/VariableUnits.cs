using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>
/// Guesses the size of each variable from lengths that change with its unit, and with nothing else: its start, its bounds, and how far
/// it must move to change f, or a constraint, by as much as their terms. A unit differs from 1 only where all of them agree.
/// </summary>
internal sealed unsafe class VariableUnits(MatrixResources resources)
{
    /// <summary>The barrier method copes with sizes within this factor of 1.</summary>
    private const double Leeway = 16;

    private readonly VectorPool memory = new(resources);
    private double* shortest;
    private double* longest;

    /// <summary>A power of two for each variable.</summary>
    /// <param name="problem">Its matrix is that of the point, with no multipliers.</param>
    /// <param name="point">The start.</param>
    [MethodImpl(AggressiveOptimization)]
    public double* Guess(ScaledProblem problem, Point point)
    {
        int n = problem.Variables;
        memory.Reclaim();
        shortest = memory.Take(n);
        longest = memory.TakeCleared<double>(n);
        new Span<double>(shortest, n).Fill(double.PositiveInfinity);
        for (int k = 0; k < problem.Rows; k++)
        {
            NoteRow(problem, point, k);
        }

        double change = ChangeOfObjective(problem, point);
        for (int j = 0; j < n; j++)
        {
            (double curvature, double width) = (CurvatureOf(problem, j), problem.Upper[j] - problem.Lower[j]);
            double reach = curvature > 0 ? Math.Sqrt(change / curvature) : change / Math.Abs(point.G[j]);
            Note(j, Math.Abs(point.X[j]));
            Note(j, reach);
            Note(j, width);

            // Without a curvature or a range to measure it by, a variable may be small just for now.
            bool mayShrink = (curvature > 0 && change > 0) || width < double.PositiveInfinity;
            (double least, double most) = (shortest[j] * problem.Scales.Units[j], longest[j] * problem.Scales.Units[j]);
            longest[j] =
                most == 0 ? 1
                : most < 1 / Leeway && mayShrink ? Scales.PowerOfTwo(Leeway * most)
                : least > Leeway ? Scales.PowerOfTwo(2 * least / Leeway)
                : 1;
        }

        return longest;
    }

    [MethodImpl(AggressiveInlining)]
    private static double CurvatureOf(ScaledProblem problem, int j)
    {
        int last = problem.Pattern.Starts[j + 1] - 1;
        return last >= problem.Pattern.Starts[j] && problem.Pattern.Columns[last] == j
            ? Math.Abs(problem.Matrix[last])
            : 0;
    }

    /// <summary>The most that one variable changes f by, if it moves by its own size or to where its slope vanishes.</summary>
    private static double ChangeOfObjective(ScaledProblem problem, Point point)
    {
        double change = 0;
        for (int j = 0; j < problem.Variables; j++)
        {
            (double size, double slope, double curvature) = (
                Math.Abs(point.X[j]),
                Math.Abs(point.G[j]),
                CurvatureOf(problem, j)
            );
            change = Elements.Larger(
                change,
                (size * (slope + (curvature * size))) + (curvature > 0 ? slope * slope / curvature : 0)
            );
        }

        return change;
    }

    [MethodImpl(AggressiveInlining)]
    private void NoteRow(ScaledProblem problem, Point point, int row)
    {
        int* starts = problem.Pattern.Starts + problem.Variables + row;
        int* columns = problem.Pattern.Columns;
        double terms = Math.Abs(point.C[row]);
        for (int entry = starts[0]; entry < starts[1]; entry++)
        {
            terms += Math.Abs(problem.Matrix[entry] * point.X[columns[entry]]);
        }

        for (int entry = starts[0]; entry < starts[1]; entry++)
        {
            Note(columns[entry], terms / Math.Abs(problem.Matrix[entry]));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Note(int variable, double length)
    {
        if (length is > 1e-100 and < 1e100)
        {
            shortest[variable] = double.MinNative(shortest[variable], length);
            longest[variable] = Elements.Larger(longest[variable], length);
        }
    }
}
