using HpcCG.LinearAlgebra;

namespace HpcCG.CompilerServices;

/// <summary>What a program of a Lagrangian computes.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum LagrangianGoal
{
    /// <summary>The value and the gradient. It may give up, or be absent.</summary>
    Gradient,

    /// <summary>The Hessian times the seeds, with a direction in each lane. It may give up, or be absent.</summary>
    Products,

    /// <summary>Both of those. It gives up only where the user's methods throw.</summary>
    CarefulProducts,

    /// <summary>The variables that each element of the gradient depends on.</summary>
    Pattern,

    /// <summary>The value of each kink.</summary>
    Kinks,
}

/// <summary>What the generator learnt of a Lagrangian.</summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum LagrangianTraits
{
    None = 0,
    HasConstraints = 1,

    /// <summary>Some maxima, minima or magnitudes can give way to slack variables.</summary>
    HasKinks = 2,

    /// <summary>x decides a branch, a range or an index, and so which second derivatives there are.</summary>
    HasMovingPattern = 4,

    /// <summary>With any such slacks, f is quadratic and the constraints are linear.</summary>
    IsQuadratic = 8,

    /// <summary>Some call is known only by its slope.</summary>
    LacksCurvature = 16,
}

/// <summary>
/// What the programs of a Lagrangian read and write besides the pass's vectors. The pass's point holds x, a slack for each kink,
/// a multiplier for each constraint, two multipliers for each kink, and the weight of f.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class Lagrangian
{
    private readonly Pass pass;

    internal Lagrangian(Pass pass) => this.pass = pass;

    public int Variables { get; internal set; }

    /// <summary>How many kinks have a slack: all, or none.</summary>
    public int Kinks { get; internal set; }

    public int Constraints { get; internal set; }

    /// <summary>The start of a vector of slopes for each element of the gradient.</summary>
    public Span<double> Products => new(Output, 1);

    /// <summary>The start of the number of a set for each element of the gradient.</summary>
    public Span<double> Sets => new(Output, 1);

    internal double* Output { get; set; }

    internal IndexSets? IndexSets { get; set; }

    internal List<double> KinkValues { get; } = [];

    public Buffers Begin(int slots)
    {
        pass.Buffers.Begin(slots, pass.Target, pass.Length);
        return pass.Buffers;
    }

    public void AddKink(double value) => KinkValues.Add(value);

    [MethodImpl(AggressiveInlining)]
    public double Union(double a, double b) =>
        IndexSets!.Union(double.ConvertToIntegerNative<int>(a), double.ConvertToIntegerNative<int>(b));
}
