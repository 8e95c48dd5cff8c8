namespace HpcCG.Results;

/// <summary>Why a solve used the method that it did.</summary>
internal enum Reason
{
    Named,
    FewVariables,
    SmallModel,
    SmallFit,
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
