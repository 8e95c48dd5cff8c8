using HpcCG.Evaluation;
using HpcCG.LinearAlgebra;

namespace HpcCG.Preconditioning;

/// <summary>Solves with each rank's own diagonal block of the Hessian. Its costs and its success are those of all the ranks together.</summary>
internal sealed unsafe class BlockJacobi : MatrixSolver
{
    private readonly Ranks ranks;

    /// <summary>Null on a rank that owns no variables.</summary>
    private readonly MatrixSolver? block;

    private BlockJacobi(Ranks ranks, MatrixSolver? block)
    {
        this.ranks = ranks;
        this.block = block;
        Description = $"{(ranks.Any(block is Multigrid) ? "multigrid" : "a Cholesky factor")} within each rank";
        SetUpCost = ranks.Sum(block?.SetUpCost ?? 0);
        SolveCost = ranks.Sum(block?.SolveCost ?? 0);
        UsualIterations = (int)ranks.Max(block?.UsualIterations ?? 0);
    }

    public override string Description { get; }

    public override double SetUpCost { get; }

    public override double SolveCost { get; }

    public override int UsualIterations { get; }

    /// <summary>Null unless every rank that owns variables has a solver for them.</summary>
    public static BlockJacobi? TryJoin(SolveContext context, MatrixSolver? own) =>
        context.Variables.Ranks.All(own is not null || context.Variables.Length == 0)
            ? new BlockJacobi(context.Variables.Ranks, own)
            : null;

    public override void Clear(byte* held) => block?.Clear(held);

    public override void Add(ReadOnlySpan<Entry> entries) => block?.Add(entries);

    public override void AddOuterProduct(ReadOnlySpan<RowElement> row, double weight) =>
        block?.AddOuterProduct(row, weight);

    public override bool TryPrepare(double shift, double* extra = null) =>
        ranks.All(block?.TryPrepare(shift, extra) ?? true);

    public override void Solve(double* right, double* result) => block?.Solve(right, result);
}
