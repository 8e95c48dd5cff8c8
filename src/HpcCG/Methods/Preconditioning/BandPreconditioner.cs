using HpcCG.CompilerServices;
using HpcCG.Evaluation;
using HpcCG.Vectors;

namespace HpcCG.Preconditioning;

/// <summary>Preconditions by the generated bands of the Hessian, taking them afresh while f is far from quadratic.</summary>
/// <param name="context">The solve.</param>
/// <param name="isOptional">Whether to use it only while it pays.</param>
internal sealed unsafe class BandPreconditioner(SolveContext context, bool isOptional) : PreconditionerState
{
    // The time of a preconditioned iteration, in plain ones.
    private const double CostOfBlocks = 2.5;
    private const double CostOfABand = 6;

    /// <summary>The departure from a quadratic, added up over steps, after which the bands are taken again.</summary>
    private const double MostDrift = 1e-3;

    private double* storage;
    private PreconditionerPolicy policy;
    private double drift;
    private double reach;
    private int lastRefresh;
    private int lastDecision;
    private bool isAvailable;
    private bool hasBands;

    // With bounds, the held variables would have to be cut out of the blocks.
    private int BandCount => context.Variables.IsBounded ? 1 : context.Objective.Shape.Bands;

    private int BlockSize =>
        BandCount == 1 ? 1
        : context.Objective.Shape.BlockSize is 2 or 4 ? context.Objective.Shape.BlockSize
        : 0;

    /// <summary>How many times dearer a gradient is than one that only moves the data.</summary>
    private double Dearness =>
        Math.Max(1, context.Objective.GradientCost / (8 * LinearAlgebra.Costs.Element * context.Variables.Dimension));

    public override string Description => BandCount == 1 ? "the Hessian's diagonal" : "the Hessian's bands";

    public override void Begin()
    {
        storage = null;
        hasBands = false;
        isAvailable = context.Objective.Shape.Bands > 0;
        lastDecision = -1;
        policy = new PreconditionerPolicy(
            BlockSize == 0 ? Math.Max(CostOfBlocks, CostOfABand * BandCount / Dearness) : CostOfBlocks,
            isRough: context.Objective.Shape.HasFarCoupling || BandCount < context.Objective.Shape.Bands
        );
    }

    public override void Reserve() =>
        storage = storage is null
            ? context.Memory.Lend(context.Engine.Pass.BandStride * context.Objective.Shape.Bands)
            : storage;

    public override bool IsOn(in StepProducts step, bool isRestart)
    {
        if (isOptional && isAvailable && step.Iteration != lastDecision)
        {
            lastDecision = step.Iteration;
            policy.Observe(in step);
        }

        return isAvailable && (!isOptional || policy.IsOn);
    }

    public override PreconditionedProducts Apply(in PreconditionedGradient vectors, in StepProducts step)
    {
        bool isQuadratic = context.Objective.Shape.Degree is 1 or 2;
        drift = step.Iteration > lastRefresh ? drift + step.DepartureFromQuadratic : drift;
        bool isStale = !hasBands || (!isQuadratic && !(drift < MostDrift));
        if (isStale)
        {
            hasBands = true;
            context.Curvature.FillBands(storage);
            double moved = step.Iteration == 0 ? 0 : step.Alpha * Math.Sqrt(step.DD / step.Dimension);
            drift = 0;
            lastRefresh = step.Iteration;
            reach = isQuadratic ? 1e100 : 2 * Math.Max(Math.Max(context.Variables.StartSize, moved), 1);
        }

        context.Engine.Passes++;
        return Solve(
            new Bands(storage, context.Engine.Pass.BandStride, BandCount, 1 / reach),
            in vectors,
            isFactorized: !isStale
        );
    }

    [MethodImpl(AggressiveOptimization)]
    private PreconditionedProducts Solve(Bands bands, in PreconditionedGradient vectors, bool isFactorized)
    {
        int blocks = BlockSize == 0 ? 0 : context.Variables.Length / BlockSize;
        LoopRunner loops = context.Engine.Pass.Loops;
        PreconditionedProducts products = default;
        switch (BlockSize)
        {
            case 1:
                loops.Run(new SolveDiagonal(bands, vectors), blocks, workPerElement: 12, out products);
                break;
            case 2:
                loops.Run(new SolvePairs(bands, vectors), blocks, workPerElement: 36, out products);
                break;
            case 4:
                loops.Run(new SolveFours(bands, vectors), blocks, workPerElement: 120, out products);
                break;
        }

        if (blocks * BlockSize < context.Variables.Length)
        {
            products.Add(
                BandSolve.Solve(in bands, in vectors, blocks * BlockSize, context.Variables.Length, isFactorized)
            );
        }

        context.Variables.Ranks.Combine(ref products);
        return products;
    }
}
