using HpcCG.LinearAlgebra;

namespace HpcCG.Constrained;

/// <summary>The two things that a step may improve: the sum of the constraints' violations, and the barrier function.</summary>
internal readonly record struct Merit(double Violation, double Value)
{
    /// <summary>What a later point must beat in one of the two.</summary>
    public Merit WithMargin => new((1 - 1e-5) * Violation, Value - (1e-8 * Violation));

    /// <summary>Values that differ only by rounding count as equal.</summary>
    public bool HasValueAtMost(double value) => Value - value <= 2e-15 * Math.Abs(value);

    public bool Beats(Merit other) => Violation < other.Violation || HasValueAtMost(other.Value);
}

/// <summary>The merits that no later iterate may be worse than in both respects (Fletcher and Leyffer, 2002).</summary>
internal sealed class Filter(MatrixResources resources)
{
    private readonly PinnedList<Merit> corners = resources.NewList<Merit>();

    public double MostViolation { get; set; }

    public void Clear() => corners.Count = 0;

    public void Add(Merit merit) => corners.Add(merit.WithMargin);

    public bool Accepts(Merit merit)
    {
        foreach (Merit corner in corners.Span)
        {
            if (!merit.Beats(corner))
            {
                return false;
            }
        }

        return merit.Violation <= MostViolation && double.IsFinite(merit.Value);
    }
}
