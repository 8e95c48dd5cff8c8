using HpcCG.Arguments;

namespace HpcCG;

/// <summary>An approximation M to the inverse of the Hessian, which must be symmetric and positive definite. Derive from it to supply your own.</summary>
public abstract class Preconditioner
{
    /// <summary>No preconditioning, even for the default method.</summary>
    public static Preconditioner None { get; } = new Identity();

    /// <summary>
    /// Whichever of the generated forms of the Hessian suits it: a Cholesky factor, multigrid, or its diagonal, blocks
    /// or narrow band. It does nothing for an objective that is written by hand or is not vectorised.
    /// </summary>
    public static Preconditioner Automatic { get; } = new Identity();

    /// <summary>A dense or sparse Cholesky factor of the generated Hessian, whatever it costs. Where there is none, the bands.</summary>
    public static Preconditioner Cholesky { get; } = new Identity();

    /// <summary>Multigrid on the generated Hessian of a grid in two or three dimensions. For any other objective, the bands.</summary>
    public static Preconditioner Multigrid { get; } = new Identity();

    /// <summary>The diagonal, blocks or narrow band of the generated Hessian.</summary>
    public static Preconditioner Bands { get; } = new Identity();

    internal bool IsGenerated => this is Identity && !IsNone;

    internal bool IsNone => this == None;

    /// <summary>Solves as if each variable were measured in units of its typical size.</summary>
    /// <param name="scales">A positive size for each variable. They are copied.</param>
    public static Preconditioner FromScales(ReadOnlySpan<double> scales) =>
        new Diagonal(scales, scale => scale * scale, nameof(scales));

    /// <summary>Divides the gradient by an estimate of the Hessian's diagonal.</summary>
    /// <param name="diagonal">A positive second derivative for each variable. They are copied.</param>
    public static Preconditioner FromDiagonal(ReadOnlySpan<double> diagonal) =>
        new Diagonal(diagonal, second => 1 / second, nameof(diagonal));

    /// <summary>Overwrites <paramref name="result"/> with M times <paramref name="gradient"/>. M may change slowly with <paramref name="x"/>.</summary>
    public abstract void Apply(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result);

    internal virtual void CheckDimension(int dimension) { }

    private sealed class Identity : Preconditioner
    {
        public override void Apply(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result) =>
            gradient.CopyTo(result);
    }

    private sealed class Diagonal : Preconditioner
    {
        private readonly double[] factors;

        public Diagonal(ReadOnlySpan<double> values, Func<double, double> toFactor, string name)
        {
            factors = new double[values.Length];
            for (int i = 0; i < factors.Length; i++)
            {
                factors[i] =
                    values[i] > 0 && toFactor(values[i]) is > 0 and < double.PositiveInfinity and var factor
                        ? factor
                        : throw Require.Bad(name, $"{name}[{i}] must be positive and finite, but is {values[i]}.");
            }
        }

        public override unsafe void Apply(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> result)
        {
            CheckDimension(gradient.Length);
            CheckDimension(result.Length);
            fixed (
                double* target = result,
                    a = factors,
                    b = gradient
            )
            {
                Vectors.Hardware.Run(new Vectors.MultiplyElements(target, a, b), factors.Length);
            }
        }

        internal override void CheckDimension(int dimension)
        {
            if (factors.Length != dimension)
            {
                throw Require.Bad(
                    nameof(Preconditioner),
                    $"The Preconditioner has {factors.Length} elements, and x has {dimension}."
                );
            }
        }
    }
}
