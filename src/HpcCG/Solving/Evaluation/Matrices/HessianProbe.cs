using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;
using HpcCG.Vectors;

namespace HpcCG.Evaluation;

/// <summary>The Hessian at an engine's point, as a matrix that is known by its products. Each lane takes one of them.</summary>
internal sealed unsafe class HessianProbe(SolveContext context) : IProbedMatrix
{
    private readonly PinnedBuffer buffer = context.Matrices.Resources.NewBuffer();

    public Span<Vector<double>> Seeds => new(Memory, Length);

    public ReadOnlySpan<Vector<double>> Products => new(Memory + (Lanes * Length), Length);

    private static long Lanes => Vector<double>.Count;

    private int Length => context.Variables.Length;

    /// <summary>The seeds, the products, and one lane of each.</summary>
    private double* Memory => buffer.Reserve(2 * (Lanes + 1) * Length);

    public bool TryMultiply()
    {
        double* seeds = Memory;
        double* products = seeds + (Lanes * Length);
        double* direction = products + (Lanes * Length);
        double* product = direction + Length;
        for (int lane = 0; lane < Lanes; lane++)
        {
            for (int i = 0; i < Length; i++)
            {
                direction[i] = seeds[(i * Lanes) + lane];
            }

            context.Curvature.Multiply(product, direction);
            for (int i = 0; i < Length; i++)
            {
                products[(i * Lanes) + lane] = product[i];
            }

            if (context.Deadline.HasPassed || !Hardware.MagnitudeOf(product, Length).IsFinite)
            {
                return false;
            }
        }

        return true;
    }
}
