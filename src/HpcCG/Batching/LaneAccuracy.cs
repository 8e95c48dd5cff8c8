using HpcCG.CompilerServices;
using HpcCG.Evaluation;

namespace HpcCG.Batching;

/// <summary>
/// The test of <see cref="Accuracy.DenseCheck"/> for each lane, where its answer is plainly yes. Unless the model is the exact Hessian, it is checked by
/// differences of the gradient. They are taken along the model's conjugate directions, in which even an ill-conditioned Hessian is near the identity.
/// </summary>
internal sealed unsafe class LaneAccuracy<T>
    where T : unmanaged, IMathLanes<T>
{
    /// <summary>The true curvature must be at least this share of the model's, in every direction.</summary>
    private const double LeastShare = 0.01;

    private readonly LaneModel<T> model;
    private readonly int size;
    private readonly T* measured;
    private readonly T* work;
    private readonly LaneCholesky<T> factor;

    public LaneAccuracy(Workspace memory, LaneModel<T> model)
    {
        this.model = model;
        size = model.Size;
        measured = (T*)memory.Lend((long)T.Count * size * (2 + (2 * size)));
        work = measured + (size * size);
        factor = new LaneCholesky<T>(work + (2 * size), work + size, size);
    }

    /// <summary>The length of a probe: clear of rounding, and short enough for f to be quadratic.</summary>
    public T ProbeLength
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            T.Sqrt(
                (T.Of(Tolerances.ProbedStiffness) * model.Stiffness) + (T.Of(Tolerances.Rounding) * T.Abs(model.Value))
            );
    }

    /// <summary>Whether a Newton step is negligible in every variable, by a margin.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T IsAccurate(T* step, double margin)
    {
        T negligible =
            (T.Of(Tolerances.NegligibleFall / size) * T.Abs(model.Value))
            + (T.Of(Tolerances.StiffnessFall) * model.Stiffness);
        T isAccurate = ~default(T);
        for (int i = 0; i < size; i++)
        {
            T length = T.Of(margin) * T.Abs(step[i]);
            T isSlight = T.LessOrEqual(model.B[(i * size) + i] * length * length, negligible);
            isAccurate &= isSlight | T.LessOrEqual(length, T.Of(Tolerances.AccurateStep) * T.Abs(model.X[i]));
        }

        return isAccurate;
    }

    /// <summary>Whether a free variable has no effect on f.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T HasFlatVariable()
    {
        T isFlat = default;
        for (int i = 0; i < size; i++)
        {
            T reach = T.Max(T.Abs(model.X[i]), T.Of(1));
            isFlat |=
                model.IsFree[i]
                & T.LessOrEqual(
                    model.B[(i * size) + i] * reach * reach,
                    T.Of(Tolerances.NoEffect) * T.Abs(model.Value)
                );
        }

        return isFlat;
    }

    /// <summary>Notes the gradient at each lane's probe, numbered from 1.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Record(T probe, T* gradient)
    {
        T inverse = T.Of(1) / ProbeLength;
        for (int i = 0; i < size; i++)
        {
            work[i] = (gradient[i] - model.G[i]) * inverse;
        }

        model.Factor.Forward(work, work);
        for (int k = 0; k < size; k++)
        {
            T isThis = IsProbe(probe, k);
            T* row = measured + (k * size);
            for (int j = 0; j <= k; j++)
            {
                row[j] = T.Select(isThis, work[j], row[j]);
            }
        }
    }

    /// <summary>Whether the measured Hessian is positive definite, and its own Newton step negligible.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T IsConfirmed()
    {
        for (int i = 0; i < size; i++)
        {
            work[size + i] = T.Of(1) & model.IsFree[i];
        }

        T isMinimum = T.Less(T.Of(LeastShare), factor.Factor(measured, default));
        model.Factor.Forward(model.G, work);
        factor.Forward(work, work);
        factor.Backward(work);
        model.Factor.Backward(work);
        return isMinimum & IsAccurate(work, margin: 1);
    }

    [MethodImpl(AggressiveInlining)]
    public static T IsProbe(T probe, int direction) => T.Less(T.Abs(probe - T.Of(direction + 1)), T.Of(0.5));
}
