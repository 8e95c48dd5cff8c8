using HpcCG.Evaluation;

namespace HpcCG.Preconditioning;

/// <summary>
/// Bounds the Hessian's condition number from below, by its curvature along a rough vector and along smooth ones.
/// Meshes, grids and correlated columns are all softest, or stiffest, along a vector with a short period.
/// </summary>
internal static unsafe class ConditionProbe
{
    /// <summary>Conjugate gradients take about this many iterations for each unit of the root of the condition number.</summary>
    private const double IterationsPerRoot = 7;

    private static readonly double[][] Patterns =
    [
        [1],
        [1, -1],
        [1, 0, 0],
    ];

    /// <summary>The iterations that plain conjugate gradients are likely to take.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double EstimateIterations(SolveContext context)
    {
        double* vector = context.Memory.Lend();
        for (int i = 0; i < context.Variables.Length; i++)
        {
            vector[i] = context.Variables.JitterAt(i);
        }

        double rough = Math.Abs(Quotient(context, vector));
        double least = rough;
        double most = rough;
        foreach (double[] pattern in Patterns)
        {
            Repeat(pattern, new Span<double>(vector, context.Variables.Length));

            // A direction in which f does not curve at all, such as a free translation, slows nothing.
            if (Quotient(context, vector) is var quotient && quotient > 1e-10 * rough)
            {
                least = Math.Min(least, quotient);
                most = Math.Max(most, quotient);
            }
        }

        return most / least is > 0 and < double.PositiveInfinity and var condition
            ? IterationsPerRoot * Math.Sqrt(condition)
            : 0;
    }

    private static void Repeat(double[] pattern, Span<double> vector)
    {
        int filled = Math.Min(pattern.Length, vector.Length);
        pattern.AsSpan(0, filled).CopyTo(vector);
        for (; filled < vector.Length; filled += Math.Min(filled, vector.Length - filled))
        {
            vector[..Math.Min(filled, vector.Length - filled)].CopyTo(vector[filled..]);
        }
    }

    /// <summary>Among the variables that can move. A grid whose edge is held by bounds is free to translate with that edge.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Quotient(SolveContext context, double* vector)
    {
        for (int i = 0; context.Variables.IsBounded && i < context.Variables.Length; i++)
        {
            vector[i] = context.Variables.IsFixed(i) ? 0 : vector[i];
        }

        return context.Curvature.Along(vector) / context.Engine.Dot(vector, vector);
    }
}
