using System.Numerics;
using HpcCG.CompilerServices;
using HpcCG.LinearAlgebra;

namespace HpcCG.Evaluation;

/// <summary>The Jacobian of a fit's residuals at the pass's point, as a matrix that is known by its products.</summary>
internal sealed unsafe class JacobianProbe(Pass pass) : IProbedMatrix
{
    /// <summary>The objective that the next products are those of.</summary>
    public ObjectiveHost Host { get; set; } = null!;

    /// <summary>f, as the last product found it.</summary>
    public double Value { get; private set; }

    /// <summary>Whether that met a tie.</summary>
    public bool HasTie { get; private set; }

    public Span<Vector<double>> Seeds => BothSeeds[..pass.Length];

    /// <summary>Those, and after them a second vector for each variable, which only some programs read.</summary>
    public Span<Vector<double>> BothSeeds =>
        new(pass.ReserveSeeds(2L * pass.Length * Vector<double>.Count), 2 * pass.Length);

    public ReadOnlySpan<Vector<double>> Products => pass.Jacobian.Slopes;

    public bool TryMultiply()
    {
        double ties = pass.Ties;
        Value = Host.Jacobian(pass);
        (HasTie, pass.Ties) = (pass.Ties > ties, ties);
        return double.IsFinite(Value) && pass.Jacobian.IsComplete;
    }
}
