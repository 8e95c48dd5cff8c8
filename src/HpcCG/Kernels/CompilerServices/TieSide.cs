using HpcCG.Vectors;

namespace HpcCG.CompilerServices;

/// <summary>How far each variable moves from a tie.</summary>
/// <param name="Relative">A fraction of its size.</param>
/// <param name="FromZero">A distance, for one that is zero.</param>
/// <param name="IsAbsolute">Whether one that is merely small moves that distance too.</param>
internal readonly record struct TieStep(double Relative, double FromZero, bool IsAbsolute = false)
{
    public double For(double x) =>
        x == 0 || IsAbsolute ? Math.Max(FromZero, Relative * Math.Abs(x)) : Relative * Math.Abs(x);

    public TieStep Times(double factor) => new(factor * Relative, factor * FromZero, IsAbsolute);
}

/// <summary>What a step shows.</summary>
/// <param name="Step">The step.</param>
/// <param name="Ties">The weighted ties that are left there; infinite if f or its gradient is not finite.</param>
/// <param name="Error">How badly the gradients at one step and two predict the change in f between them, as a fraction of it.</param>
internal readonly record struct TieTrial(TieStep Step, double Ties, double Error)
{
    public bool IsFinite => double.IsFinite(Ties);

    /// <summary>The special cases that are left.</summary>
    public double Cases => Math.Round(Ties / KernelContract.WideTie);
}

/// <summary>One side of a tie: takes the gradient one step from the point, and two.</summary>
/// <param name="pass">Where the kernels run.</param>
/// <param name="box">The bounds.</param>
/// <param name="x">The point.</param>
/// <param name="sign">Which side.</param>
/// <param name="work">Room for three vectors.</param>
internal readonly unsafe struct TieSide(Pass pass, Box box, double* x, int sign, double* work)
{
    public const int Vectors = 3;

    /// <summary>A change in f under this fraction of f may be rounding.</summary>
    private const double Rounding = 1e-15;

    /// <summary>The gradient at the last trial's step.</summary>
    public double* Near => work + pass.Length;

    /// <summary>The gradient at twice that step.</summary>
    public double* Far => Near + pass.Length;

    public TieTrial Try<TKernels>(ref TKernels kernels, TieStep step)
        where TKernels : struct, IKernels
    {
        double near = Evaluate(ref kernels, step, Near);
        double ties = pass.Ties;
        double far = double.IsNaN(near) ? near : Evaluate(ref kernels, step.Times(2), Far);
        return double.IsNaN(far)
            ? new TieTrial(step, double.PositiveInfinity, double.PositiveInfinity)
            : new TieTrial(step, ties, TrapezoidError(step, near, far));
    }

    /// <summary>Whether some variable that is not zero is smaller than this.</summary>
    public bool HasVariableUnder(double size)
    {
        ReadOnlySpan<double> point = new(x, pass.Length);
        return point.ContainsAnyInRange(double.Epsilon, size) || point.ContainsAnyInRange(-size, -double.Epsilon);
    }

    /// <summary>It is large both where the step is too long for the function, and where the formula cancels.</summary>
    private double TrapezoidError(TieStep step, double near, double far)
    {
        (double predicted, double size) = (0, 0);
        for (int i = 0; i < pass.Length; i++)
        {
            double move = Moved(i, step.Times(2)) - Moved(i, step);
            predicted += move * (Near[i] + Far[i]) / 2;
            size += Math.Abs(move) * (Math.Abs(Near[i]) + Math.Abs(Far[i])) / 2;
        }

        double excess = Math.Abs(far - near - predicted) - (Rounding * Math.Abs(near));
        return excess <= 0 ? 0 : excess / size;
    }

    private double Moved(int i, TieStep step) => x[i] + box.Reflect(x[i], sign * Jitter.At(i) * step.For(x[i]), i);

    /// <summary>NaN unless f and its gradient are finite.</summary>
    private double Evaluate<TKernels>(ref TKernels kernels, TieStep step, double* gradient)
        where TKernels : struct, IKernels
    {
        for (int i = 0; i < pass.Length; i++)
        {
            work[i] = Moved(i, step);
        }

        pass.Point = work;
        pass.Aim(gradient, bands: 1);
        try
        {
            double value = pass.KernelGradient(ref kernels);
            return double.IsFinite(value) && Hardware.MagnitudeOf(gradient, pass.Length).IsFinite ? value : double.NaN;
        }
        catch (Exception exception)
            when (exception is ArithmeticException or ArgumentException or IndexOutOfRangeException)
        {
            // The caller asked for no such point: this side lies outside the objective's domain.
            return double.NaN;
        }
    }
}
