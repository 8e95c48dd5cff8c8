namespace HpcCG.LinearAlgebra;

/// <summary>The matrices of an engine. Each is made when it is first used, and keeps its memory.</summary>
internal sealed class MatrixStore(MatrixResources resources)
{
    public long Bytes => resources.Bytes;

    public MatrixResources Resources => resources;

    public MatrixSurvey Survey => field ??= new();

    public DenseMatrix Model => field ??= new(resources);

    /// <summary>For the stopping test, which must leave a method's model as it is.</summary>
    public DenseMatrix Exact => field ??= new(resources);

    public DenseCholesky Dense => field ??= new(resources);

    public SparseCholesky Sparse => field ??= new(resources);

    public Multigrid Multigrid => field ??= new(resources);
}
