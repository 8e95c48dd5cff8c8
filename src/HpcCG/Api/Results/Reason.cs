namespace HpcCG.Results;

/// <summary>Why a solve used the method that it did.</summary>
internal enum Reason
{
    Named,
    FewVariables,
    SmallModel,
    ModelFailed,
    UnknownCost,
    CheapPasses,
    DearPasses,
    SparseFit,
    MatrixPays,
    MatrixFailed,
    DampedFit,
    GivenPreconditioner,
    InLanes,
    NotBegun,
    DenseConstraints,
    SparseConstraints,
    NoFactor,
    Kinks,
}
