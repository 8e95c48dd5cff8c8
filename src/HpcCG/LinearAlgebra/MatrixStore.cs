namespace HpcCG.LinearAlgebra;

/// <summary>The matrices of an engine. Each is made when it is first used, and keeps its memory.</summary>
internal sealed class MatrixStore
{
    private readonly BufferSet buffers = new();

    public long Bytes => buffers.Bytes;

    public MatrixSurvey Survey => field ??= new();

    public DenseMatrix Model => field ??= new(buffers);

    /// <summary>For the stopping test, which must leave a method's model as it is.</summary>
    public DenseMatrix Exact => field ??= new(buffers);

    public DenseCholesky Dense => field ??= new(buffers);

    public SparseCholesky Sparse => field ??= new(buffers);

    public Multigrid Multigrid => field ??= new(buffers);
}
