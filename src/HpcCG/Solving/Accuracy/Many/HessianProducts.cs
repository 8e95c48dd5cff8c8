using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Accuracy;

/// <summary>
/// Multiplies vectors by the Hessian at the point under test. A difference of gradients runs on vectors and threads, and
/// serves until a direction is too soft for it. Then the generated product takes over if it is quick, or else a central difference.
/// </summary>
internal sealed unsafe class HessianProducts(Prober prober)
{
    /// <summary>As a fraction of the largest variable. A forward difference then has about seven digits.</summary>
    private const double ForwardStep = 1e-7;

    /// <summary>A central difference then has about ten.</summary>
    private const double CentralStep = 1e-5;

    /// <summary>A curvature below this fraction of the mean has lost most of a forward difference's digits.</summary>
    private const double Soft = 1e-4;

    private double size;
    private double meanCurvature;
    private bool isFine;

    private Engine Engine => prober.Engine;

    private bool HasGeneratedProduct =>
        prober.Objective is { Shape: { HasProduct: true, HasCarefulProduct: false }, Ties.HasMetTie: false }
        && !prober.Variables.Ranks.ArePartitioned;

    /// <param name="meanDiagonal">About the mean of the Hessian's diagonal.</param>
    public void Begin(double meanDiagonal)
    {
        size = Engine.Largest(prober.X) is > 0 and var largest ? largest : 1;
        meanCurvature = meanDiagonal;
        isFine = false;
    }

    /// <summary>Returns v.Hv, or NaN where f is not finite nearby or a limit is reached. It overwrites the direction.</summary>
    public double Multiply(double* vector, double* product)
    {
        if (isFine && HasGeneratedProduct)
        {
            Engine.Sweep(new Scale(Engine.D, 1, vector));
            return prober.TryMultiply(product) ? Engine.Dot(vector, product) : double.NaN;
        }

        double step = (isFine ? CentralStep : ForwardStep) * size / Engine.Largest(vector);
        Engine.Pass.Loops.Run(new Clear(product));
        bool isFinite = isFine
            ? TryAddDifference(vector, step, 0.5, product) && TryAddDifference(vector, -step, 0.5, product)
            : TryAddDifference(vector, step, 1, product);
        double curvature = isFinite ? Engine.Dot(vector, product) : double.NaN;
        if (isFine || curvature >= Soft * meanCurvature * Engine.Dot(vector, vector))
        {
            return curvature;
        }

        isFine = true;
        return Multiply(vector, product);
    }

    /// <summary>The variables that a bound would stop are stepped the other way, in a probe of their own.</summary>
    private bool TryAddDifference(double* vector, double step, double weight, double* product)
    {
        if (!prober.Variables.IsBounded)
        {
            Engine.Pass.Loops.Run(new Scale(Engine.D, step, vector));
            return TryAddProbe(weight / step, product);
        }

        bool isAnyStopped = WriteMoves(vector, step, areStopped: false);
        if (!TryAddProbe(weight / step, product))
        {
            return false;
        }

        return !prober.Variables.Ranks.Any(isAnyStopped) || TryAddStopped(vector, step, weight, product);
    }

    private bool TryAddStopped(double* vector, double step, double weight, double* product)
    {
        WriteMoves(vector, step, areStopped: true);
        return TryAddProbe(-weight / step, product);
    }

    /// <summary>Writes the moves of the variables that have room, or the opposite moves of the others. Tells whether there are others.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool WriteMoves(double* vector, double step, bool areStopped)
    {
        Box box = prober.Variables.Box;
        Span<double> d = prober.D;
        bool isAnyStopped = false;
        for (int i = 0; i < d.Length; i++)
        {
            double move = step * vector[i];
            bool isStopped = prober.X[i] + move < box.Lower[i] || prober.X[i] + move > box.Upper[i];
            d[i] =
                isStopped != areStopped ? 0
                : isStopped ? -move
                : move;
            isAnyStopped |= isStopped;
        }

        return isAnyStopped;
    }

    private bool TryAddProbe(double factor, double* product)
    {
        if (!prober.ProbeUnprojected())
        {
            return false;
        }

        Engine.Pass.Loops.Run(new AddDifference(product, factor, Engine.Previous, prober.UnprojectedGradient));
        return true;
    }

    /// <summary>sum += factor (a - b).</summary>
    private readonly struct AddDifference(double* sum, double factor, double* a, double* b) : IVectorLoop<NoTotals>
    {
        [MethodImpl(AggressiveOptimization)]
        public void Run<T>(nint from, nint to, ref NoTotals totals)
            where T : struct, CompilerServices.ILanes<T>
        {
            for (nint i = from; i < to; i += T.Count)
            {
                T.MultiplyAdd(T.Of(factor), T.Load(a + i) - T.Load(b + i), T.Load(sum + i)).Store(sum + i);
            }
        }
    }
}
