using System.Numerics;
using System.Runtime.Intrinsics;

namespace HpcCG.CompilerServices;

/// <summary>An objective that has kernels with a problem in each lane.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IBatchObjective
{
    BatchKernels CreateBatchKernels();
}

/// <summary>The matrix that batch kernels give with each gradient.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum BatchCurvature
{
    None,

    /// <summary>The Hessian, with its squares left linear.</summary>
    Approximate,

    /// <summary>The same, for a sum of squares.</summary>
    GaussNewton,
    Exact,
}

/// <summary>Evaluates several problems of one type at once.</summary>
/// <param name="curvature">The matrix that it gives.</param>
/// <param name="streams">The streams of data that it packs.</param>
/// <param name="keys">The integers that all its lanes must share.</param>
/// <param name="rows">The rows of a Jacobian that it builds at a time.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class BatchKernels(BatchCurvature curvature, int streams, int keys, int rows)
{
    /// <summary>Whether it comes from a Debug build.</summary>
    public bool IsUnoptimised { get; init; }

    internal BatchCurvature Curvature => curvature;

    internal int Streams => streams;

    internal int Keys => keys;

    internal int Rows => rows;

    internal abstract Type ObjectiveType { get; }

    /// <summary>Adds to the gradient and the matrix. The doubt is above zero at a tie, or where the user's method throws.</summary>
    public abstract (Vector512<double> Value, Vector512<double> Doubt) Evaluate512(BatchData batch, Pass pass);

    /// <inheritdoc cref="Evaluate512"/>
    public abstract (Vector<double> Value, Vector<double> Doubt) EvaluatePortable(BatchData batch, Pass pass);

    internal abstract void PackObject(object objective, BatchData batch, Pass pass);
}

[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class BatchKernels<TObjective>(BatchCurvature curvature, int streams, int keys, int rows)
    : BatchKernels(curvature, streams, keys, rows)
{
    internal override Type ObjectiveType => typeof(TObjective);

    /// <summary>Computes everything that does not depend on x, and writes it to one lane in the order that the kernels read it.</summary>
    public abstract void Pack(TObjective owner, BatchData batch, Pass pass);

    internal override void PackObject(object objective, BatchData batch, Pass pass) =>
        Pack((TObjective)objective, batch, pass);
}
