namespace HpcCG.CompilerServices;

/// <summary>An objective that the generator has compiled.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IGeneratedObjective : IObjective
{
    ObjectiveHost CreateHost();
}

/// <summary>The passes of an objective, and the kernels that their sweeps run.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IKernels
{
    static abstract ObjectiveShape Shape { get; }

    /// <summary>Tells objectives of one type apart, if the shape says that written data may be read unseen.</summary>
    object? Written => null;

    /// <summary>That data, as the user names it.</summary>
    string WrittenNames => "";

    /// <summary>The method as the user wrote it.</summary>
    double UserValue(ReadOnlySpan<double> x);

    /// <summary>Whether any of the objective's data lies in this memory. Only kernels that list their data are asked.</summary>
    bool Reads(Pass pass, ReadOnlySpan<double> memory) => true;

    double Value<TMode>(Pass pass)
        where TMode : struct, IMode;

    double Gradient<TMode>(Pass pass)
        where TMode : struct, IMode;

    /// <summary>Sets the coefficients of f(x + t d) from the second on.</summary>
    void Taylor<TMode>(Pass pass)
        where TMode : struct, IMode;

    void Hessian<TMode>(Pass pass)
        where TMode : struct, IMode;

    /// <summary>Adds the Hessian times d to the gradient, if the shape says that it can.</summary>
    void HessianProduct<TMode>(Pass pass)
        where TMode : struct, IMode => throw new NotSupportedException();

    /// <summary>For f = g(S), where S is a sum of squares: adds 2 g'(S) J'J d to the gradient, if the shape says that it can.</summary>
    /// <param name="pass">The point and the direction.</param>
    /// <param name="squares">S g'(S).</param>
    /// <param name="others">The number of terms of S that are no squares at this point.</param>
    void GaussNewtonProduct<TMode>(Pass pass, out double squares, out double others)
        where TMode : struct, IMode => throw new NotSupportedException();

    /// <summary>Hands over the whole Hessian, if the shape says that it can.</summary>
    void HessianEntries<TMode>(Pass pass, HessianSink hessian)
        where TMode : struct, IMode => throw new NotSupportedException();

    /// <summary>Records the pass's Jacobian along its seeds, if the shape says that it can. It returns f, or NaN if it gave up.</summary>
    double Jacobian(Pass pass) => throw new NotSupportedException();

    /// <summary>The user's own constraints, if the shape says that there are any.</summary>
    void Constrain(ReadOnlySpan<double> x, Constraints c) => throw new NotSupportedException();

    /// <summary>Runs a program of the Lagrangian, if the shape says that there is one. False if it gave up.</summary>
    bool Lagrangian(Pass pass, LagrangianGoal goal) => throw new NotSupportedException();

    void RunVector512<TMode>(int kernel, Pass pass, ref Chunk chunk)
        where TMode : struct, IMode;

    void RunVectorPortable<TMode>(int kernel, Pass pass, ref Chunk chunk)
        where TMode : struct, IMode;

    /// <summary>Runs whatever part of the chunk is not yet done.</summary>
    void RunScalar<TMode>(int kernel, Pass pass, ref Chunk chunk)
        where TMode : struct, IMode;
}

[EditorBrowsable(EditorBrowsableState.Never)]
public interface IKernels<TObjective> : IKernels
{
    TObjective Owner { set; }
}

/// <summary>What the generator learnt of an objective.</summary>
/// <param name="isFused">Whether its passes form trial points in registers.</param>
/// <param name="overwritesGradient">Whether its gradient needs no clearing first.</param>
/// <param name="degree">Its degree if it is a polynomial, else 0.</param>
/// <param name="bands">The bands of its Hessian that it can compute, the diagonal included.</param>
/// <param name="blockSize">The size of the independent blocks that those bands form, or 0.</param>
/// <param name="hasFarCoupling">Whether its terms couple variables beyond those bands.</param>
/// <param name="isVectorised">Whether it has a closed form.</param>
/// <param name="faultsDependOnPoint">Whether it may throw at one point and not at another.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct ObjectiveShape(
    bool isFused,
    bool overwritesGradient,
    int degree,
    int bands,
    int blockSize,
    bool hasFarCoupling,
    bool isVectorised,
    bool faultsDependOnPoint
)
{
    public bool IsFused => isFused;

    public bool OverwritesGradient => overwritesGradient;

    public int Degree => degree;

    public int Bands => bands;

    public int BlockSize => blockSize;

    public bool HasFarCoupling => hasFarCoupling;

    public bool IsVectorised => isVectorised;

    public bool FaultsDependOnPoint => faultsDependOnPoint;

    /// <summary>Whether it can name all the memory that it reads.</summary>
    public bool ListsItsData { get; init; }

    /// <summary>Whether it comes from a Debug build.</summary>
    public bool IsUnoptimised { get; init; }

    /// <summary>Whether its kernels rest on a library's model, on written data, or on a call that was not read.</summary>
    public bool NeedsCheck { get; init; }

    /// <summary>Whether its own method writes to memory that outlives the call.</summary>
    public bool WritesData { get; init; }

    /// <summary>Whether the generator could not show that it has followed every read of that memory.</summary>
    public bool MayReadWrittenData { get; init; }

    /// <summary>Whether its own method rounds the variables to single precision, which the kernels do not.</summary>
    public bool RoundsToSingle { get; init; }

    /// <summary>Whether it can multiply its Hessian by a vector.</summary>
    public bool HasProduct { get; init; }

    /// <summary>Whether that product is one of scalars with every check, and so costs many gradients.</summary>
    public bool HasCarefulProduct { get; init; }

    /// <summary>Whether it can record the Jacobian of its residuals. One that also lists its entries does so only for sandwich errors.</summary>
    public bool HasJacobian { get; init; }

    /// <summary>Whether a sweep of that Jacobian carries two vectors of slopes.</summary>
    public bool HasWideJacobian { get; init; }

    /// <summary>Whether its gradient is a program that is mostly scalar. A sweep of its Jacobian then costs no more.</summary>
    public bool HasScalarGradient { get; init; }

    /// <summary>Whether it can list the entries of its Hessian. Its squares give only their Gauss-Newton part.</summary>
    public bool HasEntries { get; init; }

    /// <summary>Whether its entries can be the whole Hessian, with nothing of any square left out.</summary>
    public bool HasExactEntries { get; init; }

    /// <summary>Whether it is a sum of squares.</summary>
    public bool IsLeastSquares { get; init; }

    /// <summary>Whether it is a sum of squares and of robust losses, whose Gauss-Newton entries are those of reweighted squares.</summary>
    public bool IsReweighted { get; init; }

    /// <summary>Whether its data say which variables each term reads, and no loop gives each variable a term of its own.</summary>
    public bool IsUnanchoredGraph { get; init; }

    /// <summary>Whether it can multiply the Gauss-Newton matrix of its squares by a vector.</summary>
    public bool HasGaussNewtonProduct { get; init; }

    /// <summary>If not: the power of a sum of squares that it may be a multiple of. Zero where it plainly is none; null where unknown.</summary>
    public double? PowerOfSquares { get; init; }

    /// <summary>Whether its entries can include the curvature of its residuals.</summary>
    public bool HasResidualTerms { get; init; }

    /// <summary>None if it has no programs for a Lagrangian.</summary>
    public LagrangianTraits Lagrangian { get; init; }
}
