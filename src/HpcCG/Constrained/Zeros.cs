using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>A kink at zero holds its variable there by two constraints, which leave it a rounding away.</summary>
internal static unsafe class Zeros
{
    /// <summary>The share of the largest variable, at the start or the end, below which one may be such a remnant.</summary>
    private const double Remnant = 1e-10;

    /// <summary>Makes those variables zero, if the user's own methods find that point no worse.</summary>
    public static void Restore(Functions functions, Answer answer, double* start, VectorPool memory)
    {
        int n = functions.Length;
        memory.Reclaim();
        double* x = memory.Take(n);
        double limit = Remnant * Math.Max(Elements.Largest(answer.X, n), Elements.Largest(start, n));
        for (int j = 0; j < n; j++)
        {
            x[j] = Math.Abs(answer.X[j]) <= limit ? functions.Options.Project(0, j) : answer.X[j];
        }

        (double value, double violation) = Measure(functions, answer.X);
        (double newValue, double newViolation) = Measure(functions, x);
        if (newValue <= value + (1e-14 * Math.Abs(value)) && newViolation <= violation + (1e-4 * limit))
        {
            Elements.Copy(x, answer.X, n);
        }
    }

    private static (double Value, double Violation) Measure(Functions functions, double* x)
    {
        functions.TakeOwn(x);
        double largest = 0;
        for (int k = 0; k < functions.Count; k++)
        {
            largest = Math.Max(largest, Constraints.ViolationOf(functions.Own.Values[k], functions.Senses[k]));
        }

        return (functions.Host.UserValue(new ReadOnlySpan<double>(x, functions.Length)), largest);
    }
}
